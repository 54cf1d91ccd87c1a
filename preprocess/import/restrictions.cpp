#include "preprocess/import/restrictions.hpp"

#include "edsger/graph/trace.hpp"

namespace edsger::preprocess {
namespace {

using namespace graph;
using Path = std::vector<Heading>;

/// A way into a junction, and the ways out of it that a restriction names.
struct Movement {
  Path approach;
  Path exits;
};

class Resolver {
 public:
  explicit Resolver(const RoadGraph& roads) : roads_(roads) {}

  /// Returns why the restriction was dropped, or nothing.
  std::optional<std::string> add(const OsmRestriction& restriction) {
    if (restriction.from.empty() || restriction.to.empty() ||
        (!restriction.via_node && restriction.via_ways.empty())) {
      return "members missing";
    }
    const auto known = [&](OsmWayId way) { return roads_.find_way(way).valid(); };
    if (std::ranges::none_of(restriction.from, known) ||
        std::ranges::none_of(restriction.to, known) ||
        !std::ranges::all_of(restriction.via_ways, known)) {
      return "on a way that is not in the graph";
    }
    bool applied = false;
    for (const OsmWayId from : restriction.from) {
      if (!known(from)) continue;
      for (const Movement& movement : movements(roads_.find_way(from), restriction)) {
        add_bans(movement, restriction);
        applied = true;
      }
    }
    if (applied) return std::nullopt;
    return "its members cannot be driven in that order";
  }

  TurnRules finish() { return std::move(rules_); }

 private:
  OsmNodeId osm_head(Heading heading) const {
    const auto nodes = roads_.osm_nodes(heading.link());
    return heading.backward() ? nodes.front() : nodes.back();
  }

  /// The paths from the end of the `from` way to the end of the last `via` member.
  std::vector<Path> approaches(WayId from, const OsmRestriction& restriction) const {
    std::vector<Path> paths;
    for (const bool backward : {false, true}) {
      for (const Stretch& stretch : trace_way(roads_, from, backward)) {
        if (!restriction.via_ways.empty() || osm_head(stretch.heading) == *restriction.via_node) {
          paths.push_back({stretch.heading});
        }
      }
    }
    // The members should be in order. Trying each that is left also reads those that are not.
    std::erase_if(paths, [&](Path& path) { return !extend(path, restriction.via_ways); });
    return paths;
  }

  bool extend(Path& path, std::vector<OsmWayId> via_ways) const {
    while (!via_ways.empty()) {
      const auto next = std::ranges::find_if(
          via_ways, [&](OsmWayId way) { return follow(path, roads_.find_way(way)); });
      if (next == via_ways.end()) return false;
      via_ways.erase(next);
    }
    return true;
  }

  /// Adds the whole of a way to a path, if it starts where the path ends.
  bool follow(Path& path, WayId way) const {
    for (const bool backward : {false, true}) {
      const std::vector<Stretch> road = trace_way(roads_, way, backward);
      Path longer = path;
      for (const Stretch& stretch : road) {
        if (roads_.tail(stretch.heading) != roads_.head(longer.back())) break;
        longer.push_back(stretch.heading);
      }
      if (road.empty() || longer.size() < path.size() + road.size()) continue;
      path = std::move(longer);
      return true;
    }
    return false;
  }

  /// The headings that may be driven after this one.
  Path exits(Heading heading) const {
    Path found;
    for (const Heading exit : roads_.leaving[roads_.head(heading)]) {
      if (roads_.edge_of(exit).valid()) found.push_back(exit);
    }
    return found;
  }

  /// A way that runs through the junction should have been split there, and stands for two roads.
  /// The direction in the restriction's name then tells which of them is meant.
  std::vector<Movement> movements(WayId from, const OsmRestriction& restriction) const {
    std::vector<Movement> all;
    std::vector<Movement> fitting;
    for (const Path& approach : approaches(from, restriction)) {
      Path named = named_exits(approach, restriction);
      if (named.empty()) continue;
      all.push_back({approach, named});
      if (!restriction.angle) continue;
      const Degrees tolerance = *restriction.angle == 0_deg || restriction.u_turn ? 60_deg : 85_deg;
      std::erase_if(named, [&](Heading exit) {
        return angle_between(roads_.turn_angle(approach.front(), exit), *restriction.angle) >
               tolerance;
      });
      if (!named.empty()) fitting.push_back({approach, named});
    }
    return fitting.empty() || restriction.to.size() > 1 ? all : fitting;
  }

  Path named_exits(const Path& approach, const OsmRestriction& restriction) const {
    const Heading last = approach.back();
    const WayId last_way = roads_.links[last.link()].way;
    Path named = exits(last);
    std::erase_if(named, [&](Heading exit) {
      const WayId way = roads_.links[exit.link()].way;
      // A way that runs through the node is both `from` and `to`, for going on and for turning.
      if (way == last_way && restriction.u_turn != (exit == last.reversed())) return true;
      return std::ranges::count(restriction.to, roads_.ways[way].osm_id) == 0;
    });
    return named;
  }

  void add_bans(const Movement& movement, const OsmRestriction& restriction) {
    const auto& [approach, named] = movement;
    const Heading last = approach.back();
    if (!restriction.only) {
      for (const Heading exit : named) ban(approach, exit, restriction.timetable);
      return;
    }
    for (std::size_t length = 1; length <= approach.size(); ++length) {
      const auto so_far = std::span(approach).first(length);
      const auto allowed = length < approach.size() ? std::span(approach).subspan(length, 1)
                                                    : std::span<const Heading>(named);
      for (const Heading exit : exits(so_far.back())) {
        if (std::ranges::count(allowed, exit) == 0) ban(so_far, exit, restriction.timetable);
      }
    }
    if (named == Path{last.reversed()}) rules_.required_u_turns.push_back(roads_.edge_of(last));
  }

  void ban(std::span<const Heading> approach, Heading exit, TimetableId timetable) {
    EdgePath& path = rules_.banned.emplace_back(Ban{{}, timetable}).path;
    for (const Heading heading : approach) path.push_back(roads_.edge_of(heading));
    path.push_back(roads_.edge_of(exit));
  }

  const RoadGraph& roads_;
  TurnRules rules_;
};

}  // namespace

void add_timed_barriers(const Draft& draft, TurnRules& rules) {
  const RoadGraph roads = draft.view();
  for (const EdgeId from : roads.edges.ids()) {
    const Heading heading = roads.edges[from].heading;
    const TimetableId timetable = draft.node_uses[roads.head(heading)].timetable;
    if (timetable == TimetableId::none) continue;
    for (const Turn& turn : roads.turns[from]) {
      if (roads.edges[turn.to].heading == heading.reversed()) continue;
      rules.banned.push_back({{from, turn.to}, timetable});
    }
  }
}

TurnRules resolve_restrictions(const RoadGraph& roads, std::span<const OsmRestriction> restrictions,
                               Provenance& provenance) {
  Resolver resolver(roads);
  for (const OsmRestriction& restriction : restrictions) {
    if (const auto reason = resolver.add(restriction)) {
      ++provenance.dropped["restrictions"][*reason];
    } else {
      ++provenance.turn_restrictions;
    }
  }
  return resolver.finish();
}

}  // namespace edsger::preprocess
