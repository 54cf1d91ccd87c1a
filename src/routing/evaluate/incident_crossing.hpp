#pragma once

#include <functional>

#include "src/routing/evaluate/stage_times.hpp"

namespace edsger::routing {

/// Takes cells through a stage that has incidents. The slowest incident that is there holds. So a
/// cell splits by whether that one is there, and then by when it clears; the trips for which it has
/// gone go on under the next.
class IncidentCrossing {
 public:
  /// Is given each cell that comes out, and the share of a change of the global state that it would
  /// have felt.
  using Exit = std::function<void(const Cell& cell, double exposed)>;

  /// It adds to the figures of the encounters. All must outlive it.
  IncidentCrossing(const Course& course, const Course::Stage& stage, StageTimes& times,
                   ArrivalGrid& grid, std::span<Encounter> encounters, Instant now, Exit exit)
      : stage_(stage),
        layers_(course.layers_of(stage)),
        times_(times),
        grid_(grid),
        encounters_(encounters),
        now_(now),
        exit_(std::move(exit)),
        unsplit_below_(course.is_crowded() && !stage.timed ? 0.008 : 0) {}

  void run();

 private:
  using Layer = Course::Layer;

  /// A cell on its way.
  struct Crossing {
    Cell cell;
    double exposed = 0;
    double left = 1;    // the share of the stage
    double driven = 0;  // as it would be with no variation, less what has been varied already
    double spared = 0;  // what comes off its time at the stage's end
    /// What the stage took in all, at the pace that has just ended at a fixed time; else 0.
    double pace_before = 0;
    /// The incident that is known to be there.
    const Layer* there = nullptr;
  };

  void prepare();
  double chance_there(const Cell& cell, const Layer& layer, bool at_a_fixed_time) const;
  void cross(Crossing crossing);
  void cross_unsplit(Crossing& crossing, const StageTimes::Spell& spell);
  bool split_by_presence(Crossing& crossing, const Layer& layer);
  bool split_by_clearance(Crossing& crossing, const Layer& layer, double until,
                          const StageTimes::Spell& spell);
  void drive(Crossing& crossing, const Layer* layer, double until, const StageTimes::Spell& spell);
  double pace_of(const Cell& cell, const Layer* layer, const StageTimes::Spell& spell) const;

  const Course::Stage& stage_;
  std::span<const Layer> layers_;
  StageTimes& times_;
  ArrivalGrid& grid_;
  std::span<Encounter> encounters_;
  Instant now_;
  Exit exit_;
  double unsplit_below_;  // a cell's chance
  /// Early in a trip the stage's own variation decides who gets through before the clock changes
  /// something. It is then added before the stage.
  bool varies_first_ = false;
};

}  // namespace edsger::routing
