#include "src/routing/table/row.hpp"

namespace edsger::routing {

using namespace graph;

Destination::Destination(const RoadGraph& roads, const Waypoint& to) : waypoint(&to) {
  for_each_approach(roads, to, [&](auto target, const Turn& turn, const Position& arrival) {
    approaches.push_back({target, &turn, arrival.offset});
  });
}

template <class Rule>
RowSearch<Rule>::RowSearch(const Task& task, Rule& rule, LegSearch& single)
    : task_(task),
      rule_(rule),
      single_(single),
      roads_(task.context.dataset.roads()),
      moves_(task.context.dataset, task.context.incidents, task.context.query),
      start_(task.context.query.departs_in),
      meetings_(task.context.query.now) {}

template <class Rule>
void RowSearch<Rule>::run(std::span<const Row> rows) {
  while (!rows.empty()) {
    std::vector<std::vector<Sweep::Start>> starts(std::min(rows.size(), Sweep::lanes));
    for (std::size_t lane = 0; lane < starts.size(); ++lane) starts[lane] = starts_of(rows[lane]);
    task_.sweep.run(starts);
    for (std::size_t lane = 0; lane < starts.size(); ++lane) fill(rows[lane], lane);
    rows = rows.subspan(starts.size());
  }
}

template <class Rule>
std::vector<Sweep::Start> RowSearch<Rule>::starts_of(const Row& row) {
  from_ = row.from;
  std::vector<Sweep::Start> starts;
  for (const Position& position : from_->departures) {
    const EdgeId edge = roads_.edge_of(position.heading);
    const Progress first = set_out(position, roads_.edges[edge].length(), false);
    starts.push_back({edge, to_weight(Seconds(first.label.cost()) - start_)});
  }
  return starts;
}

template <class Rule>
void RowSearch<Rule>::fill(const Row& row, std::size_t lane) {
  constexpr double rounding = 0.02;      // seconds; the bounds are in whole milliseconds
  constexpr double least_doubt = 0.006;  // of a duration
  const std::span<Pair* const> pairs = row.pairs;
  from_ = row.from;
  lane_ = lane;
  if constexpr (std::same_as<Rule, ExpectedRule>) rule_.forget_labels();
  meetings_.clear();
  passages_.clear();
  passage_of_piece_.clear();
  passage_to_vertex_.reset(task_.sweep.size());
  arrivals_.assign(pairs.size(), {});

  std::vector<Doubtful> doubtful;
  for (std::size_t column = 0; column < pairs.size(); ++column) {
    if (!pairs[column]->wanted) continue;
    const Destination& to = task_.destinations[column];
    double least = infinity;
    arrivals_[column] = arrive(to, least);
    const Label& found = arrivals_[column].label;
    if (found.time < forever) {
      const double limit = found.cost() - task_.tolerance * (found.time - start_).count();
      if (limit > least + rounding) doubtful.push_back({column, limit});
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
    const auto& [label, driven, met] = arrivals_[column];
    if (!std::exchange(pairs[column]->wanted, false) || label.time == forever) continue;
    pairs[column]->cell = {label.time - start_, driven};
    pairs[column]->uncertain = meetings_.doubt(met) > least_doubt * (label.time - start_);
  }
}

template <class Rule>
void RowSearch<Rule>::drive(Progress& progress, const Drive& drive, bool ends) {
  if (!moves_.may_use(drive.edge)) progress = {};
  if (progress.label.time == forever) return;
  const Seconds entered = progress.label.time;
  progress.label = moves_.drive(rule_, progress.label, drive, ends);
  progress.driven += drive.to - drive.from;
  if constexpr (std::same_as<Rule, ExpectedRule>) {
    const Edge& edge = roads_.edges[drive.edge];
    if (const Covers covers = task_.context.incidents.on(edge.heading); !covers.empty()) {
      const Seconds free_flow = free_flow_time(edge, drive.to - drive.from);
      progress.met = meetings_.add(progress.met, covers, drive, entered, free_flow);
    }
  }
}

template <class Rule>
void RowSearch<Rule>::turn(Progress& progress, const Turn& turn, Metres to, bool ends) {
  progress.label = Moves::turn(rule_, progress.label, turn);
  drive(progress, {turn.to, 0_m, to}, ends);
}

template <class Rule>
void RowSearch<Rule>::pass(Progress& progress, Pieces::PieceId id) {
  constexpr Seconds same_time(1e-7);  // sums in another order differ in their last digits
  constexpr std::uint32_t worth_remembering = 8;
  const Pieces::Piece& piece = task_.pieces[id];
  Label& label = progress.label;
  if (label.time == forever) return;
  if (const auto& [time, penalty, length, last] = piece.plain; last.valid()) {
    label = {label.time + time, label.penalty + penalty, last};
    progress.driven += length;
    return;
  }
  if (piece.turn.to.valid()) {
    return turn(progress, piece.turn, roads_.edges[piece.turn.to].length(), false);
  }
  for (const Pieces::PieceId half : piece.halves) task_.pieces.prefetch(half);
  if (piece.parts <= worth_remembering && !piece.choice.valid()) {
    for (const Pieces::PieceId half : piece.halves) pass(progress, half);
    return;
  }
  // Arcs from different vertices share their lower pieces.
  const Seconds entered = label.time;
  const std::uint32_t* known = passage_of_piece_.find(id);
  if (known != nullptr && std::chrono::abs(passages_[*known].entered - entered) < same_time) {
    progress = passages_[*known].left;
    return;
  }
  const Weight cost = to_weight(Seconds(label.cost()) - start_);
  for (const Pieces::PieceId half : task_.pieces.halves(piece, cost)) pass(progress, half);
  passage_of_piece_.set(id, static_cast<std::uint32_t>(passages_.size()));
  passages_.push_back({entered, progress});
}

template <class Rule>
auto RowSearch<Rule>::set_out(const Position& position, Metres to, bool ends) -> Progress {
  Progress progress{moves_.depart({.time = start_}, *from_, position)};
  drive(progress, {roads_.edge_of(position.heading), position.offset, to}, ends);
  return progress;
}

template <class Rule>
auto RowSearch<Rule>::reach(Sweep::Vertex vertex) -> Progress {
  if (const std::uint32_t* known = passage_to_vertex_.find(vertex)) return passages_[*known].left;
  const Sweep& sweep = task_.sweep;
  Progress progress;
  if (const Sweep::Vertex previous = sweep.previous(vertex, lane_); previous.valid()) {
    const Pieces::PieceId piece = task_.pieces.between(sweep.rank(previous), sweep.rank(vertex));
    passage_of_piece_.grow(task_.pieces.size());
    progress = reach(previous);
    pass(progress, piece);
  } else {
    const Edge& edge = roads_.edges[task_.context.dataset.shortcuts().edge(sweep.rank(vertex))];
    progress = set_out(*find_position(from_->departures, edge.heading), edge.length(), false);
  }
  passage_to_vertex_.set(vertex, static_cast<std::uint32_t>(passages_.size()));
  passages_.push_back({forever, progress});
  return progress;
}

template <class Rule>
auto RowSearch<Rule>::arrive(const Destination& to, double& least) -> Progress {
  const Sweep& sweep = task_.sweep;
  const auto bound = [&](const Destination::Approach& approach) {
    return sweep.cost(sweep.vertex(approach.target.edge), lane_) + approach.target.remaining;
  };
  Progress best;
  const auto approach = std::ranges::min_element(to.approaches, {}, bound);
  if (approach != to.approaches.end() && bound(*approach) < no_way) {
    least = start_.count() + 1e-3 * bound(*approach);
    best = reach(sweep.vertex(approach->target.edge));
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
