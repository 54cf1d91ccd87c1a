#include "plugin/rounds/vroom_plan.hpp"

#include <set>

#include <fmt/format.h>

#include "edsger/traffic/incident.hpp"

namespace edsger::plugin::rounds {
namespace {

constexpr std::string_view other_input = "is this the solution of another input?";

Seconds time_under(const Value& step, std::string_view key) {
  const Value* time = step.find(key);
  return time != nullptr ? read_vroom_time(*time) : Seconds(0);
}

StepId read_step_id(const Value& step) {
  StepId id{static_cast<StepType>(step.at("type").one_of(step_type_names))};
  const bool is_old_form = step.find("id") == nullptr && step.find("job") != nullptr;
  if (id.has_id()) id.id = read_vroom_id(step.at(is_old_form ? "job" : "id"));
  return id;
}

/// The one that is open when the step is to start, or else the next, or else the last.
Window planned_window(const Task& task, const Value& step) {
  const Seconds start = time_under(step, "arrival") + time_under(step, "waiting_time");
  for (const Window& window : task.windows) {
    if (start <= window.end) return window;
  }
  return task.windows.empty() ? Window() : task.windows.back();
}

void check_place(const Value& step, const Place& place) {
  const Value* location = step.find("location");
  if (location != nullptr && distance(traffic::read_coordinate(*location), place.point) > 1_m)
    location->fail(fmt::format("is not where the input has it; {}", other_input));
}

/// What all routes of a solution have shown.
struct Findings {
  std::set<StepId> seen;
  std::size_t with_other_windows = 0;
  std::size_t with_other_times = 0;
};

const Task& find_task(const std::map<StepId, Task>& tasks, StepId id, const Value& step) {
  const auto found = tasks.find(id);
  if (found == tasks.end())
    step.fail(fmt::format("the input has no {}; {}", id.text(), other_input));
  return found->second;
}

const Task& claim_task(const VroomInput& input, StepId id, const Value& step, Findings& findings) {
  const Task& task = find_task(input.tasks, id, step);
  if (!findings.seen.insert(id).second) step.fail(fmt::format("{} comes twice", id.text()));
  check_place(step, task.place);
  return task;
}

/// Turns the steps of a route into halts. An open start or end is a halt where the work begins or
/// ends, so that every window belongs to an arrival.
class RoundReader {
 public:
  RoundReader(const VroomInput& input, const Vehicle& vehicle, Findings& findings)
      : input_(input), findings_(findings), round_{vehicle}, last_place_(vehicle.start) {}

  Round read(const Value& route) && {
    const std::span<const Value> steps = route.at("steps").items();
    const Vehicle& vehicle = round_.vehicle;
    round_.halts.push_back({origin(route.at("steps"))});
    round_.departure = read_vroom_time(steps.front().at("arrival"));
    for (const Value& step : steps) {
      const StepId id = read_step_id(step);
      if (id.type == StepType::start) {
        if (&step != &steps.front()) step.fail("a start must be the first step");
        if (vehicle.start) check_place(step, *vehicle.start);
      } else if (id.type == StepType::end) {
        if (&step != &steps.back()) step.fail("an end must be the last step");
        if (vehicle.end) check_place(step, *vehicle.end);
      } else if (id.type == StepType::rest) {
        add_break(id, step);
      } else {
        add_work(id, step);
      }
    }
    add_end(steps.back());
    return std::move(round_);
  }

 private:
  graph::Coordinate origin(const Value& steps) const {
    if (steps.size() == 0) steps.fail("is empty");
    if (round_.vehicle.start) return round_.vehicle.start->point;
    for (const Value& step : steps.items()) {
      if (const StepId id = read_step_id(step); id.has_id() && id.type != StepType::rest)
        return find_task(input_.tasks, id, step).place.point;
    }
    steps.fail("has no task, and its vehicle has no start");
  }

  /// The next halt is the step's.
  Window add_step(StepId id, const Task& task, const Value& step) {
    const Window window = planned_window(task, step);
    round_.steps.push_back(
        {id, task.description, read_vroom_time(step.at("arrival")), window, round_.halts.size()});
    if (task.windows.size() > 1) ++findings_.with_other_windows;
    return window;
  }

  void add_work(StepId id, const Value& step) {
    const Task& task = claim_task(input_, id, step, findings_);
    const std::string& type = round_.vehicle.type;
    const bool is_set_up = last_place_ && last_place_->is_same(task.place);
    const Seconds work = (is_set_up ? Seconds(0) : task.setup.of(type)) + task.service.of(type);
    if (work != time_under(step, "setup") + time_under(step, "service"))
      ++findings_.with_other_times;
    drive_to(task.place.point);
    const Window window = add_step(id, task, step);
    round_.halts.push_back({task.place.point, work, window, true});
    last_place_ = task.place;
    driven_ = time_under(step, "duration");
  }

  /// VROOM may put a break anywhere along a leg. It can then start in time if the vehicle leaves
  /// the last stop before its window closes, and it delays what follows as if it were taken at the
  /// next. So it becomes a halt at each end of the leg.
  void add_break(StepId id, const Value& step) {
    const Task& task = find_task(round_.vehicle.breaks, id, step);
    const Window window = add_step(id, task, step);
    const graph::Coordinate here = round_.halts.back().point;
    if (time_under(step, "duration") <= driven_) {
      round_.halts.push_back({here, task.service.usual, window});
      return;
    }
    Seconds latest = window.end;
    for (const Halt& earlier : on_the_way_) latest -= earlier.service;
    round_.halts.push_back({.point = here, .window = {.end = latest}});
    on_the_way_.push_back({.service = task.service.usual, .window = {.start = window.start}});
  }

  void add_end(const Value& last) {
    const Vehicle& vehicle = round_.vehicle;
    const graph::Coordinate point = vehicle.end ? vehicle.end->point : round_.halts.back().point;
    drive_to(point);
    const Window hours{.end = vehicle.hours.value_or(Window()).end};
    Seconds done(0);
    for (const std::string_view key : {"arrival", "waiting_time", "setup", "service"})
      done += time_under(last, key);
    round_.steps.push_back({{StepType::end}, "", done, hours, round_.halts.size()});
    round_.halts.push_back({.point = point, .window = hours});
  }

  void drive_to(graph::Coordinate point) {
    for (Halt& rest : std::exchange(on_the_way_, {})) {
      rest.point = point;
      round_.halts.push_back(rest);
    }
  }

  const VroomInput& input_;
  Findings& findings_;
  Round round_;
  std::optional<Place> last_place_;
  /// Up to there, by the plan.
  Seconds driven_{0};
  /// The breaks of the current leg.
  std::vector<Halt> on_the_way_;
};

void check_solved(const Value& solution) {
  if (solution.find("code") == nullptr && solution.find("vehicles") != nullptr)
    solution.fail("this is an input; VROOM's solution comes second");
  if (const Value* code = solution.find("code"); code != nullptr && code->integer() != 0) {
    const Value* error = solution.find("error");
    solution.fail(fmt::format("VROOM has failed with code {}: {}", code->integer(),
                              error != nullptr ? error->string() : "it gives no reason"));
  }
}

std::vector<std::string> notes_on(std::span<const Round> rounds, const Findings& findings) {
  std::vector<std::string> notes;
  const auto note = [&](std::size_t count, std::string_view text) {
    if (count > 0) notes.push_back(fmt::format("{}: {}", text, count));
  };
  note(findings.with_other_windows,
       "Steps with several windows, of which only the planned one counts");
  note(findings.with_other_times,
       "Tasks whose setup or service is not as in the solution, where the input's holds");
  note(
      std::ranges::count_if(rounds, [](const Round& one) { return one.vehicle.speed_factor != 1; }),
      "Vehicles with a speed_factor, which the odds leave out");
  return notes;
}

}  // namespace

VroomPlan VroomPlan::read(const VroomInput& input, const Value& solution) {
  check_solved(solution);
  VroomPlan plan;
  Findings findings;
  std::set<std::int64_t> busy;
  for (const Value& route : solution.at("routes").items()) {
    const Value& id = route.at("vehicle");
    const auto vehicle = input.vehicles.find(read_vroom_id(id));
    if (vehicle == input.vehicles.end())
      id.fail(fmt::format("the input has no vehicle {}; {}", id.integer(), other_input));
    if (!busy.insert(vehicle->first).second) id.fail("this vehicle has a route already");
    plan.rounds.push_back(RoundReader(input, vehicle->second, findings).read(route));
  }
  for (const Value& task : items_under(solution, "unassigned")) {
    const StepId id = read_step_id(task);
    plan.unassigned[id] = claim_task(input, id, task, findings).description;
  }
  for (const auto& [id, task] : input.tasks) {
    if (findings.seen.contains(id)) continue;
    solution.fail(
        fmt::format("{} is neither in a route nor unassigned; {}", id.text(), other_input));
  }
  for (const auto& [id, vehicle] : input.vehicles) {
    if (!busy.contains(id)) plan.idle_vehicles.push_back(id);
  }
  plan.notes = notes_on(plan.rounds, findings);
  return plan;
}

}  // namespace edsger::plugin::rounds
