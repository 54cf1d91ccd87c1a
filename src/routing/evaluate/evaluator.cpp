#include "src/routing/evaluate/evaluator.hpp"

#include "edsger/base/error.hpp"
#include "src/routing/evaluate/opening_hours.hpp"
#include "src/routing/evaluate/sampling.hpp"

namespace edsger::routing {
namespace {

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

traffic::PathKind path_of(const traffic::Model& model, const Query& query) {
  return model.speeds().tells_paths_apart() ? query.path.value_or(traffic::PathKind::planned)
                                            : traffic::PathKind::planned;
}

void Evaluator::prepare(const Task& task, std::span<const Leg> legs) {
  check_stops(task.query, legs.size() + 1);
  pricing_.reset(task.model, task.snapshot, task.query.now, task.path);
  steps_.cut(task.model, task.snapshot, legs, task.query.stops, task.path, task.under_way.moving);
}

template <class Rule>
void Evaluator::walk(const Query& query, Rule rule, std::vector<Seconds>* times) {
  legs_.clear();
  Label label{.time = query.departs_in};
  const Drive* last = nullptr;
  for (std::size_t leg = 0; leg < steps_.leg_count(); ++leg) {
    const Seconds stay = stop_of(query.stops, leg).stay(query.now + label.time);
    stand(rule, label, stay);
    RouteSteps::drive(steps_.of_leg(leg), rule, label, [&](const RouteStep& step, Seconds entered) {
      if (times == nullptr) return;
      if (std::exchange(last, step.drive) != step.drive) times->emplace_back(0);
      times->back() += label.time < forever ? label.time - entered : forever;
    });
    const Seconds delay =
        std::same_as<Rule, FreeFlowRule> ? Seconds(0) : steps_.terminal_delays[leg];
    stand(rule, label, delay);
    if (last != nullptr) times->back() += delay;
    legs_.push_back({label.time - query.departs_in, stay});
  }
}

Outlook Evaluator::evaluate(const Task& task, std::span<const Leg> legs) {
  const auto& [model, snapshot, query, path, may_sample, under_way] = task;
  prepare(task, legs);
  if (legs.empty()) return {};
  walk(query, FreeFlowRule());
  course_.lay_out(model, snapshot.conditions, steps_, query, pricing_.speeds, under_way.pace);
  Outlook outlook{.free_flow = legs_.back().end, .fitted_share = course_.fitted_share};
  const bool has_law = query.assessed && course_.is_random();
  if ((has_law || !course_.encounters.empty()) &&
      !propagation_.run(model, snapshot.conditions, query, pricing_, course_, outlook) &&
      may_sample)
    sample_arrivals(model, snapshot, query, path, under_way, legs, outlook);

  // The search's rule is exact if nothing is left to chance. It also gives the mean of a trip that
  // only may run into a closure with no end, as a client needs a figure.
  if (!has_law || outlook.arrivals.back().mean == forever)
    walk(query, ExpectedRule(model, *snapshot.incidents, pricing_));
  outlook.arrivals.resize(legs.size());
  if (!has_law) outlook.all_on_time = 1;
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    Arrival& arrival = outlook.arrivals[leg];
    const Stop stop = stop_of(query.stops, leg + 1);
    if (!has_law) {
      const Instant time = query.now + query.departs_in + legs_[leg].end;
      arrival = {forever, TravelTime(legs_[leg].end), stop.stay(time) - stop.service,
                 time <= stop.closes ? 1.0 : 0.0};
      outlook.all_on_time *= arrival.on_time;
    }
    if (arrival.mean == forever) arrival.mean = legs_[leg].end;
    legs_[leg].end = arrival.mean;
    if (leg + 1 < legs.size()) legs_[leg + 1].stay = arrival.wait + stop.service;
  }
  outlook.mean = outlook.arrivals.back().mean;
  outlook.travel_time = outlook.arrivals.back().time;
  if (query.stops.empty()) outlook.arrivals.clear();
  if (query.now + query.departs_in > stop_of(query.stops, 0).closes) outlook.all_on_time = 0;
  return outlook;
}

Outlook Evaluator::evaluate_with_expected_waits(const Task& task, std::span<const Leg> legs) {
  std::vector<Leg> expected(legs.begin(), legs.end());
  const RulesMet met = apply_rules(task.model, task.snapshot, task.query, pricing_, expected);
  Outlook outlook = evaluate(task, expected);
  if (met.open_legs < legs.size()) strand_from(met.open_legs, outlook);
  return outlook;
}

Outlook Evaluator::assess(const Task& task, std::span<Leg> legs) {
  const Query& query = task.query;
  // Another algorithm has met the roads' opening hours at other times than the model expects.
  const bool waits_stand = query.algorithm == Algorithm::edsger_star || !query.assessed ||
                           !has_hours(task.model, task.snapshot, query, legs);
  Outlook outlook = waits_stand ? evaluate(task, legs) : evaluate_with_expected_waits(task, legs);
  if (query.algorithm == Algorithm::free_flow) return outlook;
  if (query.algorithm == Algorithm::live) {
    if (task.path == traffic::PathKind::planned) return outlook;
    prepare(task, legs);
    walk(query, LiveRule(task.model, *task.snapshot.incidents, pricing_, query.now));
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
  prepare(task, legs);
  std::vector<Seconds> times;
  with_rule(task.model, task.snapshot, task.query, pricing_,
            [&](auto rule) { walk(task.query, rule, &times); });
  std::span<Seconds> rest(times);
  for (const Leg& leg : legs) {
    fit_to_duration(task.model.roads(), leg, rest.first(leg.drives.size()));
    rest = rest.subspan(leg.drives.size());
  }
  return times;
}

}  // namespace edsger::routing
