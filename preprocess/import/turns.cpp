#include "preprocess/import/turns.hpp"

#include <cmath>

namespace edsger::preprocess {
namespace {

using namespace graph;

class TurnBuilder {
 public:
  TurnBuilder(const Draft& draft, const VehicleProfile& vehicle)
      : draft_(draft), roads_(draft.view()), vehicle_(vehicle) {}

  void append_turns(EdgeId id, bool must_turn_round, std::vector<Turn>& turns) const {
    const Heading from = roads_.edges[id].heading;
    const NodeId node = roads_.head(from);
    const NodeUse& use = draft_.node_uses[node];
    bool leads_on = false;
    for (const Heading to : roads_.leaving[node]) {
      if (use.blocks || to == from.reversed() || !roads_.edge_of(to).valid()) continue;
      turns.push_back(make_turn(from, to, manoeuvre(from, to)));
      leads_on = leads_on || !may_be_barred(from, to);
    }
    if ((!leads_on || must_turn_round || use.turning_place) &&
        roads_.edge_of(from.reversed()).valid()) {
      turns.push_back(make_turn(from, from.reversed(), vehicle_.u_turn));
    }
  }

 private:
  const Edge& edge(Heading heading) const { return roads_.edges[roads_.edge_of(heading)]; }

  bool restricted(Heading heading) const { return (edge(heading).flags & Edge::restricted) != 0; }

  bool enters_restricted(Heading from, Heading to) const {
    const bool barrier = draft_.node_uses[roads_.head(from)].restricted && to != from.reversed();
    return !restricted(from) && (restricted(to) || barrier);
  }

  /// For through traffic, or at some times.
  bool may_be_barred(Heading from, Heading to) const {
    const TimetableId next = edge(to).timetable;
    return enters_restricted(from, to) ||
           draft_.node_uses[roads_.head(from)].timetable != TimetableId::none ||
           (next != TimetableId::none && next != edge(from).timetable);
  }

  Seconds manoeuvre(Heading from, Heading to) const {
    constexpr double straight_on = 20;  // degrees
    constexpr double crossing = 45;
    // Where only two links meet, the road goes on, however OSM cut it.
    if (roads_.leaving[roads_.head(from)].size() <= 2) return Seconds(0);
    const double to_the_right = roads_.turn_angle(from, to).count();
    if (std::abs(to_the_right) < straight_on) return Seconds(0);
    const bool keeps_left = (roads_.way_of(from.link()).flags & Way::keeps_left) != 0;
    const bool across = (keeps_left ? to_the_right : -to_the_right) > crossing &&
                        roads_.edge_of(from.reversed()).valid();
    return vehicle_.right_angle_turn * std::min(2.0, std::pow(to_the_right / 90, 2)) +
           (across ? vehicle_.across_traffic : Seconds(0));
  }

  Turn make_turn(Heading from, Heading to, Seconds time) const {
    constexpr Seconds longest(UINT16_MAX / 100.0);  // that a turn can hold
    const NodeUse& use = draft_.node_uses[roads_.head(from)];
    if (use.signals[from.backward() ? 1 : 0]) time += vehicle_.traffic_signals;
    if (use.gate && to != from.reversed()) time += vehicle_.gate;
    time = std::min(time, longest);
    const Seconds penalty = enters_restricted(from, to) ? vehicle_.restricted_penalty : Seconds(0);
    return {roads_.edge_of(to), static_cast<std::uint16_t>(std::lround(100 * time.count())),
            static_cast<std::uint16_t>(std::lround(penalty.count()))};
  }

  const Draft& draft_;
  RoadGraph roads_;
  const VehicleProfile& vehicle_;
};

}  // namespace

void add_turns(Draft& draft, const VehicleProfile& vehicle, const TurnRules& rules) {
  IdVector<EdgeId, bool> must_turn_round(draft.roads.edges.size());
  for (const EdgeId edge : rules.required_u_turns) must_turn_round[edge] = true;
  const TurnBuilder builder(draft, vehicle);
  Lists<EdgeId, Turn>& turns = draft.roads.turns;
  for (const EdgeId edge : draft.roads.edges.ids()) {
    builder.append_turns(edge, must_turn_round[edge], turns.values);
    turns.end_list();
  }
}

}  // namespace edsger::preprocess
