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

  /// Where a site comes from: a traffic profile, --sites, a source's table, or a reading's place.
  enum class Origin : std::uint8_t { profile, sites, table, reading };
  static constexpr auto origin_names =
      std::to_array<std::string_view>({"profile", "sites", "table", "reading"});
  struct List {
    bool operator==(const List&) const = default;

    Sites sites;
    Origin origin;
    /// Empty if it is no source's.
    std::string source;
  };
  struct Listed {
    std::shared_ptr<const Entry> entry;
    Origin origin;
    std::string source;
  };

  explicit SiteIndex(const graph::Dataset& dataset) : dataset_(dataset) {}

  /// Makes it hold these lists. Of two sites with one id, that of the later list counts.
  void set(std::vector<List> lists);
  /// Null if there is none.
  const Entry* find(const std::string& id) const {
    const auto found = entries_.find(id);
    return found != entries_.end() ? found->second.get() : nullptr;
  }
  /// A site that it holds, for as long as the caller needs it.
  std::shared_ptr<const traffic::Site> share(const std::string& id) const {
    const std::shared_ptr<const Entry>& entry = entries_.at(id);
    return {entry, &entry->site};
  }
  /// In order of id. A later set() leaves the list as it is, so other threads may read it.
  const std::shared_ptr<const std::vector<Listed>>& all() const { return all_; }

 private:
  const graph::Dataset& dataset_;
  std::vector<List> lists_;
  std::unordered_map<std::string, std::shared_ptr<const Entry>> entries_;
  std::shared_ptr<const std::vector<Listed>> all_ = std::make_shared<std::vector<Listed>>();
};

/// Those silent sites of the profiles that have had a reading since, and so take their share of the
/// road from their neighbours.
Sites woken_sites(std::span<const Sites> fitted,
                  const std::map<std::string_view, const SourceSpeeds*>& sources);

}  // namespace edsger::plugin::speeds
