#include <queue>
#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/graph/trace.hpp"
#include "src/base/cancellation_point.hpp"

// Viterbi's algorithm: each point of the line has a few places on the road, and the match is the
// sequence of places that lies nearest to the points and has the least detour between them.

namespace edsger::graph {
namespace {

constexpr std::size_t places_per_point = 12;
/// A metre between a point and its place counts as much as this many metres of detour.
constexpr double distance_weight = 10;
/// Points closer than this to the one before add noise, and no information.
constexpr Metres least_spacing = 30_m;

struct Place {
  Heading heading;
  Metres offset;
  Metres cost;  // of the best sequence that ends here
  std::size_t previous = 0;
  std::vector<Stretch> road;  // from the previous place
};

std::vector<Coordinate> thin_out(std::span<const Coordinate> line) {
  std::vector<Coordinate> kept{line.front()};
  for (const Coordinate point : line.subspan(1, line.size() - 2)) {
    if (std::min(distance(kept.back(), point), distance(point, line.back())) >= least_spacing) {
      kept.push_back(point);
    }
  }
  kept.push_back(line.back());
  return kept;
}

std::vector<Place> places_near(const Dataset& dataset, Coordinate point, Metres radius) {
  const RoadGraph& roads = dataset.roads();
  std::vector<Place> places;
  dataset.snap_index().for_each_link_near(point, radius, [&](const Snap& snap) {
    for (const Heading heading : {Heading(snap.link, false), Heading(snap.link, true)}) {
      if (roads.edge_of(heading).valid()) {
        places.push_back(
            {heading, snap.offset_of(heading, roads), snap.distance * distance_weight});
      }
    }
    return places.size() < places_per_point;
  });
  if (places.empty()) {
    throw Error(fmt::format("no road within {} m of [{}, {}]; longitude comes first",
                            radius.count(), point.lon(), point.lat()));
  }
  return places;
}

/// A* by length, from a set of places that each start at their own cost to those near a point.
class Reach {
 public:
  Reach(const RoadGraph& roads, std::span<const Place> starts, std::span<const Place> ends,
        Coordinate point, Metres radius, Metres limit)
      : roads_(roads), starts_(starts) {
    // A place that is this much worse than another stays so, whatever follows.
    const Metres hopeless = 1_km + radius * distance_weight;
    const Plane plane(point);
    using Item = std::tuple<Metres, Metres, Heading>;  // with and without what must remain
    std::priority_queue<Item, std::vector<Item>, std::greater<>> queue;
    const auto leave = [&](Heading heading, Entry next) {
      const auto shape = roads.shape(heading.link());
      const Plane::Point node = plane.project(heading.backward() ? shape.front() : shape.back());
      const Metres remaining = std::max(0_m, node.length() * 0.99 - radius);
      if (next.driven + remaining > limit) return;
      // A line says where something lies and not how to drive, so banned turns do not matter.
      for (const Heading onto : roads.leaving[roads.head(heading)]) {
        if (!roads.edge_of(onto).valid()) continue;
        const auto [known, added] = entries_.try_emplace(onto, next);
        if (!added && cost(known->second) <= cost(next)) continue;
        known->second = next;
        queue.emplace(cost(next) + remaining, cost(next), onto);
      }
    };
    Metres best(infinity);
    const auto arrive = [&](Heading heading, Metres cost_at_start, Metres from) {
      const auto end = std::ranges::find(ends, heading, &Place::heading);
      if (end == ends.end() || end->offset < from) return;
      best = std::min(best, cost_at_start + end->offset - from + end->cost);
    };
    for (std::size_t i = 0; i < starts.size(); ++i) {
      const Place& start = starts[i];
      arrive(start.heading, start.cost, start.offset);
      leave(start.heading, {i, roads.length(start.heading.link()) - start.offset, std::nullopt});
    }
    while (!queue.empty() && std::get<0>(queue.top()) < best + hopeless) {
      cancellation_point();
      const auto [key, queued_at, heading] = queue.top();
      queue.pop();
      const Entry entry = entries_.at(heading);
      if (queued_at > cost(entry)) continue;
      if (entry.driven + roads.length(heading.link()) <= limit) arrive(heading, queued_at, 0_m);
      leave(heading, {entry.start, entry.driven + roads.length(heading.link()), heading});
    }
  }

  /// Gives a place its best predecessor. Returns false if none is within `limit`.
  bool connect(Place& place, Metres limit) const {
    Metres best(infinity);
    const auto entry = entries_.find(place.heading);
    if (entry != entries_.end() && entry->second.driven + place.offset <= limit) {
      best = cost(entry->second) + place.offset;
      place.previous = entry->second.start;
      place.road = road_to(place);
    }
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      const Place& start = starts_[i];
      const Metres ahead = place.offset - start.offset;
      if (start.heading != place.heading || ahead < 0_m || start.cost + ahead >= best) continue;
      best = start.cost + ahead;
      place.previous = i;
      place.road = {{place.heading, start.offset, place.offset}};
    }
    place.cost += best;
    return best < Metres(infinity);
  }

 private:
  /// How the start of a heading is reached.
  struct Entry {
    std::size_t start;
    Metres driven;
    std::optional<Heading> from;  // empty straight from the start's own link
  };

  Metres cost(const Entry& entry) const { return starts_[entry.start].cost + entry.driven; }

  std::vector<Stretch> road_to(const Place& place) const {
    std::vector<Stretch> road{{place.heading, 0_m, place.offset}};
    while (const auto from = entries_.at(road.back().heading).from) {
      road.push_back({*from, 0_m, roads_.length(from->link())});
    }
    const Place& start = starts_[place.previous];
    road.push_back({start.heading, start.offset, roads_.length(start.heading.link())});
    std::ranges::reverse(road);
    return road;
  }

  const RoadGraph& roads_;
  std::span<const Place> starts_;
  std::unordered_map<Heading, Entry> entries_;
};

/// Follows the best sequence back, and joins the pieces that lie on one link.
std::vector<Stretch> best_road(const std::vector<std::vector<Place>>& layers) {
  std::vector<Stretch> road;
  const Place* place = &*std::ranges::min_element(layers.back(), {}, &Place::cost);
  for (std::size_t layer = layers.size() - 1; layer > 0; --layer) {
    for (std::size_t i = place->road.size(); i-- > 0;) {
      const Stretch& piece = place->road[i];
      if (piece.length() <= 0_m) continue;
      if (!road.empty() && road.back().heading == piece.heading && road.back().from == piece.to) {
        road.back().from = piece.from;
      } else {
        road.push_back(piece);
      }
    }
    place = &layers[layer - 1][place->previous];
  }
  std::ranges::reverse(road);
  return road;
}

/// Throws Error if no road fits.
std::vector<Stretch> match(const Dataset& dataset, std::span<const Coordinate> points,
                           Metres radius) {
  std::vector<std::vector<Place>> layers{places_near(dataset, points.front(), radius)};
  for (std::size_t i = 1; i < points.size(); ++i) {
    // Room for a loop ramp, but not for going round the block against a one-way street.
    const Metres limit = distance(points[i - 1], points[i]) * 3 + 50_m;
    std::vector<Place> places = places_near(dataset, points[i], radius);
    const Reach reach(dataset.roads(), layers.back(), places, points[i], radius, limit);
    std::vector<Place> reached;
    for (Place& place : places) {
      if (reach.connect(place, limit)) reached.push_back(std::move(place));
    }
    if (reached.empty()) {
      throw Error(
          fmt::format("no road leads from [{}, {}] to [{}, {}]; give the points in driving "
                      "order, and more of them round a bend",
                      points[i - 1].lon(), points[i - 1].lat(), points[i].lon(), points[i].lat()));
    }
    layers.push_back(std::move(reached));
  }
  return best_road(layers);
}

/// A line that was drawn on this very map needs no search of the roads beside it. Empty for any
/// other.
std::vector<Stretch> match_exactly(const Dataset& dataset, std::span<const Coordinate> points,
                                   Metres length, Metres radius) {
  constexpr Metres rounding = 1_m;
  try {
    std::vector<Stretch> road = match(dataset, points, std::min(radius, rounding));
    for (const Stretch& stretch : road) length -= stretch.length();
    if (std::abs(length.count()) <= 2 * rounding.count()) return road;
  } catch (const Error&) {  // the wider search says what is wrong, if anything is
  }
  return {};
}

}  // namespace

std::span<const Coordinate> part_on_roads(const Dataset& dataset, std::span<const Coordinate> line,
                                          Metres radius) {
  constexpr Metres enough = 1_km;  // no other road keeps beside one for so long by chance
  const auto on_a_road = [&](Coordinate point) {
    return dataset.snap_index()
        .nearest(point, radius, [](const Snap&) { return true; })
        .has_value();
  };
  std::span<const Coordinate> part = line;
  while (!part.empty() && !on_a_road(part.front())) part = part.subspan(1);
  while (!part.empty() && !on_a_road(part.back())) part = part.first(part.size() - 1);
  if (part.size() < 2 || length_of(part) < std::min(enough, length_of(line) / 2)) {
    throw Error(fmt::format("no road within {} m of most of the line from [{}, {}]", radius.count(),
                            line.front().lon(), line.front().lat()));
  }
  return part;
}

std::vector<Stretch> trace_line(const Dataset& dataset, std::span<const Coordinate> line,
                                Metres radius) {
  if (line.size() < 2) throw Error("a line needs two points");
  const std::vector<Coordinate> points = thin_out(line);
  std::vector<Stretch> road = match_exactly(dataset, points, length_of(line), radius);
  if (road.empty()) road = match(dataset, points, radius);
  // A rounded end point may lie just past a junction, where it would block other roads too.
  const auto overshoot = [&](const Stretch& end) {
    return end.length() < std::min(2_m, dataset.roads().length(end.heading.link()));
  };
  if (road.size() > 1 && overshoot(road.back())) road.pop_back();
  if (road.size() > 1 && overshoot(road.front())) road.erase(road.begin());
  if (road.empty()) throw Error("the line does not run along a road in its driving direction");
  return road;
}

}  // namespace edsger::graph
