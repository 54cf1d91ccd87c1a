#include "src/routing/evaluate/evaluator.hpp"

#include "edsger/base/error.hpp"
#include "src/routing/evaluate/sampling.hpp"

namespace edsger::routing {
namespace {

constexpr auto ignore = [](const auto&...) {};

/// Makes the times of a leg's drives add up to its duration, which is a mean over all trips and not
/// the time of one. The drives share the difference by their delays.
void fit_to_duration(const graph::RoadGraph& roads, const Leg& leg, std::span<Seconds> times) {
  constexpr double of_free_flow = 0.05;  // so that a leg with no delay has shares too
  std::vector<Seconds> shares;
  Seconds total(0);
  Seconds missing = leg.duration;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Drive& drive = leg.drives[i];
    const Seconds free_flow = free_flow_time(roads.edges[drive.edge], drive.to - drive.from);
    shares.push_back(std::max(times[i] - free_flow, of_free_flow * times[i]));
    total += shares.back();
    missing -= drive.turn + times[i];
  }
  if (leg.duration == Seconds(0) ||
      !(total > Seconds(0) && total < forever && missing >= -total && missing < forever))
    return;
  for (std::size_t i = 0; i < times.size(); ++i) times[i] += shares[i] * (missing / total);
}

}  // namespace

void check_stops(const Query& query, std::size_t waypoints) {
  if (!query.stops.empty() && query.stops.size() != waypoints)
    throw Error("a query must have no stops, or one for each location");
}

template <class Rule>
void Evaluator::walk(const Query& query, Rule& rule) {
  legs_.clear();
  Seconds arrived = query.departs_in;
  steps_.drive_trip(
      query, rule, pricing_.speeds, ignore, [&](std::size_t leg, Seconds time, Seconds) {
        const Seconds stay =
            query.stops.empty() ? Seconds(0) : query.stops[leg].stay(query.now + arrived);
        legs_.push_back({(arrived = time) - query.departs_in, stay});
      });
}

/// The search's way of pricing: each process sees the vehicle at its expected time. That is exact
/// if nothing is left to chance.
void Evaluator::walk_as_expected(const Task& task, Outlook& outlook) {
  const Query& query = task.query;
  outlook.encounters.clear();
  pricing_.passage.reset(query.now, pricing_.speeds, &outlook.encounters);
  ExpectedRule rule(task.model, *task.snapshot.incidents, pricing_);
  walk(query, rule);
  pricing_.passage.reset(query.now, pricing_.speeds, nullptr);
  outlook.mean = legs_.back().end;
}

Outlook Evaluator::evaluate(const Task& task, std::span<const Leg> legs) {
  const auto& [model, snapshot, query, path] = task;
  check_stops(query, legs.size() + 1);
  Outlook outlook;
  if (legs.empty()) return outlook;
  pricing_.reset(model, snapshot, query.now, path);
  steps_.cut(model, *snapshot.incidents, legs);
  FreeFlowRule free_flow;
  walk(query, free_flow);
  outlook.free_flow = legs_.back().end;
  course_.lay_out(model, snapshot.conditions, steps_, query, pricing_.speeds);
  outlook.fitted_share = course_.fitted_share;

  TripLaw trip;
  if (query.assessed && course_.is_random()) {
    std::optional<TripLaw> found =
        propagation_.run(model, snapshot.conditions, query, pricing_, course_);
    // A trip that only may run into a closure with no end keeps its estimate, as a client needs
    // one.
    const bool is_whole = found && found->arrivals.back().mean < forever;
    trip = found ? std::move(*found)
                 : sample_trips(model, snapshot.conditions, query, pricing_.speeds, course_);
    if (is_whole) outlook.encounters = std::move(trip.encounters);
    if (!is_whole) walk_as_expected(task, outlook);
    for (std::size_t leg = 0; leg < legs.size(); ++leg) {
      Arrival& arrival = trip.arrivals[leg];
      if (arrival.mean == forever) arrival.mean = legs_[leg].end;
      legs_[leg].end = arrival.mean;
      if (leg > 0 && !query.stops.empty())
        legs_[leg].stay = trip.arrivals[leg - 1].wait + query.stops[leg].service;
    }
  } else {
    walk_as_expected(task, outlook);
    for (std::size_t leg = 0; leg < legs.size(); ++leg) {
      const Stop stop = query.stops.empty() ? Stop() : query.stops[leg + 1];
      const Instant time = query.now + query.departs_in + legs_[leg].end;
      const double on_time = time <= stop.closes ? 1 : 0;
      trip.arrivals.push_back(
          {legs_[leg].end, TravelTime(legs_[leg].end), stop.stay(time) - stop.service, on_time});
      trip.all_on_time *= on_time;
    }
  }
  outlook.mean = trip.arrivals.back().mean;
  if (query.stops.empty()) {
    outlook.travel_time = std::move(trip.arrivals.back().time);
    return outlook;
  }
  outlook.travel_time = trip.arrivals.back().time;
  outlook.arrivals = std::move(trip.arrivals);
  outlook.all_on_time =
      query.now + query.departs_in > query.stops.front().closes ? 0 : trip.all_on_time;
  return outlook;
}

Outlook Evaluator::assess(const Task& task, std::span<Leg> legs) {
  const Query& query = task.query;
  Outlook outlook = evaluate(task, legs);
  if (query.algorithm == Algorithm::free_flow) return outlook;
  if (query.algorithm == Algorithm::live) {
    if (task.path == traffic::PathKind::planned) return outlook;
    LiveRule rule(task.model, *task.snapshot.incidents, pricing_, query.now);
    walk(query, rule);
  }
  Seconds before(0);
  for (std::size_t i = 0; i < legs.size() && legs_[i].end < forever; ++i) {
    const Seconds duration = std::max(Seconds(0), legs_[i].end - before - legs_[i].stay);
    legs[i].weight += duration - std::exchange(legs[i].duration, duration);
    legs[i].stay = legs_[i].stay;
    before = legs_[i].end;
  }
  return outlook;
}

std::vector<Seconds> Evaluator::time_drives(const Task& task, std::span<const Leg> legs) {
  const auto& [model, snapshot, query, path] = task;
  check_stops(query, legs.size() + 1);
  steps_.cut(model, *snapshot.incidents, legs);
  pricing_.reset(model, snapshot, query.now, path);
  std::vector<Seconds> times;
  const Drive* last = nullptr;
  const auto add_step = [&](const RouteStep& step, Seconds taken) {
    if (std::exchange(last, step.drive) != step.drive) times.emplace_back(0);
    times.back() += taken;
  };
  const auto add_ends = [&](std::size_t, Seconds, Seconds delay) {
    if (!times.empty()) times.back() += delay;
  };
  with_rule(model, snapshot, query, pricing_, [&](auto rule) {
    steps_.drive_trip(task.query, rule, pricing_.speeds, add_step, add_ends);
  });
  std::span<Seconds> rest(times);
  for (const Leg& leg : legs) {
    fit_to_duration(model.roads(), leg, rest.first(leg.drives.size()));
    rest = rest.subspan(leg.drives.size());
  }
  return times;
}

}  // namespace edsger::routing
