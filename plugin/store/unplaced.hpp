#pragma once

#include "plugin/store/other_map.hpp"

// What was stored under another map, and fits no road of any dataset that is served.

namespace edsger::plugin::store {

struct UnplacedIncident {
  /// It has no covers.
  std::shared_ptr<const traffic::Incident> incident;
  std::string reason;
  /// The feed that it belongs to. Empty if it was posted.
  std::string source;
};

/// By id.
using UnplacedIncidents = std::map<std::string, UnplacedIncident>;

/// One writer at a time edits the list, and readers see what was published.
class Unplaced {
 public:
  Unplaced() { published_.set(std::make_shared<const UnplacedIncidents>()); }

  std::shared_ptr<const UnplacedIncidents> incidents() const { return published_.get(); }
  /// Logs those that are new. The entries and the other maps are as they are after the update.
  void follow(const traffic::LiveState::Update& update, const Entries& entries,
              std::span<const OtherMap> other_maps);

 private:
  Published<UnplacedIncidents> published_;
};

/// Logs the sources that have measured speeds between nodes that no map has.
void log_unplaced_speeds(std::span<const StoredSource> sources, const graph::SegmentIndex& segments,
                         std::span<const OtherMap> other_maps);

}  // namespace edsger::plugin::store
