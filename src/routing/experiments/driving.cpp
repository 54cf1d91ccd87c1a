#include "src/routing/experiments/driving.hpp"

#include "src/routing/experiments/sampled_rule.hpp"

namespace edsger::routing {
namespace {

using graph::Edge;
using traffic::Simulator;

bool reaches_network(const Edge& edge) {
  return (edge.flags & Edge::reaches_network) != 0;
}

/// Whether there is a choice at the end of an edge. Inside a turn restriction of several ways
/// there is none, since a new query would not know where the vehicle came from.
bool is_junction(const graph::RoadGraph& roads, graph::EdgeId edge, const Drive& last) {
  const bool dead_ends_matter = !reaches_network(roads.edges[last.edge]);
  const auto is_option = [&](const graph::Turn& turn) {
    return dead_ends_matter || reaches_network(roads.edges[turn.to]);
  };
  return edge < roads.first_copy() && std::ranges::count_if(roads.turns[edge], is_option) > 1;
}

}  // namespace

RandomTrips::RandomTrips(const graph::RoadGraph& roads) : roads_(roads) {
  std::array<std::vector<graph::Heading>, 3> by_merit;
  for (const Edge& edge : roads.edges.first(roads.first_copy().index())) {
    const bool on_network = reaches_network(edge) && (edge.flags & Edge::reached_from_network) != 0;
    by_merit[on_network ? 1 + static_cast<int>(edge.section.valid()) : 0].push_back(edge.heading);
  }
  headings_ = by_merit[2].empty() ? by_merit[by_merit[1].empty() ? 0 : 1] : by_merit[2];
}

Ends RandomTrips::draw(markov::Random& random) const {
  const graph::Heading first = headings_[random() % headings_.size()];
  const graph::Heading last = headings_[random() % headings_.size()];
  return {{{.departures = {{first, 0_m}}}, {.arrivals = {{last, roads_.length(last.link())}}}}};
}

Seconds drive_trip(Simulator& simulator, Ends ends, Instant departure, std::vector<Drive> plan,
                   const Replan& replan) {
  constexpr int most_junctions = 100'000;  // a trip with more is driving in circles
  if (plan.empty()) return Seconds(0);
  const graph::RoadGraph& roads = simulator.model().roads();
  traffic::Vehicle vehicle = vehicle_at(simulator, plan.front(), departure);
  int junctions = 0;
  for (std::size_t next = 0; next < plan.size();) {
    const Drive done = plan[next++];
    advance(simulator, vehicle, done);
    if (vehicle.time == never || junctions > most_junctions) return forever;
    if (!replan || next == plan.size() || !is_junction(roads, done.edge, plan.back())) continue;
    ++junctions;
    // The new plan starts with what is left of this edge, which is nothing.
    ends[0] = {.departures = {{roads.edges[done.edge].heading, done.to}}};
    if (replan(ends, vehicle.time, plan)) next = 1;
  }
  simulator.park(vehicle);
  return vehicle.time - departure;
}

Seconds best_in_hindsight(LegSearch& search, Simulator& simulator, const Ends& ends,
                          Instant departure) {
  SampledRule rule{simulator, departure};
  const Query query{.now = departure};
  Label label;
  const auto leg = search.run(
      {{simulator.model(), simulator.incidents(), {}, query}, ends[0], ends[1]}, rule, label);
  if (leg && simulator.model().speeds().has_curves())
    return drive_trip(simulator, ends, departure, leg->drives, {});
  return leg ? leg->duration : forever;
}

}  // namespace edsger::routing
