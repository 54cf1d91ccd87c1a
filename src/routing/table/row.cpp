#include "src/routing/table/row.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {

using namespace graph;

namespace {

/// The other rules hold all speeds fixed.
template <class Rule>
std::vector<SlotSums::Slot> slots_for(Rule& /*rule*/, const SearchContext& context,
                                      bool /*exact*/) {
  return {{context.query.departs_in, forever}};
}

std::vector<SlotSums::Slot> slots_for(ExpectedRule& rule, const SearchContext& context,
                                      bool exact) {
  constexpr std::size_t most_slots = 96;
  constexpr Seconds longest_with_queues = std::chrono::minutes(15);
  const Instant now = context.query.now;
  std::vector<SlotSums::Slot> slots;
  for (Seconds start = context.query.departs_in; start < forever && slots.size() < most_slots;) {
    Seconds end = rule.speeds().at(start).end;
    if (!exact && !context.model.profile().chains.empty()) {
      const Instant period_ends = context.model.schedule().at(now + start + Seconds(1)).until;
      end = std::min({end, start + longest_with_queues, period_ends - now});
    }
    slots.push_back({std::exchange(start, end), end});
  }
  return slots;
}

}  // namespace

Destination::Destination(const RoadGraph& roads, const traffic::BaseMetric& base,
                         const Waypoint& to)
    : waypoint(&to) {
  for_each_approach(roads, base, to, [&](auto target, const Turn& turn, const Position& arrival) {
    approaches.push_back({target, &turn, arrival.offset});
  });
}

template <class Rule>
RowSearch<Rule>::RowSearch(const Task& task, Rphast& rphast,
                           std::span<const Destination> destinations)
    : task_(task),
      rphast_(rphast),
      destinations_(destinations),
      rule_(task.rule),
      roads_(task.context.dataset().roads()),
      moves_(task.context.moves()),
      start_(task.context.query.departs_in),
      sums_(task.shortcuts, slots_for(task.rule, task.context, task.exact)),
      last_arcs_(rphast.size()) {}

template <class Rule>
void RowSearch<Rule>::run(std::span<const Row> rows) {
  while (!rows.empty()) {
    std::vector<std::vector<Rphast::Start>> starts(std::min(rows.size(), Rphast::lanes));
    for (std::size_t lane = 0; lane < starts.size(); ++lane) starts[lane] = starts_of(rows[lane]);
    rphast_.run(starts);
    for (std::size_t lane = 0; lane < starts.size(); ++lane) fill(rows[lane], lane);
    rows = rows.subspan(starts.size());
  }
}

template <class Rule>
std::vector<Rphast::Start> RowSearch<Rule>::starts_of(const Row& row) {
  from_ = row.from;
  std::vector<Rphast::Start> starts;
  for (const Position& position : from_->departures) {
    const EdgeId edge = roads_.edge_of(position.heading);
    const Progress first = set_out(position, roads_.edges[edge].length(), false);
    starts.push_back({edge, to_weight(Seconds(first.label.cost()) - start_)});
  }
  return starts;
}

template <class Rule>
void RowSearch<Rule>::fill(const Row& row, std::size_t lane) {
  cancellation_point();
  constexpr double rounding = 0.02;  // seconds; the bounds are in whole milliseconds
  // Only there can a search afford to find the routes that the hour slows less than others.
  const bool is_small_map = roads_.edges.size() < 50'000;
  const std::span<Pair* const> pairs = row.pairs;
  from_ = row.from;
  lane_ = lane;
  if constexpr (std::same_as<Rule, ExpectedRule>) rule_.forget_labels();
  task_.estimator.clear();
  traversals_.clear();
  after_shortcut_.clear();
  at_vertex_.reset(rphast_.size());
  arrivals_.assign(pairs.size(), {});
  other_routes_.resize(pairs.size());

  std::vector<Doubtful> doubtful;
  for (std::size_t column = 0; column < pairs.size(); ++column) {
    cancellation_point(column);
    if (!pairs[column]->wanted) continue;
    if (column + 2 < pairs.size()) {
      for (const auto& approach : destinations_[column + 2].approaches)
        rphast_.prefetch(approach.vertex);
    }
    const Destination& to = destinations_[column];
    double least = infinity;
    arrivals_[column] = arrive(column, least);
    const Label& found = arrivals_[column].label;
    if (found.time < forever) {
      const double slack = task_.best_routes ? 0 : mean_budget / 2 * (found.time - start_).count();
      const double drift = arrivals_[column].trail.tally.drift_s;
      const bool past_bounds =
          task_.best_routes && found.cost() > task_.metric.bounds.until.count();
      if (found.cost() - slack - drift > least + rounding || past_bounds)
        doubtful.push_back(
            {column, found.cost() - slack - (is_small_map ? std::min(drift, slack) : drift)});
    } else if (Label label{.time = start_}; least < infinity) {
      if (const auto leg = task_.single.run({task_.context, *from_, *to.waypoint}, rule_, label)) {
        for (const Drive& each : leg->drives) other_routes_[column].push_back(each.edge);
        arrivals_[column] = retrace(other_routes_[column], *to.waypoint);
      }
    }
  }
  if (!doubtful.empty()) improve(doubtful);

  for (std::size_t column = 0; column < pairs.size(); ++column) {
    if (std::exchange(pairs[column]->wanted, false) && arrivals_[column].label.time < forever)
      pairs[column]->cell = cell_of(column);
  }
}

template <class Rule>
Table::Cell RowSearch<Rule>::cell_of(std::size_t column) {
  const Progress& arrival = arrivals_[column];
  const PathEstimate estimate = task_.estimator.estimate(arrival.trail, arrival.label);
  const Table::Cell estimated{estimate.mean, arrival.trail.driven, estimate.quantile};
  const bool has_law = std::same_as<Rule, ExpectedRule> && task_.context.query.assessed;
  if (!task_.paths_known && !(has_law && (task_.exact || !estimate.stands))) return estimated;
  const Destination& to = destinations_[column];
  Leg leg{.duration = estimate.mean, .weight = estimate.mean + arrival.label.penalty};
  recorded_ = &leg;
  double least = 0;
  const Progress again = other_routes_[column].empty()
                             ? along_hierarchy(to, least)
                             : retrace(other_routes_[column], *to.waypoint);
  recorded_ = nullptr;
  leg.distance = again.trail.driven;
  // A shortcut whose way depends on the time may now have led to a road that is shut.
  if (again.label.time == forever) return estimated;
  return task_.settle(*from_, *to.waypoint, std::move(leg),
                      task_.best_routes ? 0 : mean_budget / 2);
}

template <class Rule>
void RowSearch<Rule>::drive(Progress& progress, const Drive& drive, bool ends, Seconds delay) {
  if (!moves_.may_use(drive.edge)) progress = {};
  if (progress.label.time == forever) return;
  const Seconds entered = progress.label.time;
  Drive timed = moves_.with_wait(progress.label, drive, ends);
  progress.label = moves_.drive(rule_, progress.label, drive, ends);
  if (recorded_ != nullptr) recorded_->drives.push_back(timed);
  timed.turn += delay;
  if (recorded_ == nullptr && progress.label.time < forever) note_drive(progress, timed, entered);
  progress.trail.driven += drive.to - drive.from;
}

/// Adds a drive that the label has just made to the trail.
template <class Rule>
void RowSearch<Rule>::note_drive(Progress& progress, const Drive& drive, Seconds entered) {
  if constexpr (std::same_as<Rule, ExpectedRule>) {
    const Seconds usual = task_.estimator.note(progress.trail, drive, entered, progress.label.time);
    const Edge& edge = roads_.edges[drive.edge];
    // The hour slows all routes much alike, so a table with a budget does not search for that. A
    // measured excess is on some roads and not on others.
    const auto& least = task_.metric.bounds.base->least();
    if (task_.best_routes || !least ||
        (least->measured && !least->measured->on(edge.heading).empty()))
      return;
    const double pace = task_.context.model.speeds().pace(edge, drive.from, drive.to, *least);
    progress.trail.tally.drift_s +=
        static_cast<float>((usual - free_flow_time(edge, drive.to - drive.from) * pace).count());
  }
}

template <class Rule>
void RowSearch<Rule>::turn(Progress& progress, const Turn& turn, Metres to, bool ends) {
  if (progress.label.time == forever) return;
  const Seconds delay = task_.context.turn_delay(progress.label.edge, turn.to);
  progress.label = Moves::turn(rule_, progress.label, turn, delay);
  drive(progress, {turn.to, 0_m, to, turn.time()}, ends, delay);
}

template <class Rule>
SlotSums::Sum RowSearch<Rule>::sum_of_turn(const UnpackedShortcuts::Shortcut& shortcut,
                                           SlotSums::Slot slot) {
  const auto alone_from = [&](Seconds time) {
    Progress alone{{.time = time, .edge = shortcut.from}};
    turn(alone, shortcut.turn, shortcut.plain.length, false);
    return alone;
  };
  const Progress early = alone_from(slot.start);
  SlotSums::Sum sum{.time = early.label.time - slot.start, .tally = early.trail.tally};
  const Seconds later = slot.end - slot.start - 1.1 * sum.time;
  if (!early.label.run.section.valid() || later < Seconds(1)) return sum;
  const Progress late = alone_from(slot.start + later);
  const Seconds gain = late.label.time - early.label.time - later;
  sum.growth = static_cast<float>(gain / later);
  sum.time -= sum.growth * sum.time / 2;
  // A queue that holds a vehicle up as it enters would count once for each edge.
  sum.error_s = static_cast<float>(std::abs(gain.count()) / 4) + late.label.run.curve.knots[0];
  sum.tally.queues = late.trail.tally.queues;
  return sum;
}

/// Returns false if the shortcut must be driven part by part.
template <class Rule>
bool RowSearch<Rule>::pass_at_once(Progress& progress, UnpackedShortcuts::ShortcutId id) {
  const UnpackedShortcuts::Plain& plain = task_.shortcuts[id].plain;
  Label& label = progress.label;
  if (!plain.last.valid() || label.in_local_access) return false;
  const SlotSums::Sum* sum =
      sums_.pass(id, label.time, std::bind_front(&RowSearch::sum_of_turn, this));
  if (sum == nullptr) return false;
  label = {label.time, label.penalty + plain.penalty, plain.last};
  progress.trail.driven += plain.length;
  progress.trail.tally += sum->tally;
  return true;
}

template <class Rule>
void RowSearch<Rule>::pass(Progress& progress, UnpackedShortcuts::ShortcutId id) {
  constexpr Seconds same_time(1e-7);  // sums in another order differ in their last digits
  constexpr std::uint32_t worth_remembering = 8;
  const UnpackedShortcuts::Shortcut& shortcut = task_.shortcuts[id];
  Label& label = progress.label;
  if (label.time == forever || (recorded_ == nullptr && pass_at_once(progress, id))) return;
  if (shortcut.is_turn()) {
    return turn(progress, shortcut.turn, roads_.edges[shortcut.turn.to].length(), false);
  }
  for (const UnpackedShortcuts::ShortcutId half : shortcut.halves)
    task_.shortcuts.prefetch_parts(half);
  if (shortcut.parts <= worth_remembering && !shortcut.choice.valid()) {
    for (const UnpackedShortcuts::ShortcutId half : shortcut.halves) pass(progress, half);
    return;
  }
  // Arcs from different vertices share their lower shortcuts.
  const Seconds entered = label.time;
  const std::uint32_t* known = after_shortcut_.find(id);
  if (recorded_ == nullptr && known != nullptr &&
      std::chrono::abs(traversals_[*known].entered - entered) < same_time) {
    progress = traversals_[*known].left;
    return;
  }
  const Weight cost = to_weight(Seconds(label.cost()) - start_);
  for (const UnpackedShortcuts::ShortcutId half : task_.shortcuts.halves(shortcut, cost))
    pass(progress, half);
  if (recorded_ != nullptr) return;
  after_shortcut_.set(id, static_cast<std::uint32_t>(traversals_.size()));
  traversals_.push_back({entered, progress});
}

template <class Rule>
auto RowSearch<Rule>::set_out(const Position& position, Metres to, bool ends) -> Progress {
  Progress progress{moves_.depart({.time = start_}, *from_, position)};
  progress.trail.first_edge = roads_.edge_of(position.heading);
  drive(progress, {progress.trail.first_edge, position.offset, to}, ends);
  return progress;
}

template <class Rule>
UnpackedShortcuts::ShortcutId RowSearch<Rule>::shortcut_between(Rphast::Vertex from,
                                                                Rphast::Vertex to) {
  auto& [known_from, shortcut] = last_arcs_[to];
  if (std::exchange(known_from, from) != from) {
    shortcut = task_.shortcuts.between(rphast_.rank(from), rphast_.rank(to));
    after_shortcut_.grow(task_.shortcuts.size());
  }
  return shortcut;
}

/// The result is valid until the next traversal is noted.
template <class Rule>
auto RowSearch<Rule>::reach(Rphast::Vertex vertex) -> const Progress& {
  const std::uint32_t* known = at_vertex_.find(vertex);
  if (known != nullptr && recorded_ == nullptr) return traversals_[*known].left;
  Progress progress;
  if (const Rphast::Vertex previous = rphast_.previous(vertex, lane_); previous.valid()) {
    const UnpackedShortcuts::ShortcutId shortcut = shortcut_between(previous, vertex);
    task_.shortcuts.prefetch(shortcut);
    progress = reach(previous);
    pass(progress, shortcut);
  } else {
    const Edge& edge =
        roads_.edges[task_.metric.bounds.base->shortcuts().edge(rphast_.rank(vertex))];
    progress = set_out(*find_position(from_->departures, edge.heading), edge.length(), false);
  }
  at_vertex_.set(vertex, static_cast<std::uint32_t>(traversals_.size()));
  return traversals_.emplace_back(Traversal{forever, progress}).left;
}

template <class Rule>
auto RowSearch<Rule>::along_hierarchy(const Destination& to, double& least) -> Progress {
  const auto bound = [&](const Destination::Approach& approach) {
    return rphast_.cost(approach.vertex, lane_) + approach.target.remaining;
  };
  const auto approach = std::ranges::min_element(to.approaches, {}, bound);
  if (approach == to.approaches.end() || bound(*approach) >= no_way) return {};
  least = start_.count() + 1e-3 * bound(*approach);
  Progress progress = reach(approach->vertex);
  turn(progress, *approach->turn, approach->offset, true);
  return progress;
}

template <class Rule>
auto RowSearch<Rule>::arrive(std::size_t column, double& least) -> Progress {
  const Destination& to = destinations_[column];
  other_routes_[column].clear();
  Progress best = along_hierarchy(to, least);
  for (const Position& position : from_->departures) {
    const Position* arrival = find_position(to.waypoint->arrivals, position.heading);
    if (arrival == nullptr || arrival->offset < position.offset) continue;
    const Progress direct = set_out(position, arrival->offset, true);
    if (direct.label.cost() >= best.label.cost()) continue;
    best = direct;
    other_routes_[column] = {direct.label.edge};
  }
  return best;
}

template <class Rule>
auto RowSearch<Rule>::retrace(std::span<const EdgeId> edges, const Waypoint& to) -> Progress {
  const auto end_of = [&](std::size_t i) {
    const Edge& edge = roads_.edges[edges[i]];
    return i + 1 < edges.size() ? edge.length() : find_position(to.arrivals, edge.heading)->offset;
  };
  Progress progress = set_out(*find_position(from_->departures, roads_.edges[edges[0]].heading),
                              end_of(0), edges.size() == 1);
  for (std::size_t i = 1; i < edges.size(); ++i) {
    turn(progress, *std::ranges::find(roads_.turns[edges[i - 1]], edges[i], &Turn::to), end_of(i),
         i + 1 == edges.size());
  }
  return progress;
}

template <class Rule>
void RowSearch<Rule>::improve(std::span<const Doubtful> doubtful) {
  std::vector<LegSearch::Goal> goals;
  for (const auto& [column, limit] : doubtful) {
    goals.push_back({destinations_[column].waypoint, limit});
  }
  task_.single.run_to_each(
      task_.context, *from_, goals, rule_, [&](std::size_t goal, std::span<const EdgeId> edges) {
        other_routes_[doubtful[goal].column].assign(edges.begin(), edges.end());
        arrivals_[doubtful[goal].column] = retrace(edges, *goals[goal].to);
      });
}

template class RowSearch<FreeFlowRule>;
template class RowSearch<LiveRule>;
template class RowSearch<ExpectedRule>;

}  // namespace edsger::routing
