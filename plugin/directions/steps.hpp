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

/// What a driver is told at the junction that lies some distance along some drives, also if the way
/// on is obvious there. It always has a direction, an exit or a destination. `leads_to` is a road
/// that stands in for the signpost where the way has neither that nor a name.
std::string instruction_at(const graph::Dataset& dataset, const graph::Access& access,
                           std::vector<routing::Drive> drives, Metres along, const Wording& wording,
                           std::string_view leads_to = {});

}  // namespace edsger::plugin::directions
