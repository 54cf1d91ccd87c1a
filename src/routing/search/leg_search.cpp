#include "src/routing/search/leg_search.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/base/sparse_id_map.hpp"
#include "src/routing/experiments/blend_rule.hpp"
#include "src/routing/experiments/sampled_rule.hpp"
#include "src/routing/search/greed.hpp"

namespace edsger::routing {

using namespace graph;

namespace {

/// Offers a search the edges that a vehicle can drive next, and the goals on them.
/// `for_each_arrival(heading, visit)` calls `visit(goal, offset)` for each goal along a heading.
template <class Rule, class ForEachArrival>
struct Offers {
  const SearchContext& context;
  Rule& rule;
  ForEachArrival for_each_arrival;
  const RoadGraph& roads = context.dataset().roads();
  IdSpan<EdgeId, Rank> ranks = context.dataset().hierarchy().rank;
  Moves moves = context.moves();

  /// `entering()` is the label at `offset`.
  void edge(auto& offer, EdgeId id, Metres offset, const auto& entering) const {
    if (!moves.may_use(id)) return;
    const Edge& edge = roads.edges[id];
    for_each_arrival(edge.heading, [&](EdgeId goal, Metres end) {
      if (end < offset) return;
      offer(goal, [&] { return moves.drive(rule, entering(), {id, offset, end}, true); });
    });
    offer(id, [&] {
      __builtin_prefetch(roads.turns[id].data());
      return moves.drive(rule, entering(), {id, offset, edge.length()}, false);
    });
  }

  void departures(auto& offer, const Waypoint& from, const Label& start) const {
    for (const Position& position : from.departures) {
      edge(offer, roads.edge_of(position.heading), position.offset,
           [&] { return moves.depart(start, from, position); });
    }
  }

  void turns(auto& offer, EdgeId from, const Label& before) const {
    for (const Turn& turn : roads.turns[from]) {  // so that the waits for memory overlap
      __builtin_prefetch(&roads.edges[turn.to]);
      __builtin_prefetch(&ranks[turn.to]);
      __builtin_prefetch(&roads.turns.first[turn.to.index()]);
    }
    for (const Turn& turn : roads.turns[from]) {
      edge(offer, turn.to, 0_m,
           [&] { return Moves::turn(rule, before, turn, context.turn_delay(from, turn.to)); });
    }
  }
};

/// Where one of many goals lies along a heading.
struct GoalArrival {
  EdgeId goal;
  Metres offset;
  Id<GoalArrival> other;  // on the same heading
};

/// The first weight that is more than what is left of a limit.
Weight beyond(double left) {
  return to_weight(Seconds(std::max(left, 0.0) + 0.002));
}

/// How far above its bound a trip's cost nearly always stays. The longer it takes, the more the
/// speeds change on the way. It decides how much is searched, and never what is found.
Seconds usual_slack(Seconds expected) {
  return Seconds(15) + expected * std::min(0.1, 0.03 + expected / std::chrono::hours(20));
}

/// A bound knows of closures up to the last edge. One on that edge would leave a search to try the
/// whole map, so this leaves out the arrivals behind it, unless the trip may start inside.
Waypoint without_shut_arrivals(const LegSearch::Task& task) {
  const traffic::IncidentSet& incidents = task.context.incidents;
  const auto by_a_closure = [&](const Position& position) {
    return std::ranges::any_of(incidents.on(position.heading), traffic::lets_out);
  };
  const auto shut = [&](const Position& arrival) {
    return std::ranges::any_of(incidents.on(arrival.heading), [&](const auto& entry) {
      const traffic::Lifetime& life = entry.incident->lifetime;
      return entry.cover->closed() && entry.cover->stretch.from < arrival.offset &&
             life.start <= task.context.query.now && life.is_permanent();
    });
  };
  Waypoint open{.arrivals = task.to.arrivals};
  if (std::ranges::none_of(task.from.departures, by_a_closure) &&
      std::ranges::none_of(task.from.arrivals, by_a_closure)) {
    std::erase_if(open.arrivals, shut);
  }
  return open;
}

}  // namespace

template <class Rule>
std::optional<Leg> LegSearch::run(const Task& task, Rule& rule, Label& label) {
  if (task.from.node.valid() && task.from.node == task.to.node) return Leg{};
  const SearchContext& context = task.context;
  const bool timed = !context.bounds.empty() ||
                     (context.query.algorithm != Algorithm::free_flow && context.metrics().vary());
  if (!timed) aim(task, label, infinity, infinity);
  const bool found =
      timed ? search_in_time(task, rule, label) : search(task, rule, label, task.limit);
  bounds_ = {};  // or a thread that is idle would keep an old metric in memory
  return found ? std::optional(read_leg(task, label)) : std::nullopt;
}

void LegSearch::aim(const Task& task, const Label& start, double deadline, double limit) {
  const SearchContext& context = task.context;
  bounds_ = Greed::choose_bounds(context, task.from, task.to, start.time, Seconds(deadline));
  const RoadGraph& roads = context.model.roads();
  targets_ = bounds_.fading != nullptr && context.query.algorithm != Algorithm::free_flow
                 ? targets_of(roads, *bounds_.base, without_shut_arrivals(task))
                 : targets_of(roads, *bounds_.base, task.to);
  aim_at_targets(context, deadline, limit - start.cost());
}

void LegSearch::aim_at_targets(const SearchContext& context, double deadline, double left) {
  const Hierarchy& hierarchy = context.dataset().hierarchy();
  deadline_ = deadline;
  if (bounds_.fading == nullptr)
    return potential_.aim(hierarchy, bounds_.base->weights(), targets_);
  potential_.aim(hierarchy, *bounds_.fading, targets_, bounds_.metric_time(Seconds(deadline)),
                 beyond(left + bounds_.discount.count()));
}

void LegSearch::count_labels(const SearchContext& context) {
  labels_made += a_star_.label_count();
  if (!bounds_.loose || std::isinf(deadline_)) return;
  const Instant start = earliest_pricing(context.query);
  const Seconds span = context.metrics().span(context.query.now + Seconds(deadline_) - start);
  context.metrics().note_waste(start, start + span, a_star_.label_count());
}

inline double LegSearch::distance(EdgeId edge) {
  const Weight weight = potential_.distance(edge);
  return weight == no_way ? infinity : std::max(0.0, 1e-3 * weight - bounds_.discount.count());
}

/// The potential is tight only if it knows by when the trip will end, and what it expects depends
/// on that in turn, since incidents fade. So it is aimed again until the two agree. Returns that
/// deadline, or nothing if there is no way.
template <class Rule>
std::optional<double> LegSearch::aim_in_time(const Task& task, Rule& rule, const Label& start) {
  constexpr int most_rounds = 4;
  const SearchContext& context = task.context;
  const auto allowed = [&](double earliest, double wanted) {
    return std::min(task.limit, context.within_bounds(earliest, wanted));
  };
  const Seconds rough = traffic::rough_trip_time(task.from.snap.location, task.to.snap.location);
  double deadline = allowed(start.cost(), start.cost() + 0.7 * rough.count());
  for (int round = 1;; ++round) {
    // With no way below the limit, a search ends at once with what the potential expects.
    aim(task, start, deadline, infinity);
    search(task, rule, start, -infinity);
    const double expected = a_star_.lower_bound();
    if (expected == infinity) return std::nullopt;
    const double slack = (usual_slack(Seconds(expected - start.cost())) + bounds_.discount).count();
    const double wanted = allowed(expected, expected + slack);
    if (round == most_rounds || (wanted - slack / 4 <= deadline && deadline <= wanted + slack / 2))
      return deadline;
    deadline = wanted;
  }
}

/// Nearly every trip ends soon after the hierarchy says it will. For any other, the hierarchy's own
/// route is priced, which is a true upper bound.
template <class Rule>
bool LegSearch::search_in_time(const Task& task, Rule& rule, const Label& start) {
  const SearchContext& context = task.context;
  const auto search_until = [&](double deadline, double limit, double weight = 1) {
    aim(task, start, deadline, limit);
    return search(task, rule, start, limit, weight);
  };
  const std::optional<double> deadline = aim_in_time(task, rule, start);
  if (!deadline) return false;
  const double soon = *deadline;
  // A search that may turn greedy must keep the labels that are just too late.
  const bool may_overrun = Greed(context, task.from, task.to, bounds_.fit).may_set_in();
  const double limit = std::min(task.limit, soon + (may_overrun ? 0.2 * (soon - start.cost()) : 0));
  if (search(task, rule, start, limit)) return true;
  if (limit == task.limit || a_star_.lower_bound() == infinity) return false;

  constexpr double straight_on = 1.5;  // weighs the potential enough to follow the hierarchy
  if (task.limit == infinity && search_until(soon, infinity, straight_on)) {
    const double upper = a_star_.path().back().label.cost() + 0.01;
    if (search_until(upper, upper)) return true;
  }
  // Where a later arrival at a junction makes the sooner trip, a search may miss that route.
  return search_until(task.limit, task.limit);
}

template <class Rule>
bool LegSearch::search(const Task& task, Rule& rule, const Label& start, double limit,
                       double weight) {
  cancellation_point();
  const RoadGraph& roads = task.context.dataset().roads();
  const EdgeId goal(roads.edges.size());
  const auto arrive = [&](Heading heading, auto visit) {
    const Position* arrival = find_position(task.to.arrivals, heading);
    if (arrival != nullptr) visit(goal, arrival->offset);
  };
  const Offers<Rule, decltype(arrive)> offers{task.context, rule, arrive};
  const auto depart = [&](auto& offer) {
    for (const Label& label : task.arrived) {
      const Position* position = find_position(task.from.arrivals, roads.edges[label.edge].heading);
      if (position != nullptr)
        offers.edge(offer, label.edge, position->offset, [&] { return label; });
    }
    if (task.arrived.empty()) offers.departures(offer, task.from, start);
  };
  std::size_t expanded = 0;
  Greed greed(task.context, task.from, task.to, weight == 1 && bounds_.fit);
  double highest = limit;
  const bool found = a_star_.run(
      roads.edges.size() + 1, goal, [&](EdgeId edge) { return edge == goal ? 0 : distance(edge); },
      depart,
      [&](EdgeId from, const Label& before, auto& offer) {
        cancellation_point(++expanded);
        if (expanded == 1 && weight > 1) a_star_.weigh(weight, limit);
        if (const auto factor = greed.raise(a_star_.label_count())) {
          highest = task.limit;
          a_star_.weigh(*factor, highest);
        }
        potential_.settle_for(beyond(highest - before.cost() + bounds_.discount.count()));
        offers.turns(offer, from, before);
      },
      limit);
  count_labels(task.context);
  // A greedy search may end above its first limit, and so above a label that it had dropped.
  return found && (highest == limit || a_star_.path().back().label.cost() <= a_star_.lower_bound());
}

/// Each goal counts as further away by what its limit lacks of the highest. Then one limit, and one
/// potential for the nearest goal, serve them all.
template <class Rule>
void LegSearch::run_to_each(const SearchContext& context, const LowerBounds& bounds,
                            const Waypoint& from, std::span<const Goal> goals, Rule& rule,
                            const Found& found) {
  const RoadGraph& roads = context.dataset().roads();
  const std::size_t first_goal = roads.edges.size();
  const double limit = std::ranges::max(goals, {}, &Goal::limit).limit;
  const auto handicap = [&](std::size_t goal) { return limit - goals[goal].limit; };
  IdVector<Id<GoalArrival>, GoalArrival> arrivals;
  SparseIdMap<Id<GoalArrival>> last_on_heading;
  bounds_ = bounds;
  targets_.clear();
  for (std::size_t goal = 0; goal < goals.size(); ++goal) {
    for (const auto& [heading, offset] : goals[goal].to->arrivals) {
      const auto other = last_on_heading.find(heading.index());
      last_on_heading.set(heading.index(),
                          arrivals.add({EdgeId(first_goal + goal), offset, other}));
    }
    for (const auto& [edge, remaining] : targets_of(roads, *bounds_.base, *goals[goal].to)) {
      targets_.push_back(
          {edge, std::min(remaining + to_weight(Seconds(handicap(goal))), no_way - 1)});
    }
  }
  aim_at_targets(context, limit, limit - context.query.departs_in.count());

  const auto arrive = [&](Heading heading, auto visit) {
    for (auto id = last_on_heading.find(heading.index()); id.valid(); id = arrivals[id].other)
      visit(arrivals[id].goal, arrivals[id].offset);
  };
  const Offers<Rule, decltype(arrive)> offers{context, rule, arrive};
  const auto potential = [&](EdgeId vertex) {
    return vertex.index() < first_goal ? distance(vertex) : handicap(vertex.index() - first_goal);
  };
  const auto depart = [&](auto& offer) {
    offers.departures(offer, from, {.time = context.query.departs_in});
  };
  std::size_t expanded = 0;
  const auto expand = [&](EdgeId vertex, const Label& label, auto& offer) {
    cancellation_point(++expanded);
    potential_.settle_for(beyond(limit - label.cost() + bounds_.discount.count()));
    if (vertex.index() < first_goal) return offers.turns(offer, vertex, label);
    std::vector<EdgeId> edges;
    for (const auto& step : a_star_.path()) edges.push_back(step.label.edge);
    found(vertex.index() - first_goal, edges);
  };
  a_star_.run(first_goal + goals.size(), EdgeId(), potential, depart, expand, limit);
  count_labels(context);
  bounds_ = {};
}

Leg LegSearch::read_leg(const Task& task, Label& label) {
  const RoadGraph& roads = task.context.dataset().roads();
  const Moves moves = task.context.moves();
  const auto steps = a_star_.path();
  const EdgeId first = steps.front().label.edge;
  const Position& start = *find_position(
      task.arrived.empty() ? task.from.departures : task.from.arrivals, roads.edges[first].heading);
  continued = static_cast<std::size_t>(std::ranges::find(task.arrived, first, &Label::edge) -
                                       task.arrived.begin());
  const Label outset =
      task.arrived.empty() ? moves.depart(label, task.from, start) : task.arrived[continued];

  Leg leg;
  leg.drives.reserve(steps.size());
  const Label* before = &outset;
  for (const auto& step : steps) {
    const Edge& edge = roads.edges[step.label.edge];
    const bool ends = &step == &steps.back();
    Drive drive{step.label.edge, leg.drives.empty() ? start.offset : 0_m,
                ends ? find_position(task.to.arrivals, edge.heading)->offset : edge.length()};
    if (!leg.drives.empty()) {
      drive.turn = std::ranges::find(roads.turns[before->edge], drive.edge, &Turn::to)->time();
    }
    if (moves.has_timetable(drive.edge)) {
      Label entering = *before;
      entering.time += drive.turn + task.context.turn_delay(before->edge, drive.edge);
      drive = moves.with_wait(entering, drive, ends);
    }
    drive.penalty = step.label.penalty - before->penalty;
    leg.distance += drive.to - drive.from;
    leg.drives.push_back(drive);
    before = &step.label;
  }
  label = steps.back().label;
  leg.duration = label.time - outset.time;
  leg.weight = leg.duration + (label.penalty - outset.penalty);
  return leg;
}

template std::optional<Leg> LegSearch::run(const Task&, FreeFlowRule&, Label&);
template std::optional<Leg> LegSearch::run(const Task&, LiveRule&, Label&);
template std::optional<Leg> LegSearch::run(const Task&, ExpectedRule&, Label&);
template std::optional<Leg> LegSearch::run(const Task&, SampledRule&, Label&);
template std::optional<Leg> LegSearch::run(const Task&, BlendRule&, Label&);
template void LegSearch::run_to_each(const SearchContext&, const LowerBounds&, const Waypoint&,
                                     std::span<const Goal>, FreeFlowRule&, const Found&);
template void LegSearch::run_to_each(const SearchContext&, const LowerBounds&, const Waypoint&,
                                     std::span<const Goal>, LiveRule&, const Found&);
template void LegSearch::run_to_each(const SearchContext&, const LowerBounds&, const Waypoint&,
                                     std::span<const Goal>, ExpectedRule&, const Found&);

}  // namespace edsger::routing
