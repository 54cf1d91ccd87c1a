#pragma once

#include "plugin/store/transaction.hpp"

namespace edsger::plugin::store {

/// The live state of a further dataset, which shows the incidents of a repository. They are matched
/// to its own roads and held against its own vehicle.
class OtherMap {
 public:
  /// Gives the state, which is empty and must outlive this, all that is stored. `source` has those
  /// incidents and the global state.
  OtherMap(traffic::LiveState& state, const Entries& stored, const traffic::LiveState& source,
           traffic::LiveState::Update conditions);

  /// Whether a report lies on its roads and binds its vehicle.
  bool takes(const traffic::IncidentReport& report, Instant now) const;
  /// Makes the change that the repository's own state has had. `stored` is as it is after that.
  void follow(const traffic::LiveState::Update& change, const Entries& stored);

 private:
  traffic::LiveState* state_;
  std::unique_ptr<const graph::SegmentIndex> segments_;
  Entries entries_;
};

}  // namespace edsger::plugin::store
