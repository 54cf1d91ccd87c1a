#pragma once

#include "plugin/store/transaction.hpp"

namespace edsger::plugin::speeds {
class LiveSpeeds;
}

namespace edsger::plugin::store {

/// Puts the global state of these conditions into an update. A profile that has none of that name
/// goes on as if no state were set.
void put_in_force(const StoredConditions& conditions, const traffic::Profile& profile,
                  traffic::LiveState::Update& update);

/// The live state of a further dataset, which shows the incidents and the measured speeds of a
/// repository. They are matched to its own roads and held against its own vehicle and
/// traffic profile.
class OtherMap {
 public:
  /// Gives the state, which is empty and must outlive this, all that is stored. `source`,
  /// `measured` and `conditions` are the repository's own.
  OtherMap(traffic::LiveState& state, const Entries& stored, const traffic::LiveState& source,
           const speeds::LiveSpeeds& measured, const StoredConditions& conditions, Instant now);
  OtherMap(OtherMap&&) noexcept;
  ~OtherMap();

  const traffic::Profile& profile() const { return state_->model().profile(); }
  const graph::RoadGraph& roads() const { return state_->model().roads(); }
  const graph::SegmentIndex& segments() const { return *segments_; }
  speeds::LiveSpeeds& speeds() const { return *speeds_; }

  /// Empty unless the report lies on its roads and binds its vehicle.
  std::optional<traffic::Incident> place(const traffic::IncidentReport& report, Instant now) const;
  /// Null unless that holds for the stored incident with this id.
  std::shared_ptr<const traffic::Incident> find(const std::string& id) const;
  /// As in an Entry, for this map.
  std::string misfit_of(const std::string& id) const;
  /// Makes the `update` that the repository's own state has had for a change of the store. `stored`
  /// and `conditions` are as they are after that.
  void follow(const traffic::LiveState::Update& update, const Change& change, const Entries& stored,
              const StoredConditions& conditions);

 private:
  traffic::LiveState* state_;
  std::unique_ptr<const graph::SegmentIndex> segments_;
  std::unique_ptr<speeds::LiveSpeeds> speeds_;
  Entries entries_;
};

}  // namespace edsger::plugin::store
