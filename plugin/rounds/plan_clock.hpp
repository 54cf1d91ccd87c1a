#pragma once

#include "edsger/base/json_writer.hpp"
#include "plugin/rounds/remote_server.hpp"
#include "plugin/rounds/vroom_plan.hpp"

namespace edsger::plugin::rounds {

/// Says what 0 stands for in each round. In one that leaves at a Unix time, it is the epoch. In the
/// others it is `zero`, or else the departure of the vehicles' alias, if their hours start at 0.
/// Throws Error if that leaves a doubt.
void set_clocks(VroomPlan& plan, std::optional<Instant> zero, const RemoteServer& server);

/// Lets each round leave when its vehicle's hours start. VROOM has it leave as late as it can.
void leave_early(VroomPlan& plan);

/// A window as times. An end that does not bind the round is empty.
struct TimeWindow {
  TimeWindow(const Window& window, const Round& round);
  /// As a journey takes it: [start, end], with null for one that is empty.
  void write(JsonWriter& json) const;

  std::optional<Instant> opens;
  std::optional<Instant> closes;
};

}  // namespace edsger::plugin::rounds
