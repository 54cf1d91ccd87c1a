#include <unordered_map>

#include "src/routing/corridor/corridor_search.hpp"

namespace edsger::routing {
namespace {

using namespace graph;

/// The trunk, with only the longest of the other path's excursions from it. The short ones are
/// mostly slip roads that a penalty made attractive.
EdgePath keep_longest_excursion(const RoadGraph& roads, const EdgePath& trunk,
                                const EdgePath& other) {
  std::unordered_map<EdgeId, std::size_t> on_trunk;
  for (std::size_t i = 0; i < trunk.size(); ++i) on_trunk[trunk[i]] = i;
  std::span<const EdgeId> longest;
  Metres longest_length;
  for (std::size_t first = 0, last = 0; first < other.size(); first = ++last) {
    Metres length;
    for (; last < other.size() && !on_trunk.contains(other[last]); ++last) {
      length += roads.edges[other[last]].length();
    }
    if (length <= longest_length) continue;
    longest_length = length;
    longest = std::span(other).subspan(first, last - first);
  }
  if (longest.empty()) return trunk;
  const EdgeId* after = longest.data() + longest.size();
  const std::size_t leaves = longest.data() == other.data() ? 0 : on_trunk[longest.data()[-1]] + 1;
  const std::size_t joins = after == other.data() + other.size() ? trunk.size() : on_trunk[*after];
  if (joins < leaves) return other;
  EdgePath path(trunk.data(), trunk.data() + leaves);
  path.insert(path.end(), longest.begin(), longest.end());
  path.insert(path.end(), trunk.data() + joins, trunk.data() + trunk.size());
  return path;
}

/// Keeps a search off minor roads in the middle of a trip. Most of its work would go to those, and
/// nobody wants a way through side streets.
class MinorRoadFilter {
 public:
  MinorRoadFilter(const RoadGraph& roads, Coordinate from, Coordinate to, const EdgePath& trunk)
      : roads_(roads), plane_(from), goal_(plane_.project(to)) {
    // Where the best route itself needs minor roads, as in the country, so may the others.
    for (const EdgeId id : trunk) {
      const Edge& edge = roads.edges[id];
      const Metres needed = from_the_ends(edge) * 1.5;
      if (!is_major(edge)) tertiary_reach_ = std::max(tertiary_reach_, needed);
      if (is_street(edge)) street_reach_ = std::max(street_reach_, needed);
    }
  }

  bool operator()(EdgeId id) const {
    const Edge& edge = roads_.edges[id];
    return is_major(edge) ||
           from_the_ends(edge) < (is_street(edge) ? street_reach_ : tertiary_reach_);
  }

 private:
  static bool is_major(const Edge& edge) {
    return edge.road_class < RoadClass::tertiary || edge.road_class == RoadClass::ferry;
  }
  static bool is_street(const Edge& edge) {
    return !is_major(edge) && edge.road_class > RoadClass::tertiary_link;
  }
  Metres from_the_ends(const Edge& edge) const {
    const Plane::Point at = plane_.project(roads_.shape(edge.heading.link()).front());
    const Plane::Point from_goal{at.east - goal_.east, at.north - goal_.north};
    return Metres(std::sqrt(std::min(at.square(), from_goal.square())));
  }

  const RoadGraph& roads_;
  Plane plane_;
  Plane::Point goal_;
  Metres tertiary_reach_ = 4000_m;
  Metres street_reach_ = 1000_m;
};

}  // namespace

/// Each search pays a penalty on the roads of the paths before it.
std::vector<EdgePath> CorridorSearch::far_paths(const Task& task, const EdgePath& trunk,
                                                std::size_t count, Seconds longest) {
  constexpr double penalty = 0.3;
  // Costs are divided by this, which weights the potential (weighted A*). A path may then be that
  // much dearer than the best, and the search is far smaller.
  constexpr double greed = 1.2;
  const Instant departure = task.query.now + task.query.departs_in;
  const auto price = [&](Vertex to, double cost) {
    if (!graph_.is_whole_edge(to)) return cost;
    Seconds delay(0);
    for (const auto& [incident, cover] : task.incidents.on(road(to).heading)) {
      if (cover->spillback || incident->lifetime.start > departure) continue;
      delay = std::max(
          delay, std::min(delay_if_there(*cover, cover->stretch.length(), Seconds(cost / 1000)),
                          incident->lifetime.expected_presence(departure, never)));
    }
    const std::uint32_t* uses = marks_.find(graph_.edge(to));
    return (cost * (1 + penalty * (uses != nullptr ? *uses : 0)) + 1000 * delay.count()) / greed;
  };
  const auto penalize = [&](const EdgePath& path) {
    for (const EdgeId edge : path)
      marks_.set(edge, 1 + (marks_.find(edge) ? *marks_.find(edge) : 0));
  };

  graph_.narrow(MinorRoadFilter(*roads_, task.from.snap.location, task.to.snap.location, trunk));
  std::vector<EdgePath> found;
  yen_.reset(graph_, 2 * task.options.labels, task.options.labels);
  clear_marks();
  penalize(trunk);
  while (found.size() < count) {
    const auto path = yen_.shortest({price, 1000 * (1 + penalty) * longest.count() / greed});
    if (!path) break;
    penalize(edges_in(*path));
    found.push_back(keep_longest_excursion(*roads_, trunk, edges_in(*path)));
  }
  return found;
}

}  // namespace edsger::routing
