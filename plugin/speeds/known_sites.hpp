#pragma once

#include "edsger/traffic/model.hpp"
#include "plugin/speeds/site_index.hpp"

namespace edsger::plugin::speeds {

/// The sites and their readings on one dataset, after some write. It never changes.
struct KnownSites {
  /// In order of id. Never null.
  std::shared_ptr<const std::vector<SiteIndex::Listed>> sites;
  /// By the name of the source.
  std::map<std::string, std::shared_ptr<const SourceSpeeds>> sources;
};

/// How a site is doing. It refers to the KnownSites that it was made of.
struct SiteStatus {
  enum class Kind : std::uint8_t { live, stale, stuck, silent, unplaced };
  static constexpr auto kind_names =
      std::to_array<std::string_view>({"live", "stale", "stuck", "silent", "unplaced"});

  /// The site must be one of `known`, on the roads of this model.
  SiteStatus(const KnownSites& known, const SiteIndex::Listed& listed, const traffic::Model& model,
             Instant now);

  Kind kind = Kind::silent;
  /// Why no reading counts. Empty if one does.
  std::string reason;
  /// The latest that counts, or else the latest of all. Null if there is none.
  const SourceSpeeds::Reading* reading = nullptr;
  /// Whether its source may not be shown to everybody.
  bool is_restricted = false;
  /// That of the reading, or else the one that has listed the site. It may be empty.
  std::string_view source;
  /// Over the site's road. Empty if it has none.
  std::optional<Speed> typical;
  std::optional<Speed> free_flow;
};

}  // namespace edsger::plugin::speeds
