#pragma once

#include <map>

#include "edsger/traffic/live_state.hpp"
#include "plugin/store/store.hpp"

namespace edsger::plugin::store {

/// An incident, as it is stored and as it lies on this map.
struct Entry {
  StoredIncident stored;
  /// It has no covers if it was stored under another map and fits no road of this one.
  std::shared_ptr<const traffic::Incident> incident;

  bool on_the_map() const { return !incident->covers.empty(); }
  bool in_force(Instant now) const { return on_the_map() && !incident->lifetime.over(now); }
};

using Entries = std::map<std::string, Entry>;

/// One write in the making. It changes nothing until it is merged, so a write that cannot be stored
/// leaves no trace.
class Draft {
 public:
  Draft(const traffic::Model& model, const graph::SegmentIndex& segments, const Entries& entries,
        Instant now)
      : model_(model), segments_(segments), entries_(entries), now_(now) {}

  /// Adds or replaces an incident. The same report again is confirmed and not matched anew. `json`
  /// is the report's. Throws Error, with the reason, if it is over, fits no road or is another's.
  void put(const traffic::IncidentReport& report, std::string json, const Origin& origin);
  /// Notes that an incident is still there, unless it is over. Its source's row stores that.
  void confirm(const std::string& id);
  void end(const std::string& id);

  /// As it is after the edits so far. Null if there is none.
  const Entry* find(const std::string& id) const;
  bool touches(const std::string& id) const { return edits_.contains(id); }

  /// Adds the edits of incidents to a change of the store.
  void describe(Change& change) const;
  /// Makes the edits, and returns what they mean for the live state.
  traffic::LiveState::Update merge_into(Entries& entries);

 private:
  struct Edit {
    std::optional<Entry> entry;  // empty if it has ended
    bool matched = false;        // anew, as opposed to confirmed
    bool to_store = false;
  };

  const traffic::Model& model_;
  const graph::SegmentIndex& segments_;
  const Entries& entries_;
  Instant now_;
  std::map<std::string, Edit> edits_;
  std::vector<PastIncident> history_;
};

}  // namespace edsger::plugin::store
