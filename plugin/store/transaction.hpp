#pragma once

#include <map>

#include "edsger/traffic/live_state.hpp"
#include "plugin/store/feed_health.hpp"

namespace edsger::plugin::store {

/// What the store has of an incident. The live state holds the incident itself.
struct Entry {
  StoredIncident stored;
  /// False if it was stored under another map, and fits no road of those that are served.
  bool on_the_map = true;
  /// Why it fits no road of this map. Empty if it does, or if it binds only other vehicles.
  std::string misfit;
};

using Entries = std::map<std::string, Entry>;

class OtherMap;

/// One write in the making. It changes nothing until it is merged, so a write that cannot be stored
/// leaves no trace.
class Transaction {
 public:
  /// A report that fits only one of the `other_maps` is taken too, and kept off this map.
  Transaction(const traffic::LiveState& state, const graph::SegmentIndex& segments,
              const Entries& entries, Instant now,
              const std::vector<OtherMap>* other_maps = nullptr)
      : state_(state), segments_(segments), entries_(entries), now_(now), other_maps_(other_maps) {}

  /// Adds or replaces an incident. The same report again is confirmed and not matched anew. `json`
  /// is the report's. Throws Error, with the reason, if it is over, fits no road or is another's.
  /// It also throws for one that binds only other vehicles, but keeps that off the map, since a
  /// server for those vehicles may share the store. Likewise a feed keeps, for as long as it
  /// publishes them, the incidents that have lost their road.
  void put(const traffic::IncidentReport& report, std::string json, const Origin& origin);
  /// Notes that an incident is still there, unless it is over. Its source's row stores that.
  void confirm(const std::string& id);
  void end(const std::string& id);
  /// Ends an incident that is over on this map, unless it lasts on another.
  void expire(const std::string& id);
  /// Takes an incident as a store has it, whose source last published at that time. One that fits
  /// no road is kept off the map, with the reason.
  void restore(const StoredIncident& stored, Instant published);
  /// Undoes an end(), also in the history. The id is free. Throws Error, with the reason, if the
  /// incident is over or fits no road.
  void bring_back(const Removal& removal);

  /// As it is after the edits so far. Null if there is none.
  const StoredIncident* find(const std::string& id) const { return current(id).stored; }
  bool touches(const std::string& id) const { return edits_.contains(id); }

  /// Adds the edits of incidents to a change of the store.
  void describe(Change& change) const;
  /// Makes the edits, and returns what they mean for the live state.
  traffic::LiveState::Update merge_into(Entries& entries, FeedHealth::Counts& counts);

 private:
  struct Edit {
    StoredIncident stored;
    std::shared_ptr<const traffic::Incident> incident;  // null if it has ended
    bool matched = false;                               // anew, as opposed to confirmed
    bool to_store = false;
    std::string misfit;
  };
  /// Both are null if there is no such incident.
  struct Current {
    const StoredIncident* stored = nullptr;
    std::shared_ptr<const traffic::Incident> incident;
  };

  /// As in an Entry, after the edits so far.
  std::string misfit_of(const std::string& id) const;
  Current current(const std::string& id) const;
  std::span<const OtherMap> other_maps() const;
  /// Throws Error if it fits no map. One that fits only another has no covers.
  traffic::Incident place(const traffic::IncidentReport& report, std::optional<Queue>& queue) const;
  /// Whether it fits another map. If so, `queue` is where it lies there.
  bool fits_another_map(const traffic::IncidentReport& report, std::optional<Queue>& queue) const;
  /// It depends on the length of road that a map gives the incident. The one that lasts counts.
  traffic::Lifetime lifetime_of(const traffic::Incident& incident) const;
  std::shared_ptr<const traffic::Incident> confirmed(traffic::Incident incident,
                                                     const StoredIncident& stored,
                                                     Instant time) const;

  const traffic::LiveState& state_;
  const graph::SegmentIndex& segments_;
  const Entries& entries_;
  Instant now_;
  const std::vector<OtherMap>* other_maps_;  // may be null
  std::map<std::string, Edit> edits_;
  std::vector<PastIncident> history_;
  std::optional<PastIncident> recalled_;
};

}  // namespace edsger::plugin::store
