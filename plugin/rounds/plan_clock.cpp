#include "plugin/rounds/plan_clock.hpp"

#include <set>

#include <fmt/core.h>

#include "plugin/osrm/parameters.hpp"
#include "src/base/times/local_time.hpp"

namespace edsger::plugin::rounds {
namespace {

/// No plan lasts so long, and as Unix time it is in 2001.
constexpr Seconds least_unix_time(1e9);

/// VROOM lets a vehicle with no hours leave at 0, however far from that its deadlines are.
void refuse_mixed_times(const Round& round, Instant now) {
  for (const PlannedStep& step : round.steps) {
    if (abs(Instant(step.window.end) - now) > std::chrono::years(1)) continue;
    throw Error(fmt::format(
        "vehicle {} leaves at {:.0f}, but the window of its {} closes at a Unix time, so VROOM has "
        "not planned for that; give the vehicle a time_window",
        round.vehicle.id, round.departure.count(), step.id.text()));
  }
}

Instant implied_zero(std::span<Round* const> rounds, const RemoteServer& server) {
  std::set<Instant> departures;
  bool hours_start_at_zero = false;
  bool has_windows = false;
  for (const Round* round : rounds) {
    const Vehicle& vehicle = round->vehicle;
    if (const auto departure = server.departure_of(vehicle.profile)) departures.insert(*departure);
    hours_start_at_zero =
        hours_start_at_zero || (vehicle.hours && vehicle.hours->start == Seconds(0));
    for (const PlannedStep& step : round->steps)
      has_windows = has_windows || step.window.end < forever;
  }
  if (departures.empty() && !has_windows) return server.now();
  if (departures.size() == 1 && (hours_start_at_zero || !has_windows)) return *departures.begin();
  throw Error(
      fmt::format("the plan's times are relative, as vehicle {} leaves at {:.0f}; say what 0 "
                  "stands for, such as "
                  "--zero 'tomorrow 00:00' for seconds since midnight",
                  rounds.front()->vehicle.id, rounds.front()->departure.count()));
}

}  // namespace

void set_clocks(VroomPlan& plan, std::optional<Instant> zero, const RemoteServer& server) {
  std::vector<Round*> relative;
  for (Round& round : plan.rounds) {
    if (round.departure >= least_unix_time) continue;
    refuse_mixed_times(round, server.now());
    relative.push_back(&round);
  }
  if (relative.empty()) {
    if (zero && !plan.rounds.empty())
      throw Error("--zero is for relative times, and this plan has Unix times");
    return;
  }
  if (!zero) {
    zero = implied_zero(relative, server);
    plan.notes.push_back(fmt::format("Relative times count from {} {}, unless --zero is given",
                                     local_date(*zero, server.zone()),
                                     local_clock(*zero, server.zone())));
  }
  for (Round* round : relative) round->zero = *zero;
}

void leave_early(VroomPlan& plan) {
  for (Round& round : plan.rounds) {
    // Hours from 0 in Unix times have no start.
    const Seconds start = round.vehicle.hours.value_or(Window{.start = round.departure}).start;
    if (round.departure - start < planning_horizon)
      round.departure = std::min(start, round.departure);
  }
}

TimeWindow::TimeWindow(const Window& window, const Round& round) {
  if (window.start > round.departure) opens = round.zero + window.start;
  if (window.end < round.departure + planning_horizon) closes = round.zero + window.end;
}

void TimeWindow::write(JsonWriter& json) const {
  json.begin_array();
  for (const std::optional<Instant>& end : {opens, closes})
    end ? json.string(format_instant(*end)) : json.null();
  json.end_array();
}

}  // namespace edsger::plugin::rounds
