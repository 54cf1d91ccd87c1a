#pragma once

#include <vector>

#include "edsger/routing/route.hpp"
#include "src/routing/search/label.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::routing {

/// The expected time through reported incidents.
///
/// An incident only ever goes from there to gone. So while it is there, the vehicle's progress is
/// known: the incident's *clock* is the time at which the vehicle is at a point, given that the
/// incident has not cleared. The expected delay is the integral, along that clock, of the chance
/// that it is there times the share of speed that is lost. That is exact for one incident with any
/// law of clearance, and adds up over edges. Where incidents overlap the slowest one that is there
/// holds, and each sees the others at their expected effect.
class IncidentPassage {
 public:
  void reset(Instant now, traffic::SpeedTimeline& speeds) {
    now_ = now;
    speeds_ = &speeds;
    forget_clocks();
  }
  void forget_clocks() { clocks_.clear(); }

  /// Starts on a part: picks up the label's clocks, and waits for closures. Returns true if it did.
  bool enter(Label& label, Covers covers, const Part& part);
  /// Drives that part, which would take `usual` at a pace of 1, and stores the clocks.
  void cross(Label& label, const graph::Edge& edge, const Part& part, Seconds usual);

  /// Lets time pass at a junction.
  void pause(Label& label, Seconds time);

 private:
  struct Clock {
    const traffic::Incident* incident;
    Seconds time;  // infinite once a closure has been waited out
  };
  /// An incident over the current part.
  struct Layer {
    Clock clock;
    const traffic::Cover* cover;
    double pace;    // seconds per metre; infinite if closed
    Seconds start;  // of the incident

    const traffic::Lifetime& lifetime() const { return clock.incident->lifetime; }
    bool slows() const { return pace < infinity && clock.time >= start; }
  };

  bool wait_for_closures(Label& label);
  /// Gives the layers their paces on a road of this many seconds a metre, and sorts them.
  void resolve_effects(double usual_pace);
  bool is_one_step(const Label& label, double metres, double usual_pace, Seconds spell_end) const;
  double longest_step(const Label& label, double usual_pace, Seconds spell_end) const;
  void step(Label& label, double metres, double usual_pace);

  Instant now_;
  traffic::SpeedTimeline* speeds_ = nullptr;
  std::vector<Clock> clocks_;
  std::vector<Layer> layers_;  // slowest first
};

}  // namespace edsger::routing
