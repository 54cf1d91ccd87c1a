#pragma once

#include <unordered_map>

#include "plugin/speeds/source_speeds.hpp"

namespace edsger::plugin::speeds {

/// Every site that a server knows, on its road. A site is matched once, and a point again only if
/// another point comes or goes, since neighbours share the road between them.
class SiteIndex {
 public:
  struct Entry {
    traffic::Site site;
    traffic::PlacedSite placed;
  };

  explicit SiteIndex(const graph::Dataset& dataset) : dataset_(dataset) {}

  /// Makes it hold these lists. Of two sites with one id, that of the later list counts.
  void set(std::vector<Sites> lists);
  /// Null if there is none.
  const Entry* find(const std::string& id) const {
    const auto found = entries_.find(id);
    return found != entries_.end() ? &found->second : nullptr;
  }

 private:
  const graph::Dataset& dataset_;
  std::vector<Sites> lists_;
  std::unordered_map<std::string, Entry> entries_;
};

/// Those silent sites of the profiles that have had a reading since, and so take their share of the
/// road from their neighbours.
Sites woken_sites(std::span<const Sites> fitted,
                  const std::map<std::string_view, const SourceSpeeds*>& sources);

}  // namespace edsger::plugin::speeds
