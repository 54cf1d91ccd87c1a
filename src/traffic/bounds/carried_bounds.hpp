#pragma once

#include "edsger/traffic/snapshot.hpp"

namespace edsger::traffic {

/// Bounds that were made under other measurements, and serve until new ones are ready. So a reading
/// costs no customization before it counts.
///
/// No trip gains more from the new measurements than all roads together do. With that discount
/// taken off its distances, an old bound still holds.
struct CarriedBounds {
  /// Every incident that the bounds count on must be in the snapshot. Null if there are no bounds,
  /// or if the discount would make them useless.
  static std::shared_ptr<const CarriedBounds> to(const Model& model, const Snapshot& snapshot,
                                                 std::vector<Bound> bounds);

  /// A program may have changed its copy of a snapshot since.
  bool hold_in(const Snapshot& snapshot) const {
    return snapshot.incidents == incidents && snapshot.measured == measured;
  }

  std::vector<Bound> bounds;
  Seconds discount;
  std::shared_ptr<const IncidentSet> incidents;
  std::shared_ptr<const MeasuredSpeeds> measured;
  /// So little has changed that they may serve for as long as bounds do anyway. Otherwise each
  /// single reading would cost a customization of the whole map.
  bool good_enough = false;
};

}  // namespace edsger::traffic
