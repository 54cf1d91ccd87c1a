#include "src/routing/reach/route_tree.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

RouteTree RouteTreeSearch::run(const traffic::Model& model, const traffic::Snapshot& snapshot,
                               const Query& query, const Waypoint& origin, Seconds limit) {
  const auto grow_by = [&](auto rule) { return grow(rule, model, snapshot, query, origin, limit); };
  pricing_.reset(model, snapshot, query.now);
  if (query.algorithm == Algorithm::free_flow) return grow_by(FreeFlowRule());
  if (query.algorithm == Algorithm::live) {
    return grow_by(LiveRule(model, *snapshot.incidents, pricing_, query.now));
  }
  return grow_by(ExpectedRule(model, *snapshot.incidents, pricing_));
}

template <class Rule>
RouteTree RouteTreeSearch::grow(Rule rule, const traffic::Model& model,
                                const traffic::Snapshot& snapshot, const Query& query,
                                const Waypoint& origin, Seconds limit) {
  const graph::RoadGraph& roads = model.roads();
  const SearchContext context{model, *snapshot.incidents, {}, query};
  const Moves moves = context.moves();
  const auto since_departure = [&](const Label& label) {
    return static_cast<float>((label.time - query.departs_in).count());
  };
  RouteTree tree;

  // Adds the pieces of an edge from an offset on, and offers the edges after it.
  const auto drive = [&](graph::EdgeId id, Metres offset, const Entering& start, auto& offer) {
    constexpr Metres piece_of_an_uneven_edge = 50_m;
    const graph::Edge& edge = roads.edges[id];
    const Metres length = edge.length() - offset;
    const bool even = snapshot.incidents->on(edge.heading).empty() &&
                      edge.timetable == graph::TimetableId::none &&
                      model.speeds().is_uniform(edge, pricing_.speeds.at(Seconds(0)).paces) &&
                      !(query.avoided && query.avoided->contains(edge.heading.link()));
    const int pieces = even ? 1 : 1 + static_cast<int>(length / piece_of_an_uneven_edge);
    Entering end = start;
    for (int piece = 1; piece <= pieces; ++piece) {
      const Metres from = offset + length * (piece - 1) / pieces;
      const Metres to = piece == pieces ? edge.length() : offset + length * piece / pieces;
      const float from_s = since_departure(end.label);
      end.label = moves.drive(rule, start.label, {id, offset, to}, false);
      if (end.label.time == forever) return;
      end.parent = tree.nodes.add({edge.heading, static_cast<float>(from.count()),
                                   static_cast<float>(to.count()), from_s,
                                   since_departure(end.label), end.parent});
      if (end.label.time - query.departs_in > limit) return;
    }
    for (const graph::Turn& turn : roads.turns[id]) {
      if (!moves.may_use(turn.to)) continue;
      offer(turn.to, [&] {
        return Entering{Moves::turn(rule, end.label, turn, context.turn_delay(id, turn.to)),
                        end.parent};
      });
    }
  };
  const auto set_out = [&](auto& offer) {
    for (const Position& position : origin.departures) {
      const Label label = moves.depart({.time = query.departs_in}, origin, position);
      drive(roads.edge_of(position.heading), position.offset, {label}, offer);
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
