#include "edsger/graph/segments.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/graph/link_point.hpp"

namespace edsger::graph {
namespace {

/// A SegmentIndex would cost more to build: one scan finds a route's first node, and the rest
/// follow it.
std::optional<LinkPoint> find_node(const RoadGraph& roads, OsmNodeId node) {
  const auto point = static_cast<std::size_t>(std::ranges::find(roads.point_osm_ids, node) -
                                              roads.point_osm_ids.begin());
  if (point == roads.point_osm_ids.size()) return std::nullopt;
  return LinkPoint::at(roads, point);
}

/// Each way to leave a place, with the index of the place on that heading's link.
std::vector<std::pair<Heading, std::size_t>> ways_on(const RoadGraph& roads, LinkPoint place) {
  const auto last = [&](LinkId link) { return roads.shape(link).size() - 1; };
  if (place.index > 0 && place.index < last(place.link)) {
    return {{Heading(place.link, false), place.index}, {Heading(place.link, true), place.index}};
  }
  std::vector<std::pair<Heading, std::size_t>> ways;
  for (const Heading away : roads.leaving[roads.head(Heading(place.link, place.index == 0))]) {
    ways.emplace_back(away, away.backward() ? last(away.link()) : 0);
  }
  return ways;
}

[[noreturn]] void fail_between(const RoadGraph& roads, OsmNodeId from, OsmNodeId to) {
  const auto number = [](OsmNodeId node) { return static_cast<std::int64_t>(node); };
  for (const OsmNodeId node : {from, to}) {
    if (!find_node(roads, node))
      throw Error(fmt::format("node {} is on no road of this dataset", number(node)));
  }
  throw Error(fmt::format("no road may be driven straight from node {} to node {}", number(from),
                          number(to)));
}

}  // namespace

void append_segments(const RoadGraph& roads, const Stretch& stretch,
                     std::vector<Segment>& segments) {
  const auto shape = roads.shape(stretch.heading.link());
  const auto nodes = roads.osm_nodes(stretch.heading.link());
  const auto index = [&](std::size_t i) {
    return stretch.heading.backward() ? shape.size() - 1 - i : i;
  };
  const std::size_t first = segments.size();
  const bool whole = stretch.from <= 0_m && stretch.to >= roads.length(stretch.heading.link());
  Metres start;
  for (std::size_t i = 1; i < shape.size() && (whole || start < stretch.to); ++i) {
    const Coordinate from = shape[index(i - 1)];
    const Coordinate to = shape[index(i)];
    const Metres length = distance(from, to);
    const auto at = [&](Metres offset) {
      return interpolate(from, to, std::clamp((offset - start) / length, 0.0, 1.0));
    };
    if (whole || (length > 0_m ? at(stretch.from) != at(stretch.to) : start > stretch.from)) {
      const Metres begins = segments.size() == first ? stretch.from : segments.back().stretch.to;
      segments.push_back({{stretch.heading, begins, std::min(start + length, stretch.to)},
                          nodes[index(i - 1)],
                          nodes[index(i)]});
    }
    start += length;
  }
  if (segments.size() > first) segments.back().stretch.to = stretch.to;
}

std::vector<Stretch> trace_nodes(const RoadGraph& roads, std::span<const OsmNodeId> nodes) {
  std::vector<Stretch> road;
  std::optional<LinkPoint> place = nodes.empty() ? std::nullopt : find_node(roads, nodes.front());
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    if (nodes[i] == nodes[i - 1]) continue;
    if (!place) fail_between(roads, nodes[i - 1], nodes[i]);
    const auto ways = ways_on(roads, *place);
    const auto after = [](const auto& way) {
      return way.first.backward() ? way.second - 1 : way.second + 1;
    };
    const auto way = std::ranges::find_if(ways, [&](const auto& next) {
      return roads.edge_of(next.first).valid() &&
             roads.osm_nodes(next.first.link())[after(next)] == nodes[i];
    });
    if (way == ways.end()) fail_between(roads, nodes[i - 1], nodes[i]);
    const Heading heading = way->first;
    if (road.empty() || road.back().heading != heading || way->second != place->index) {
      road.push_back({heading, offset_of(roads, heading, way->second), 0_m});
    }
    place = {heading.link(), after(*way)};
    road.back().to = offset_of(roads, heading, place->index);
  }
  return road;
}

}  // namespace edsger::graph
