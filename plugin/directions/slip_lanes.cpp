#include "plugin/directions/manoeuvre.hpp"

// A slip lane cuts the corner of a crossing, so it forms a small triangle with the main road and
// the road that crosses. A turn lane that is drawn as a way of its own does the same.

namespace edsger::plugin::directions {

using namespace graph;

namespace {

/// The nodes that a road reaches within some distance, going as straight as it can.
std::vector<NodeId> nodes_ahead(const RoadGraph& roads, Heading heading, Metres reach) {
  constexpr std::size_t most_links = 8;
  std::vector<NodeId> nodes;
  while ((reach -= roads.length(heading.link())) >= 0_m && nodes.size() < most_links) {
    nodes.push_back(roads.head(heading));
    const auto arms = roads.leaving[nodes.back()];
    const auto bend = [&](Heading next) { return size_of(roads.turn_angle(heading, next)); };
    const Heading next = std::ranges::min(arms, {}, bend);
    if (next == heading.reversed() || (arms.size() > 2 && bend(next) > 45_deg)) break;
    heading = next;
  }
  return nodes;
}

/// The last link of a one-way road before it meets another that is more than a driveway.
std::optional<Heading> last_link_of_lane(const RoadGraph& roads, Heading heading, Metres longest) {
  while ((longest -= roads.length(heading.link()) + 1_m) >= 0_m) {
    std::optional<Heading> next;
    for (const Heading arm : roads.leaving[roads.head(heading)]) {
      if (arm == heading.reversed() || Road(roads, arm.link()).is_service()) continue;
      if (next) return heading;
      next = arm;
    }
    if (!next || !roads.edge_of(*next).valid()) break;
    heading = *next;
  }
  return std::nullopt;
}

}  // namespace

std::optional<NodeId> end_of_slip_lane(const RoadGraph& roads, const Arm& branch, const Arm& main) {
  constexpr Metres longest_side = 150_m;  // of the triangle
  if (!branch.heading || !main.heading || !branch.leads_away || branch.leads_in ||
      branch.road.is_service())
    return std::nullopt;
  // A street with a name of its own is no lane of another.
  if (!branch.road.is_link() && !branch.road.name().empty() && !branch.road.is_same(main.road))
    return std::nullopt;
  const std::optional<Heading> last = last_link_of_lane(roads, *branch.heading, longest_side);
  if (!last) return std::nullopt;
  const NodeId end = roads.head(*last);
  const std::vector<NodeId> along_main = nodes_ahead(roads, *main.heading, longest_side);
  if (std::ranges::count(along_main, end) > 0) return std::nullopt;
  for (const Heading crossing : roads.leaving[end]) {
    if (crossing == last->reversed() || Road(roads, crossing.link()).on_ring()) continue;
    const std::vector<NodeId> nodes = nodes_ahead(roads, crossing, longest_side);
    if (std::ranges::find_first_of(nodes, along_main) != nodes.end()) return end;
  }
  return std::nullopt;
}

}  // namespace edsger::plugin::directions
