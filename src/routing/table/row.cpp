#include "src/routing/table/row.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {

using namespace graph;

Destination::Destination(const RoadGraph& roads, const traffic::BaseMetric& base,
                         const Matrix::End& to, UnpackedShortcuts& shortcuts)
    : end(&to) {
  for_each_approach(
      roads, base, to.waypoint, [&](auto target, const Turn& turn, const Position& arrival) {
        approaches.push_back({target, shortcuts.add({target.edge, turn, true, arrival.offset})});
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
      last_arcs_(rphast.size()) {
  reached_.reserve(rphast.size());
}

template <class Rule>
void RowSearch<Rule>::run(Matrix& matrix, std::span<const Matrix::End* const> rows) {
  for (const std::size_t row_count = rows.size(); !rows.empty();) {
    std::vector<std::vector<Rphast::Start>> starts(std::min(rows.size(), Rphast::lanes));
    for (std::size_t lane = 0; lane < starts.size(); ++lane)
      starts[lane] = starts_of(rows[lane]->waypoint);
    rphast_.run(starts);
    if (rows.size() == row_count) task_.sums.expect(row_count, last_arrival(starts.size()));
    for (std::size_t lane = 0; lane < starts.size(); ++lane) fill(matrix, *rows[lane], lane);
    rows = rows.subspan(starts.size());
  }
}

template <class Rule>
Seconds RowSearch<Rule>::last_arrival(std::size_t lanes) const {
  Weight latest = 0;
  for (const Destination& to : destinations_) {
    for (std::size_t lane = 0; lane < lanes && !to.approaches.empty(); ++lane) {
      const Weight cost = rphast_.cost(to.approaches.front().vertex, lane);
      if (cost < no_way) latest = std::max(latest, cost);
    }
  }
  return start_ + Milliseconds(latest);
}

template <class Rule>
std::vector<Rphast::Start> RowSearch<Rule>::starts_of(const Waypoint& from) {
  from_ = &from;
  std::vector<Rphast::Start> starts;
  for (const Position& position : from_->departures) {
    const EdgeId edge = roads_.edge_of(position.heading);
    const Progress first = set_out(position, roads_.edges[edge].length(), false);
    starts.push_back({edge, to_weight(Seconds(first.label.cost()) - start_)});
  }
  return starts;
}

template <class Rule>
void RowSearch<Rule>::fill(Matrix& matrix, const Matrix::End& row, std::size_t lane) {
  cancellation_point();
  from_ = &row.waypoint;
  lane_ = lane;
  if constexpr (std::same_as<Rule, ExpectedRule>) rule_.forget_labels();
  task_.estimator.clear();
  reached_.clear();
  traversals_.clear();
  after_shortcut_.clear();
  at_vertex_.reset(rphast_.size());

  std::vector<Open> open;
  for (std::size_t column = 0; column < destinations_.size(); ++column) {
    cancellation_point(column);
    Table::Cell* wanted = matrix.cell(row, *destinations_[column].end);
    if (wanted == nullptr) continue;
    if (column + 2 < destinations_.size()) {
      for (const auto& approach : destinations_[column + 2].approaches)
        rphast_.prefetch(approach.vertex);
    }
    double least = infinity;
    Open cell = arrive(column, least);
    if (const Progress& arrival = cell.arrival; arrival.label.time < forever) {
      const PathEstimate estimate = task_.estimator.estimate(arrival.trail, arrival.label);
      cell.limit = limit_for_better(arrival, estimate, least);
      if (cell.limit || needs_evaluation(estimate)) {
        open.push_back(std::move(cell));
      } else {
        *wanted = {estimate.mean, arrival.trail.driven, estimate.quantile};
      }
    } else if (Label label{.time = start_}; least < infinity) {
      const Waypoint& to = destinations_[column].end->waypoint;
      if (const auto leg = task_.single.run({task_.context, *from_, to}, rule_, label)) {
        for (const Drive& each : leg->drives) cell.edges.push_back(each.edge);
        cell.arrival = retrace(cell.edges, to);
        open.push_back(std::move(cell));
      }
    }
  }
  improve(open);
  for (const Open& cell : open) {
    if (cell.arrival.label.time < forever)
      *matrix.cell(row, *destinations_[cell.column].end) = cell_of(cell);
  }
}

/// A route is in doubt if it lies further above the least cost than the budget allows, and than the
/// bounds are known to lie below every route.
template <class Rule>
std::optional<double> RowSearch<Rule>::limit_for_better(const Progress& arrival,
                                                        const PathEstimate& estimate,
                                                        double least) const {
  constexpr double rounding = 0.02;  // seconds; the bounds are in whole milliseconds
  const double cost = arrival.label.cost();
  const double drift = std::max(0.0F, arrival.trail.tally.drift_s);
  if (task_.best_routes) {
    constexpr double tie = 1e-3;  // or the search would find the same route again
    const bool past_bounds = cost > task_.metric.bounds.until.count();
    if (cost - drift <= least + rounding && !past_bounds) return std::nullopt;
    return cost - tie;
  }
  if (!task_.context.has_many_streets()) {
    // Here a search can afford to find the routes that the hour slows less than others, too.
    const double slack = mean_budget / 2 * (arrival.label.time - start_).count();
    if (cost - slack - drift <= least + rounding) return std::nullopt;
    return cost - slack - std::min(drift, slack);
  }
  // The bounds take a vehicle in an incident to have come through all of it, and so to be later
  // than most are. That puts them below its delay by about this share.
  constexpr double unbounded_share = 0.1;
  const double limit =
      cost - drift - (estimate.spare + unbounded_share * estimate.by_incidents).count();
  return limit > least + rounding ? std::optional(limit) : std::nullopt;
}

template <class Rule>
bool RowSearch<Rule>::needs_evaluation(const PathEstimate& estimate) const {
  const bool has_law = std::same_as<Rule, ExpectedRule> && task_.context.query.assessed;
  return task_.paths_known || (has_law && (task_.exact || !estimate.stands));
}

template <class Rule>
Table::Cell RowSearch<Rule>::cell_of(const Open& open) {
  const auto& [column, arrival, limit, edges] = open;
  const PathEstimate estimate = task_.estimator.estimate(arrival.trail, arrival.label);
  const Table::Cell estimated{estimate.mean, arrival.trail.driven, estimate.quantile};
  if (!needs_evaluation(estimate)) return estimated;
  const Destination& to = destinations_[column];
  Leg leg{.duration = estimate.mean, .weight = estimate.mean + arrival.label.penalty};
  recorded_ = &leg;
  double least = 0;
  const Progress again =
      edges.empty() ? along_hierarchy(to, least) : retrace(edges, to.end->waypoint);
  recorded_ = nullptr;
  leg.distance = again.trail.driven;
  // A shortcut whose way depends on the time may now have led to a road that is shut.
  if (again.label.time == forever) return estimated;
  return task_.settle(*from_, to.end->waypoint, std::move(leg),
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
  if constexpr (std::same_as<Rule, LiveRule>) progress.trail.tally.drift_s += rounding_of_a_turn_s;
  if constexpr (std::same_as<Rule, ExpectedRule>) {
    const Seconds usual = task_.estimator.note(progress.trail, drive, entered, progress.label.time);
    if (const auto least =
            task_.prices.without_drift(roads_.edges[drive.edge], drive.from, drive.to))
      progress.trail.tally.drift_s += static_cast<float>((usual - *least).count());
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
void RowSearch<Rule>::pass(Progress& progress, UnpackedShortcuts::ShortcutId id) {
  constexpr Seconds same_time(1e-7);  // sums in another order differ in their last digits
  constexpr Weight worth_remembering = 20'000;
  Label& label = progress.label;
  if (label.time == forever || (recorded_ == nullptr && task_.sums.pass(id, label, progress.trail)))
    return;
  const UnpackedShortcuts::Shortcut& shortcut = task_.shortcuts.unpacked(id);
  if (shortcut.is_turn())
    return turn(progress, shortcut.drive.turn, shortcut.drive.to, shortcut.drive.ends);
  if (shortcut.weight < worth_remembering && !shortcut.choice.valid()) {
    for (const auto half : UnpackedShortcuts::Halves(shortcut.halves)) pass(progress, half);
    return;
  }
  // Arcs from different vertices share their lower shortcuts.
  const Seconds entered = label.time;
  after_shortcut_.grow(task_.shortcuts.size());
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
  if (std::exchange(known_from, from) != from)
    shortcut = task_.shortcuts.between(rphast_.rank(from), rphast_.rank(to));
  return shortcut;
}

/// While a route is recorded it is driven again from the start, and what was known is replaced.
template <class Rule>
auto RowSearch<Rule>::reach(Rphast::Vertex vertex) -> const Progress& {
  const std::uint32_t* known = at_vertex_.find(vertex);
  if (known != nullptr && recorded_ == nullptr) return reached_[*known];
  const auto note = [&](const Progress& progress) -> Progress& {
    if (known != nullptr) return reached_[*known] = progress;
    at_vertex_.set(vertex, static_cast<std::uint32_t>(reached_.size()));
    return reached_.emplace_back(progress);
  };
  const Rphast::Vertex previous = rphast_.previous(vertex, lane_);
  if (!previous.valid()) {
    const Edge& edge = roads_.edges[task_.shortcuts.edge_of(rphast_.rank(vertex))];
    return note(set_out(*find_position(from_->departures, edge.heading), edge.length(), false));
  }
  const UnpackedShortcuts::ShortcutId shortcut = shortcut_between(previous, vertex);
  task_.sums.prefetch(shortcut);
  Progress& progress = note(reach(previous));
  pass(progress, shortcut);
  return progress;
}

template <class Rule>
auto RowSearch<Rule>::along_hierarchy(const Destination& to, double& least) -> Progress {
  const auto bound = [&](const Destination::Approach& approach) {
    return rphast_.cost(approach.vertex, lane_) + approach.target.remaining;
  };
  const auto approach = std::ranges::min_element(to.approaches, {}, bound);
  if (approach == to.approaches.end() || bound(*approach) >= no_way) return {};
  least = (start_ - task_.metric.bounds.discount).count() + 1e-3 * bound(*approach);
  Progress progress = reach(approach->vertex);
  pass(progress, approach->last_turn);
  return progress;
}

template <class Rule>
auto RowSearch<Rule>::arrive(std::size_t column, double& least) -> Open {
  const Destination& to = destinations_[column];
  Open best{column, along_hierarchy(to, least)};
  for (const Position& position : from_->departures) {
    const Position* arrival = find_position(to.end->waypoint.arrivals, position.heading);
    if (arrival == nullptr || arrival->offset < position.offset) continue;
    const Progress direct = set_out(position, arrival->offset, true);
    if (direct.label.cost() >= best.arrival.label.cost()) continue;
    best.arrival = direct;
    best.edges = {direct.label.edge};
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
void RowSearch<Rule>::improve(std::span<Open> cells) {
  std::vector<LegSearch::Goal> goals;
  std::vector<Open*> doubtful;
  for (Open& cell : cells) {
    if (!cell.limit) continue;
    goals.push_back({&destinations_[cell.column].end->waypoint, *cell.limit});
    doubtful.push_back(&cell);
  }
  if (goals.empty()) return;
  const Seconds end(std::ranges::max(goals, {}, &LegSearch::Goal::limit).limit);
  const LowerBounds bounds = task_.best_routes || !task_.context.has_many_streets()
                                 ? LowerBounds::choose(task_.context, end)
                                 : task_.metric.bounds;
  task_.single.run_to_each(task_.context, bounds, *from_, goals, rule_,
                           [&](std::size_t goal, std::span<const EdgeId> edges) {
                             doubtful[goal]->edges.assign(edges.begin(), edges.end());
                             doubtful[goal]->arrival = retrace(edges, *goals[goal].to);
                           });
}

template class RowSearch<FreeFlowRule>;
template class RowSearch<LiveRule>;
template class RowSearch<ExpectedRule>;

}  // namespace edsger::routing
