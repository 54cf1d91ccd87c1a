#include "edsger/graph/road_graph.hpp"

namespace edsger::graph {
namespace {

RoadArrays<Mapped> view_of(const RoadArrays<Owned>& arrays) {
  RoadArrays<Mapped> view;
  for_each_road_array(PointAt{}, view, arrays);
  return view;
}

/// A link's points in the order of a heading.
class Shape {
 public:
  Shape(const RoadGraph& roads, Heading heading)
      : points_(roads.shape(heading.link())), backward_(heading.backward()) {}

  std::size_t size() const { return points_.size(); }
  Coordinate operator[](std::size_t i) const { return points_[backward_ ? size() - 1 - i : i]; }

 private:
  std::span<const Coordinate> points_;
  bool backward_;
};

}  // namespace

RoadGraph::RoadGraph(const RoadArrays<Owned>& arrays) : RoadGraph(view_of(arrays)) {}

RoadGraph::RoadGraph(const RoadArrays<Mapped>& arrays) : RoadArrays(arrays) {
  const auto original = [&](const Edge& edge) { return &edges[edge_of(edge.heading)] == &edge; };
  first_copy_ = EdgeId(
      static_cast<std::size_t>(std::ranges::partition_point(edges, original) - edges.begin()));
}

void RoadGraph::append_shape(const Stretch& stretch, std::vector<Coordinate>& line) const {
  const auto append = [&line](Coordinate point) {
    if (line.empty() || line.back() != point) line.push_back(point);
  };
  const Shape shape(*this, stretch.heading);
  const bool to_the_end = stretch.to >= length(stretch.heading.link());
  if (stretch.from <= 0_m && to_the_end) {
    append(shape[0]);
    for (std::size_t i = 1; i < shape.size(); ++i) line.push_back(shape[i]);
    return;
  }
  Metres start;
  for (std::size_t i = 1; i < shape.size() && start <= stretch.to; ++i) {
    const Metres segment = distance(shape[i - 1], shape[i]);
    const auto at = [&](Metres offset) {
      return interpolate(shape[i - 1], shape[i], std::clamp((offset - start) / segment, 0.0, 1.0));
    };
    if (segment > 0_m && start + segment >= stretch.from) {
      if (start <= stretch.from) append(at(stretch.from));
      append(at(stretch.to));
    } else if (segment == 0_m && start > stretch.from && start < stretch.to) {
      line.push_back(shape[i]);  // two nodes in one place
    }
    start += segment;
  }
  if (to_the_end) append(shape[shape.size() - 1]);
}

Degrees RoadGraph::entry_bearing(Heading heading) const {
  constexpr Metres look_ahead = 10_m;
  const Shape shape(*this, heading);
  const Plane plane(shape[0]);
  std::size_t i = 1;
  while (i + 1 < shape.size() && plane.project(shape[i]).length() < look_ahead) ++i;
  return plane.project(shape[i]).bearing();
}

Degrees RoadGraph::exit_bearing(Heading heading) const {
  const Degrees back = entry_bearing(heading.reversed());
  return back < 180_deg ? back + 180_deg : back - 180_deg;
}

std::string_view RoadGraph::sign(LinkId link, Sign which) const {
  if (which > Sign::exits && (way_of(link).flags & Way::more_signs) == 0) return {};
  std::string_view words = &text[way_of(link).signs];
  for (int i = 0; i < static_cast<int>(which); ++i) words = words.data() + words.size() + 1;
  return words;
}

WayId RoadGraph::find_way(OsmWayId osm_id) const {
  const auto found = std::ranges::lower_bound(ways, osm_id, {}, &Way::osm_id);
  if (found == ways.end() || found->osm_id != osm_id) return {};
  return WayId(static_cast<std::size_t>(found - ways.begin()));
}

}  // namespace edsger::graph
