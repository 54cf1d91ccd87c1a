#pragma once

#include "plugin/rounds/vroom_input.hpp"

namespace edsger::plugin::rounds {

/// One coordinate of /route, and one location of a journey.
struct Halt {
  graph::Coordinate point;
  Seconds service{0};
  Window window;
  /// A break lasts as long as it is meant to, and work does not.
  bool is_work = false;
};

/// A step of the solution.
struct PlannedStep {
  StepId id;
  std::string description;
  Seconds arrival{0};
  /// Of several, the one in which the plan has it.
  Window window;
  /// The halt whose arrival says whether the window is met. It is never the first.
  std::size_t halt = 0;
};

struct Round {
  Vehicle vehicle;
  Seconds departure{0};
  /// The first is where it leaves from.
  std::vector<Halt> halts;
  /// Without the start.
  std::vector<PlannedStep> steps;
  /// What 0 stands for in all these times. See set_clocks.
  Instant zero;
};

/// VROOM's solution, with all that its input says about it.
struct VroomPlan {
  /// Throws Error, with the place, if the solution is wrong or is not one of this input.
  static VroomPlan read(const VroomInput& input, const Value& solution);

  std::vector<Round> rounds;
  /// With their descriptions.
  std::map<StepId, std::string> unassigned;
  std::vector<std::int64_t> idle_vehicles;
  /// Sentences on what the odds assume.
  std::vector<std::string> notes;
};

}  // namespace edsger::plugin::rounds
