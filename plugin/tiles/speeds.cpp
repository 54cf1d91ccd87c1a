#include <map>

#include "plugin/tiles/layers.hpp"

namespace edsger::plugin::tiles {
namespace {

using graph::Edge;
using graph::Heading;
using graph::RoadGraph;
using Entry = traffic::IncidentSet::Entry;

/// A stretch of an edge with one speed now.
struct SpeedRun {
  graph::Stretch stretch;
  Speed speed;
  const Entry* cause;  // the slowest incident on it, if any
  bool is_measured;

  void draw(const Scene& scene, std::vector<Line>& lines) const {
    std::vector<graph::Coordinate> line;
    scene.dataset.roads().append_shape(stretch, line);
    scene.tile.draw(line, lines);
  }
};

/// The measured pieces of an edge.
std::span<const traffic::MeasuredLayer::Piece> measured_on(const Scene& scene, const Edge& edge) {
  if (scene.speeds.measurements() == nullptr) return {};
  return scene.speeds.measurements()->on(edge.heading);
}

/// Whether a measurement bears on a part's speed.
bool has_measurement(const Scene& scene, const Edge& edge, const traffic::Part& part) {
  const double middle = (part.from + part.length() / 2).count();
  return std::ranges::any_of(measured_on(scene, edge), [&](const auto& piece) {
    return piece.from_m <= middle && middle < piece.to_m;
  });
}

/// Calls `visit(run)` for the longest runs that make up an edge.
template <class Visit>
void for_each_run(const Scene& scene, const Edge& edge, Visit&& visit) {
  std::optional<SpeedRun> open;
  const auto add = [&](const traffic::Part& part) {
    const auto [time, cause] = scene.speeds.time_of(edge, part, false);
    const Speed speed = part.length() / std::max(time, Seconds(1e-3));
    const bool is_measured = has_measurement(scene, edge, part);
    if (open && (open->cause != cause || open->is_measured != is_measured ||
                 std::abs((open->speed - speed).count()) > 1e-3)) {
      visit(*std::exchange(open, std::nullopt));
    }
    if (!open) open = {{edge.heading, part.from}, speed, cause, is_measured};
    open->stretch.to = part.to;
    return true;
  };
  scene.speeds.for_each_part(edge, 0_m, edge.length(), add);
  if (open) visit(*open);
}

/// Calls `visit(id)` for each direction that may be driven of the links near the tile.
template <class Visit>
void for_each_edge(const Scene& scene, Visit&& visit) {
  scene.dataset.snap_index().for_each_link_in(scene.tile.box(), [&](graph::LinkId link) {
    for (const graph::EdgeId id : scene.dataset.roads().links[link].edges) {
      if (id.valid()) visit(id);
    }
  });
}

std::int64_t whole(double value) {
  return std::llround(value);
}

double tenths(double value) {
  return std::round(value * 10) / 10;
}

std::int64_t whole_kmh(Speed speed) {
  return std::max<std::int64_t>(whole(in_kmh(speed)), speed > 0_kmh ? 1 : 0);  // 0 means closed
}

/// The measured stretches that are clearly slower than free flow, by their speed.
void write_measured(const Scene& scene, LayerWriter& layer) {
  constexpr double slow = 0.75;  // of free flow
  std::map<std::int64_t, std::vector<Line>, std::greater<>> by_speed;
  for_each_edge(scene, [&](graph::EdgeId id) {
    const Edge& edge = scene.dataset.roads().edges[id];
    if (measured_on(scene, edge).empty()) return;
    for_each_run(scene, edge, [&](const SpeedRun& run) {
      if (run.is_measured && run.cause == nullptr &&
          run.speed * Seconds(edge.free_flow) < edge.length() * slow)
        run.draw(scene, by_speed[whole_kmh(run.speed)]);
    });
  });
  for (const auto& [speed, lines] : by_speed) {
    layer.add(lines, {{"kind", std::string_view("measured")},
                      {"speed", speed},
                      {"spillback", false},
                      {"probability", 1.0}});
  }
}

}  // namespace

void write_traffic(const Scene& scene, LayerWriter& layer) {
  if (scene.speeds.measurements() != nullptr) write_measured(scene, layer);
  if (scene.incidents.all().empty()) return;
  struct Slowed {
    const traffic::Incident* incident;
    std::vector<Line> lines;
  };
  // By speed, id and spillback. The slowest come last, to lie on top.
  std::map<std::tuple<std::int64_t, std::string_view, bool>, Slowed, std::greater<>> features;
  for_each_edge(scene, [&](graph::EdgeId id) {
    const Edge& edge = scene.dataset.roads().edges[id];
    if (scene.incidents.on(edge.heading).empty()) return;
    for_each_run(scene, edge, [&](const SpeedRun& run) {
      if (run.cause == nullptr) return;
      const auto [incident, cover] = *run.cause;
      Slowed& slowed = features[{whole_kmh(run.speed), incident->report.id, cover->spillback}];
      slowed.incident = incident;
      run.draw(scene, slowed.lines);
    });
  });
  for (const auto& [key, slowed] : features) {
    const auto [speed, id, spillback] = key;
    const auto kind = static_cast<std::size_t>(slowed.incident->report.kind);
    const double probability = slowed.incident->lifetime.probability(scene.now);
    layer.add(slowed.lines, {{"incident", id},
                             {"kind", traffic::incident_kind_names.at(kind)},
                             {"speed", speed},
                             {"spillback", spillback},
                             {"probability", std::round(probability * 100) / 100}});
  }
}

void write_flow(const Scene& scene, LayerWriter& layer) {
  constexpr std::int64_t step = 5;  // percent
  // By speed, and whether it is measured. The slowest come last, to lie on top.
  std::map<std::tuple<std::int64_t, bool, graph::RoadClass>, std::vector<Line>, std::greater<>>
      alike;
  for_each_edge(scene, [&](graph::EdgeId id) {
    const Edge& edge = scene.dataset.roads().edges[id];
    if (scene.tile.zoom() < least_zoom_of(edge.road_class)) return;
    scene.speeds.for_each_part(edge, 0_m, edge.length(), [&](const traffic::Part& part) {
      const std::int64_t percent = step * whole(100 / scene.speeds.pace(edge, part) / step);
      SpeedRun{{edge.heading, part.from, part.to}}.draw(
          scene, alike[{percent, has_measurement(scene, edge, part), edge.road_class}]);
      return true;
    });
  });
  for (const auto& [key, lines] : alike) {
    const auto [percent, is_measured, road_class] = key;
    layer.add(lines, {{"percent", percent},
                      {"measured", is_measured},
                      {"class", graph::road_class_names.at(static_cast<std::size_t>(road_class))}});
  }
}

void write_speeds(const Scene& scene, LayerWriter& layer) {
  using namespace std::string_view_literals;
  constexpr auto in_network = Edge::reaches_network | Edge::reached_from_network;
  const RoadGraph& roads = scene.dataset.roads();
  for_each_edge(scene, [&](graph::EdgeId id) {
    const Edge& edge = roads.edges[id];
    for_each_run(scene, edge, [&](const SpeedRun& run) {
      if (run.speed == 0_kmh) return;  // as in OSRM, a closed road is left out
      std::vector<Line> lines;
      run.draw(scene, lines);
      const double duration = tenths((run.stretch.length() / run.speed).count());
      layer.add(lines, {{"speed", whole_kmh(run.speed)},
                        {"is_small", (edge.flags & in_network) != in_network},
                        {"datasource", run.cause != nullptr ? "incident"sv
                                       : run.is_measured    ? "measured"sv
                                                            : "profile"sv},
                        {"weight", duration},
                        {"duration", duration},
                        {"name", roads.name(edge.heading.link())},
                        {"rate", tenths(run.speed.count())},
                        {"is_startpoint", edge.road_class != graph::RoadClass::ferry}});
    });
  });
}

void write_turns(const Scene& scene, LayerWriter& layer) {
  const RoadGraph& roads = scene.dataset.roads();
  const graph::Box box = scene.tile.box();
  for_each_edge(scene, [&](graph::EdgeId id) {
    const Heading from = roads.edges[id].heading;
    const auto shape = roads.shape(from.link());
    const graph::Coordinate junction = from.backward() ? shape.front() : shape.back();
    if (box.nearest_to(junction) != junction) return;
    const Point point = scene.tile.point(junction);
    if (!Tile::holds(point)) return;
    const Degrees bearing = graph::turn_angle(0_deg, roads.exit_bearing(from));
    for (const graph::Turn& turn : roads.turns[id]) {
      const Degrees angle = roads.turn_angle(from, roads.edges[turn.to].heading);
      layer.add(point, {{"bearing_in", whole(bearing.count())},
                        {"turn_angle", whole(angle.count())},
                        {"cost", tenths(Seconds(turn.time()).count())},
                        {"weight", tenths(Seconds(turn.time() + turn.penalty()).count())}});
    }
  });
}

}  // namespace edsger::plugin::tiles
