#include "preprocess/import/turns.hpp"

#include <cmath>

namespace edsger::preprocess {
namespace {

using namespace graph;

/// Each value is the number of penalties for entering such a zone.
enum class Zone : std::uint8_t { open, destination, private_road };

class TurnBuilder {
 public:
  TurnBuilder(const Draft& draft, const VehicleProfile& vehicle, Timetables& timetables)
      : draft_(draft), roads_(draft.view()), vehicle_(vehicle), timetables_(timetables) {}

  void append_turns(EdgeId id, bool must_turn_round, std::vector<Turn>& turns) const {
    const Heading from = roads_.edges[id].heading;
    const NodeId node = roads_.head(from);
    const NodeUse& use = draft_.node_uses[node];
    bool leads_on = false;
    for (const Heading to : roads_.leaving[node]) {
      if (use.blocks || to == from.reversed() || !roads_.edge_of(to).valid()) continue;
      if (skips_roundabout(from, to)) continue;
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

  Zone zone_of(Heading heading) const {
    if ((edge(heading).flags & Edge::restricted) == 0) return Zone::open;
    const WayUse& use = draft_.way_uses[roads_.links[heading.link()].way];
    return use.directions.at(heading.backward() ? 1 : 0).is_private ? Zone::private_road
                                                                    : Zone::destination;
  }

  /// How many times a turn costs the penalty. Business in one kind of zone is no right to the
  /// other kind, and a private road is the last resort.
  int penalties(Heading from, Heading to) const {
    const NodeUse& node = draft_.node_uses[roads_.head(from)];
    const Zone before = zone_of(from);
    const Zone after = zone_of(to);
    const Zone gate = !node.restricted || to == from.reversed() ? Zone::open
                      : node.is_private                         ? Zone::private_road
                                                                : Zone::destination;
    return (after != before ? static_cast<int>(after) : 0) +
           (gate != before && gate != after ? static_cast<int>(gate) : 0);
  }

  /// Two roads may meet a roundabout at one node. To reach the one that lies upstream, as the other
  /// carriageway of its own road does, a vehicle must go round the island.
  bool skips_roundabout(Heading from, Heading to) const {
    const auto arms = roads_.leaving[roads_.head(from)];
    const auto on_ring = [&](Heading arm) {
      return (roads_.way_of(arm.link()).flags & Way::roundabout) != 0;
    };
    if (arms.size() < 4 || on_ring(from) || on_ring(to)) return false;
    std::optional<Degrees> onwards;
    std::optional<Degrees> upstream;
    for (const Heading arm : arms) {
      if (on_ring(arm))
        (roads_.edge_of(arm).valid() ? onwards : upstream) = roads_.turn_angle(from, arm);
    }
    if (!onwards || !upstream) return false;
    const Degrees angle = roads_.turn_angle(from, to);
    return *onwards > *upstream ? angle < *upstream : angle > *upstream;
  }

  /// For through traffic, at some times, or by its size.
  bool may_be_barred(Heading from, Heading to) const {
    const auto own = [&](TimetableId id) { return timetables_.for_own_vehicle(id); };
    const TimetableId next = own(edge(to).timetable);
    return penalties(from, to) > 0 ||
           own(draft_.node_uses[roads_.head(from)].timetable) != TimetableId::none ||
           (next != TimetableId::none && next != own(edge(from).timetable));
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
    if (use.control == Control::signal && use.faces[from.backward() ? 1 : 0])
      time += vehicle_.traffic_signals;
    if (use.gate && to != from.reversed()) time += vehicle_.gate;
    time = std::min(time, longest);
    const Seconds penalty =
        std::min(vehicle_.restricted_penalty * penalties(from, to), Seconds(UINT16_MAX));
    return {roads_.edge_of(to), static_cast<std::uint16_t>(std::lround(100 * time.count())),
            static_cast<std::uint16_t>(std::lround(penalty.count()))};
  }

  const Draft& draft_;
  RoadGraph roads_;
  const VehicleProfile& vehicle_;
  Timetables& timetables_;
};

}  // namespace

void add_turns(Draft& draft, const VehicleProfile& vehicle, const TurnRules& rules,
               Timetables& timetables) {
  IdVector<EdgeId, bool> must_turn_round(draft.roads.edges.size());
  for (const EdgeId edge : rules.required_u_turns) must_turn_round[edge] = true;
  const TurnBuilder builder(draft, vehicle, timetables);
  Lists<EdgeId, Turn>& turns = draft.roads.turns;
  for (const EdgeId edge : draft.roads.edges.ids()) {
    builder.append_turns(edge, must_turn_round[edge], turns.values);
    turns.end_list();
  }
}

}  // namespace edsger::preprocess
