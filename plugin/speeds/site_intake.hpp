#pragma once

#include "edsger/traffic/model.hpp"
#include "plugin/speeds/site_index.hpp"
#include "plugin/store/outcome.hpp"

namespace edsger::plugin::speeds {

struct SiteIntake {
  struct Map {
    const traffic::Model* model;
    /// It holds the batch's own sites too.
    const SiteIndex* sites;
  };

  /// One for each dataset.
  std::vector<Map> maps;
  /// Of records that give no time.
  Instant published;
  Instant now;
  /// The longest that a reading counts on any of the maps.
  Seconds max_age;
  /// If set, it hears of each record that counts, with the time that the record states.
  std::function<void(const std::string& site, Instant, const SourceSpeeds::Reading&)> on_applied;
};

/// Works a batch's records into the readings of its source. It tells the outcome of those that do
/// not count, and of the sites of a table that fit no road of any map.
void take_site_records(const Batch& batch, const SiteIntake& intake,
                       std::map<std::string, SourceSpeeds::Reading>& readings,
                       store::Outcome& outcome);

}  // namespace edsger::plugin::speeds
