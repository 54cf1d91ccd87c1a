#pragma once

#include "plugin/speeds/site_intake.hpp"

// Which known sites a record speaks of, and what it says of each.

namespace edsger::plugin::speeds {

/// A site on a road of one dataset.
struct SiteOnMap {
  const traffic::Model* model;
  const SiteIndex::Entry* entry;
};

struct FoundSite {
  /// The most that it has on any map. Empty for a point.
  std::optional<Metres> length;
  /// Null if no map knows it.
  const traffic::Site* site = nullptr;
  /// The maps on which it has a road. If there are none, `misfit` says why.
  std::vector<SiteOnMap> on;
  std::string misfit;
};

FoundSite find_site(const std::string& id, const SiteIntake& intake);

struct SiteValues {
  FoundSite found;
  std::vector<LaneValue> values;
};

/// There are several for a site with several sides, and for a route. If there are none, `misfit`
/// says why.
std::vector<SiteValues> values_by_site(const SiteRecord& record, const SiteIntake& intake,
                                       std::string& misfit);

}  // namespace edsger::plugin::speeds
