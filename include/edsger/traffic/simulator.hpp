#pragma once

#include <memory>
#include <unordered_map>

#include "edsger/traffic/path_kind.hpp"
#include "edsger/traffic/realization.hpp"
#include "edsger/traffic/snapshot.hpp"

namespace edsger::traffic {

struct Vehicle {
  Instant time;
  /// It started inside a closure that lets it out, and has been on closed road ever since.
  bool leaving_closure = false;
  /// If false, it has typical speeds with no everyday variation.
  bool varies = true;
  /// The driving time so far, as it would be with no everyday variation.
  Seconds progress{0};
  /// Simulator::turn keeps these.
  graph::EdgeId first_edge;
  graph::EdgeId edge;
  Metres driven;
  PathKind path = PathKind::planned;
  /// It was already moving when the trip began, so it need not set off.
  bool has_set_off = false;
  /// The mean of its everyday variation.
  double pace = 1;
  /// How often it has halted, and so begun a trip with a new factor.
  std::size_t halts = 0;
};

/// Samples the whole traffic model and moves vehicles through it, event by event. It uses none of
/// the router's tables or formulas, so it can serve as their yardstick. One object serves one
/// thread.
class Simulator {
 public:
  /// The outset must outlive the simulator. Call redraw() before anything else.
  Simulator(const Outset& outset, std::shared_ptr<const IncidentSet> incidents);
  /// With the measured speeds of a snapshot too, which may be null.
  Simulator(const Outset& outset, std::shared_ptr<const IncidentSet> incidents,
            std::shared_ptr<const MeasuredSpeeds> measured);

  const Model& model() const { return model_; }
  const IncidentSet& incidents() const { return *incidents_; }

  /// Starts another sample: of the background process, and of when each incident clears.
  void redraw(markov::Random random);

  /// Along an edge, between two distances from its start. The time is `never` once the vehicle has
  /// met a closure that does not end.
  void drive(Vehicle& vehicle, const graph::Edge& edge, Metres from, Metres to);

  /// Onto an edge, by a turn that takes `time` at free flow. Its typical delay is added.
  void turn(Vehicle& vehicle, graph::EdgeId onto, Seconds time);
  /// Ends a trip, with the time that setting off and stopping take.
  void park(Vehicle& vehicle);
  /// Spends a random time with this mean and deviation at a stop. The vehicle then starts a new
  /// trip.
  void halt(Vehicle& vehicle, Seconds mean, Seconds deviation);

  /// What a router would know at `time`: every state, and which incidents have not cleared.
  Snapshot observe(Instant time);

 private:
  /// A speed, which holds at least until a later time and a further point.
  struct Motion {
    Speed speed;
    Instant until;
    Metres up_to;

    void limit(Instant time) { until = std::min(until, time); }
    void limit(Metres offset) { up_to = std::min(up_to, offset); }
  };

  /// A normal variate of the local factor, and the progress up to which it holds.
  struct LocalDraw {
    Seconds until;
    double normal;
  };

  /// What everyday variation multiplies time by, and for how much more progress.
  std::pair<double, Seconds> variation(const Vehicle& vehicle, const graph::Edge& edge, Metres from,
                                       Metres to);
  double trip_normal(std::size_t trip);
  void stand(Vehicle& vehicle, Seconds usual);
  void apply_background(Motion& motion, const graph::Edge& edge, Metres offset,
                        const Vehicle& vehicle);
  void apply_incidents(Motion& motion, const graph::Edge& edge, Metres offset, Vehicle& vehicle);

  const Model& model_;
  Realization background_;
  std::shared_ptr<const IncidentSet> incidents_;
  std::shared_ptr<const MeasuredSpeeds> measured_;
  std::unordered_map<const Incident*, Instant> gone_;
  markov::Random variation_random_{0};
  /// The root of all that is drawn for the later trips and the stops of a round.
  markov::Random round_random_{0};
  std::vector<double> trip_normals_;
  std::vector<LocalDraw> local_draws_;
};

}  // namespace edsger::traffic
