#pragma once

#include "plugin/osrm/results.hpp"
#include "src/graph/access.hpp"

namespace edsger::plugin::directions {

/// A leg with what its steps need.
struct TimedLeg {
  const routing::Leg& leg;
  /// Of each drive, without its turn.
  std::span<const Seconds> times;
  const graph::Snap& from;
  const graph::Snap& to;
  bool is_last = true;
  bool starts_in_closure = false;
};

/// Writes `summary` and `steps` into an open object.
void write_steps(JsonWriter& json, const graph::Dataset& dataset, const graph::Access& access,
                 const TimedLeg& leg, const RouteStyle& style);

}  // namespace edsger::plugin::directions
