#pragma once

#include "edsger/traffic/simulator.hpp"
#include "src/routing/search/label.hpp"

namespace edsger::routing {

/// The cost rule of someone who knows the whole sample. Leaving later never arrives earlier, so
/// the search finds the best route in hindsight.
struct SampledRule {
  traffic::Simulator& simulator;
  Instant departure;

  static void turn(Label& label, Seconds time) { label.time += time; }

  void drive(Label& label, const graph::Edge& edge, Metres from, Metres to) const {
    traffic::Vehicle vehicle{departure + label.time, label.leaving_closure != 0, false};
    simulator.drive(vehicle, edge, from, to);
    label.time = vehicle.time - departure;
    label.leaving_closure = vehicle.leaving_closure ? 1 : 0;
  }
};

}  // namespace edsger::routing
