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
RowSearch<Rule>::RowSearch(const Task& task, Rule& rule, LegSearch& single)
    : task_(task),
      rule_(rule),
      single_(single),
      roads_(task.context.dataset().roads()),
      moves_(task.context.moves()),
      start_(task.context.query.departs_in),
      errors_(task.context.query.now),
      sums_(task.shortcuts, slots_for(rule, task.context, task.tolerance == 0)),
      normal_(traffic::normal_quantile(task.confidence.value_or(0.5))),
      last_arcs_(task.rphast.size()) {}

template <class Rule>
void RowSearch<Rule>::run(std::span<const Row> rows) {
  while (!rows.empty()) {
    std::vector<std::vector<Rphast::Start>> starts(std::min(rows.size(), Rphast::lanes));
    for (std::size_t lane = 0; lane < starts.size(); ++lane) starts[lane] = starts_of(rows[lane]);
    task_.rphast.run(starts);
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
  constexpr double rounding = 0.02;        // seconds; the bounds are in whole milliseconds
  constexpr double largest_error = 0.006;  // of a duration
  const std::span<Pair* const> pairs = row.pairs;
  from_ = row.from;
  lane_ = lane;
  if constexpr (std::same_as<Rule, ExpectedRule>) rule_.forget_labels();
  errors_.clear();
  traversals_.clear();
  after_shortcut_.clear();
  at_vertex_.reset(task_.rphast.size());
  arrivals_.assign(pairs.size(), {});

  std::vector<Doubtful> doubtful;
  for (std::size_t column = 0; column < pairs.size(); ++column) {
    cancellation_point(column);
    if (!pairs[column]->wanted) continue;
    if (column + 2 < pairs.size()) {
      for (const auto& approach : task_.destinations[column + 2].approaches)
        task_.rphast.prefetch(approach.vertex);
    }
    const Destination& to = task_.destinations[column];
    double least = infinity;
    arrivals_[column] = arrive(to, least);
    const Label& found = arrivals_[column].label;
    if (found.time < forever) {
      // The hour slows all routes much alike, so a table with a tolerance does not search for that.
      const bool exact = task_.tolerance == 0;
      const Seconds forgiven = task_.tolerance * (found.time - start_) +
                               Seconds(exact ? 0 : arrivals_[column].tally.drift_s);
      const double limit = found.cost() - forgiven.count();
      const bool past_bounds = exact && found.cost() > task_.metric.bounds.until.count();
      if (limit > least + rounding || past_bounds) doubtful.push_back({column, limit});
    } else if (Label label{.time = start_}; least < infinity) {
      if (const auto leg = single_.run({task_.context, *from_, *to.waypoint}, rule_, label)) {
        std::vector<EdgeId> edges;
        for (const Drive& each : leg->drives) edges.push_back(each.edge);
        arrivals_[column] = retrace(edges, *to.waypoint);
      }
    }
  }
  if (!doubtful.empty()) improve(doubtful);

  for (std::size_t column = 0; column < pairs.size(); ++column) {
    const Progress& arrival = arrivals_[column];
    if (!std::exchange(pairs[column]->wanted, false) || arrival.label.time == forever) continue;
    pairs[column]->cell = cell_of(arrival);
    pairs[column]->uncertain =
        (task_.confidence && task_.tolerance == 0) ||
        errors_.error_bound(arrival.met) > largest_error * (arrival.label.time - start_);
  }
}

template <class Rule>
Table::Cell RowSearch<Rule>::cell_of(const Progress& arrival) {
  Seconds duration = arrival.label.time - start_;
  if constexpr (!std::same_as<Rule, FreeFlowRule>) {
    duration += task_.context.model.speeds().terminal_delay(
        arrival.first_edge, arrival.label.edge, arrival.driven, traffic::PathKind::planned);
  }
  if (!task_.confidence) return {duration, arrival.driven};
  RandomDelays delays = errors_.random_delays(arrival.met);
  delays += arrival.tally.queues;
  return {
      duration, arrival.driven,
      approximate_quantile(duration, arrival.tally.spread(), delays, *task_.confidence, normal_)};
}

template <class Rule>
void RowSearch<Rule>::drive(Progress& progress, const Drive& drive, bool ends) {
  if (!moves_.may_use(drive.edge)) progress = {};
  if (progress.label.time == forever) return;
  const Seconds entered = progress.label.time;
  progress.label = moves_.drive(rule_, progress.label, drive, ends);
  progress.driven += drive.to - drive.from;
  note_drive(progress, drive, entered);
}

/// Adds a drive that the label has just made to the tally and to the incidents that were met.
template <class Rule>
void RowSearch<Rule>::note_drive(Progress& progress, const Drive& drive, Seconds entered) {
  if constexpr (std::same_as<Rule, ExpectedRule>) {
    const traffic::Model& model = task_.context.model;
    const Edge& edge = roads_.edges[drive.edge];
    const Seconds free_flow = free_flow_time(edge, drive.to - drive.from);
    const auto usual_at = [&](traffic::Paces paces) {
      return free_flow * model.speeds().own_pace(edge, drive.from, drive.to, paces);
    };
    const traffic::Paces paces = rule_.speeds().at(entered).paces;
    const Seconds usual = usual_at(paces);
    if (const auto& least = task_.metric.bounds.base->least()) {
      // A measured excess is on some roads and not on others, so it is not forgiven.
      if (!least->measured || least->measured->on(edge.heading).empty())
        progress.tally.drift_s += static_cast<float>((usual - usual_at(*least)).count());
    }
    const Covers covers = task_.context.incidents.on(edge.heading);
    if (!covers.empty()) progress.met = errors_.add(progress.met, covers, drive, entered, usual);
    if (!task_.confidence) return;
    progress.tally.add(model.speeds().spread(edge, drive.from, drive.to, paces),
                       usual + drive.turn);
    if (!covers.empty() || !edge.section.valid() || model.sections().chain(edge.section) == nullptr)
      return;
    // All of the expected delay is put down to queues that fill the section.
    const Seconds delay = progress.label.time - entered -
                          free_flow * model.speeds().pace(edge, drive.from, drive.to, paces);
    const Seconds queue = model.sections().slowest_crossing(edge.section) -
                          Seconds(roads_.sections[edge.section].free_flow_s);
    if (Seconds(0) < delay && delay < queue && queue < forever)
      progress.tally.queues.add(delay / queue, delay, delay.count() * queue.count());
  }
}

template <class Rule>
void RowSearch<Rule>::turn(Progress& progress, const Turn& turn, Metres to, bool ends) {
  if (progress.label.time == forever) return;
  const Seconds delay = task_.context.turn_delay(progress.label.edge, turn.to);
  progress.label = Moves::turn(rule_, progress.label, turn, delay);
  drive(progress, {turn.to, 0_m, to, turn.time() + delay}, ends);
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
  SlotSums::Sum sum{.time = early.label.time - slot.start, .tally = early.tally};
  const Seconds later = slot.end - slot.start - 1.1 * sum.time;
  if (!early.label.run.section.valid() || later < Seconds(1)) return sum;
  const Progress late = alone_from(slot.start + later);
  const Seconds gain = late.label.time - early.label.time - later;
  sum.growth = static_cast<float>(gain / later);
  sum.time -= sum.growth * sum.time / 2;
  // A queue that holds a vehicle up as it enters would count once for each edge.
  sum.error_s = static_cast<float>(std::abs(gain.count()) / 4) + late.label.run.curve.knots[0];
  sum.tally.queues = late.tally.queues;
  return sum;
}

/// Returns false if the shortcut must be driven part by part.
template <class Rule>
bool RowSearch<Rule>::pass_at_once(Progress& progress, UnpackedShortcuts::ShortcutId id) {
  const UnpackedShortcuts::Plain& plain = task_.shortcuts[id].plain;
  Label& label = progress.label;
  if (!plain.last.valid() || label.in_local_access) return false;
  const Tally* tally = sums_.pass(id, label.time, std::bind_front(&RowSearch::sum_of_turn, this));
  if (tally == nullptr) return false;
  label = {label.time, label.penalty + plain.penalty, plain.last};
  progress.driven += plain.length;
  progress.tally += *tally;
  return true;
}

template <class Rule>
void RowSearch<Rule>::pass(Progress& progress, UnpackedShortcuts::ShortcutId id) {
  constexpr Seconds same_time(1e-7);  // sums in another order differ in their last digits
  constexpr std::uint32_t worth_remembering = 8;
  const UnpackedShortcuts::Shortcut& shortcut = task_.shortcuts[id];
  Label& label = progress.label;
  if (label.time == forever || pass_at_once(progress, id)) return;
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
  if (known != nullptr && std::chrono::abs(traversals_[*known].entered - entered) < same_time) {
    progress = traversals_[*known].left;
    return;
  }
  const Weight cost = to_weight(Seconds(label.cost()) - start_);
  for (const UnpackedShortcuts::ShortcutId half : task_.shortcuts.halves(shortcut, cost))
    pass(progress, half);
  after_shortcut_.set(id, static_cast<std::uint32_t>(traversals_.size()));
  traversals_.push_back({entered, progress});
}

template <class Rule>
auto RowSearch<Rule>::set_out(const Position& position, Metres to, bool ends) -> Progress {
  Progress progress{moves_.depart({.time = start_}, *from_, position)};
  progress.first_edge = roads_.edge_of(position.heading);
  drive(progress, {progress.first_edge, position.offset, to}, ends);
  return progress;
}

template <class Rule>
UnpackedShortcuts::ShortcutId RowSearch<Rule>::shortcut_between(Rphast::Vertex from,
                                                                Rphast::Vertex to) {
  auto& [known_from, shortcut] = last_arcs_[to];
  if (std::exchange(known_from, from) != from) {
    shortcut = task_.shortcuts.between(task_.rphast.rank(from), task_.rphast.rank(to));
    after_shortcut_.grow(task_.shortcuts.size());
  }
  return shortcut;
}

/// The result is valid until the next traversal is noted.
template <class Rule>
auto RowSearch<Rule>::reach(Rphast::Vertex vertex) -> const Progress& {
  if (const std::uint32_t* known = at_vertex_.find(vertex)) return traversals_[*known].left;
  const Rphast& rphast = task_.rphast;
  Progress progress;
  if (const Rphast::Vertex previous = rphast.previous(vertex, lane_); previous.valid()) {
    const UnpackedShortcuts::ShortcutId shortcut = shortcut_between(previous, vertex);
    task_.shortcuts.prefetch(shortcut);
    progress = reach(previous);
    pass(progress, shortcut);
  } else {
    const Edge& edge =
        roads_.edges[task_.metric.bounds.base->shortcuts().edge(rphast.rank(vertex))];
    progress = set_out(*find_position(from_->departures, edge.heading), edge.length(), false);
  }
  at_vertex_.set(vertex, static_cast<std::uint32_t>(traversals_.size()));
  return traversals_.emplace_back(Traversal{forever, progress}).left;
}

template <class Rule>
auto RowSearch<Rule>::arrive(const Destination& to, double& least) -> Progress {
  const Rphast& rphast = task_.rphast;
  const auto bound = [&](const Destination::Approach& approach) {
    return rphast.cost(approach.vertex, lane_) + approach.target.remaining;
  };
  Progress best;
  const auto approach = std::ranges::min_element(to.approaches, {}, bound);
  if (approach != to.approaches.end() && bound(*approach) < no_way) {
    least = start_.count() + 1e-3 * bound(*approach);
    best = reach(approach->vertex);
    turn(best, *approach->turn, approach->offset, true);
  }
  for (const Position& position : from_->departures) {
    const Position* arrival = find_position(to.waypoint->arrivals, position.heading);
    if (arrival == nullptr || arrival->offset < position.offset) continue;
    const Progress direct = set_out(position, arrival->offset, true);
    if (direct.label.cost() < best.label.cost()) best = direct;
  }
  return best;
}

template <class Rule>
auto RowSearch<Rule>::retrace(std::span<const EdgeId> edges, const Waypoint& to) -> Progress {
  Progress progress;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Edge& edge = roads_.edges[edges[i]];
    const bool ends = i + 1 == edges.size();
    const Metres end = ends ? find_position(to.arrivals, edge.heading)->offset : edge.length();
    if (i == 0) {
      progress = set_out(*find_position(from_->departures, edge.heading), end, ends);
    } else {
      turn(progress, *std::ranges::find(roads_.turns[edges[i - 1]], edges[i], &Turn::to), end,
           ends);
    }
  }
  return progress;
}

template <class Rule>
void RowSearch<Rule>::improve(std::span<const Doubtful> doubtful) {
  std::vector<LegSearch::Goal> goals;
  for (const auto& [column, limit] : doubtful) {
    goals.push_back({task_.destinations[column].waypoint, limit});
  }
  single_.run_to_each(task_.context, *from_, goals, rule_,
                      [&](std::size_t goal, std::span<const EdgeId> edges) {
                        arrivals_[doubtful[goal].column] = retrace(edges, *goals[goal].to);
                      });
}

template class RowSearch<FreeFlowRule>;
template class RowSearch<LiveRule>;
template class RowSearch<ExpectedRule>;

}  // namespace edsger::routing
