#include "src/routing/reach/outward_search.hpp"

#include <map>

#include "src/base/cancellation_point.hpp"
#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

/// What the trips to the nodes of a tree need, on average or with a confidence.
class OutwardSearch::TimesNeeded {
 public:
  TimesNeeded(const Evaluator::Task& task, Pricing& pricing, Evaluator& evaluator,
              const RouteTree& tree, std::optional<double> confidence)
      : estimator(task.model, task.snapshot, task.query, pricing, confidence),
        task_(task),
        evaluator_(evaluator),
        tree_(tree),
        confidence_(confidence) {}

  /// Is called for each node in turn, with its drive and the vehicle at its end.
  PathEstimate of(RouteTree::NodeId node, const Drive& drive, const Entering& end) {
    drives_.add(drive);
    PathEstimate estimate = estimator.estimate(end.trail, end.priced);
    if (estimate.stands || !task_.query.assessed) return estimate;
    const auto [known, is_new] = corrections_.try_emplace(
        TripKind::of(end.trail.met.index(), estimate.mean, end.trail.tally));
    if (is_new) {
      Leg leg;
      for (; node.valid(); node = tree_.nodes[node].parent) leg.drives.push_back(drives_[node]);
      std::ranges::reverse(leg.drives);
      const Outlook outlook = evaluator_.evaluate(task_, {&leg, 1});
      known->second = {outlook.mean - estimate.mean,
                       (confidence_ ? outlook.travel_time.quantile(*confidence_) : outlook.mean) -
                           estimate.quantile};
    }
    return {estimate.mean + known->second.mean, estimate.quantile + known->second.quantile};
  }

  Estimator estimator;

 private:
  Evaluator::Task task_;
  Evaluator& evaluator_;
  const RouteTree& tree_;
  std::optional<double> confidence_;
  IdVector<RouteTree::NodeId, Drive> drives_;
  std::map<TripKind, PathEstimate> corrections_;
};

RouteTree OutwardSearch::run(const traffic::Model& model, const traffic::Snapshot& snapshot,
                             const Query& query, const Waypoint& origin, Seconds limit,
                             std::optional<double> confidence) {
  pricing_.reset(model, snapshot, query.now);
  return with_rule(model, snapshot, query, pricing_, [&](auto rule) {
    return grow(rule, {model, snapshot, query, traffic::PathKind::planned, false}, origin, limit,
                confidence);
  });
}

template <class Rule>
RouteTree OutwardSearch::grow(Rule rule, const Evaluator::Task& task, const Waypoint& origin,
                              Seconds limit, std::optional<double> confidence) {
  const traffic::Model& model = task.model;
  const Query& query = task.query;
  const graph::RoadGraph& roads = model.roads();
  const SearchContext context = SearchContext::of(model, task.snapshot, query);
  const Moves moves = context.moves();
  // A confidence is the model's, whichever algorithm picks the roads.
  ExpectedRule expected(model, context.incidents, pricing_);
  const bool is_expected = std::same_as<Rule, ExpectedRule>;
  const bool prices_apart = confidence && !is_expected;
  RouteTree tree;
  TimesNeeded needed(task, pricing_, evaluator_, tree, confidence);

  // Adds the pieces of an edge from an offset on, and offers the edges after it.
  const auto drive = [&](graph::EdgeId id, Metres offset, const Entering& start, auto& offer) {
    const graph::Edge& edge = roads.edges[id];
    const Metres length = edge.length() - offset;
    const int pieces = count_pieces(context, pricing_, edge, length);
    Entering end = start;
    for (int piece = 1; piece <= pieces; ++piece) {
      const Metres from = offset + length * (piece - 1) / pieces;
      const Metres to = piece == pieces ? edge.length() : offset + length * piece / pieces;
      const Seconds entered = end.priced.time;
      end.label = moves.drive(rule, start.label, {id, offset, to}, false);
      end.priced =
          prices_apart ? moves.drive(expected, start.priced, {id, offset, to}, false) : end.label;
      if (end.label.time == forever || end.priced.time == forever) return;
      Drive own{id, from, to};
      if (piece == 1) own = moves.with_wait(start.label, {id, from, to, start.turn}, false);
      if (is_expected || prices_apart)
        needed.estimator.note(end.trail, own, entered, end.priced.time);
      end.trail.driven += to - from;
      end.parent = tree.nodes.add({edge.heading, static_cast<float>(from.count()),
                                   static_cast<float>(to.count()), end.needed_s, 0, end.parent});
      const PathEstimate estimate = needed.of(end.parent, own, end);
      RouteTree::Node& node = tree.nodes.back();
      end.needed_s = node.to_s = static_cast<float>(estimate.quantile.count());
      node.from_s = std::min(node.from_s, node.to_s);
      // The roads that a route takes go by its mean, whatever is asked of them.
      if (std::min(estimate.mean, estimate.quantile) > limit + RouteTree::overshoot) return;
    }
    for (const graph::Turn& turn : roads.turns[id]) {
      if (!moves.may_use(turn.to)) continue;
      offer(turn.to, [&] {
        Entering next = end;
        next.label = Moves::turn(rule, end.label, turn, context.turn_delay(id, turn.to));
        next.priced = prices_apart ? Moves::turn(expected, end.priced, turn,
                                                 model.speeds().turn_delay(id, turn.to))
                                   : next.label;
        next.turn = turn.time();
        const Seconds pause = next.priced.time - end.priced.time;
        next.needed_s += static_cast<float>(pause.count());
        next.trail.tally.spread.add(next.trail.tally.spread.mean(), pause - next.turn);
        return next;
      });
    }
  };
  const auto set_out = [&](auto& offer) {
    for (const Position& position : origin.departures) {
      const Label label = moves.depart({.time = query.departs_in}, origin, position);
      const graph::EdgeId edge = roads.edge_of(position.heading);
      drive(edge, position.offset, {label, label, {.first_edge = edge}}, offer);
    }
  };
  search_.run(
      roads.edges.size(), graph::EdgeId(), [](graph::EdgeId) { return 0.0; }, set_out,
      [&](graph::EdgeId id, const Entering& start, auto& offer) {
        cancellation_point(tree.nodes.size());
        drive(id, 0_m, start, offer);
      });
  return tree;
}

}  // namespace edsger::routing
