#include "plugin/dry_run/drawing.hpp"

#include <fmt/core.h>

#include "plugin/dry_run/words.hpp"
#include "plugin/tiles/joiner.hpp"
#include "plugin/tiles/layers.hpp"

namespace edsger::plugin::dry_run {

namespace {

using graph::Coordinate;
using graph::LinkId;
using Lines = std::vector<std::vector<Coordinate>>;
/// Points of a road that the map shows, by its name.
using Places = ByRoadName<std::vector<Coordinate>>;

constexpr double incident_width = 6;
constexpr double thinnest_flow = 1.3;
constexpr double widest_flow = 11;

Coordinate middle_of(std::span<const Coordinate> line) {
  return interpolate(line[(line.size() - 1) / 2], line[line.size() / 2], 0.5);
}

/// Tries the points from the road's middle outward.
bool label_road(Canvas& canvas, std::string_view name, std::vector<Coordinate> points,
                std::string_view style) {
  graph::Box extent;
  for (const Coordinate point : points) extent.add(point);
  const Coordinate centre = interpolate(extent.min, extent.max, 0.5);
  std::ranges::sort(points, {}, [&](Coordinate point) { return distance(point, centre); });
  return std::ranges::any_of(
      points, [&](Coordinate at) { return canvas.label(at, name, style, widest_flow / 2); });
}

/// Returns the major roads, for their labels.
Places draw_surroundings(Canvas& canvas, const graph::Dataset& dataset) {
  const graph::RoadGraph& roads = dataset.roads();
  std::map<graph::RoadClass, std::vector<LinkId>, std::greater<>> by_class;  // major ones on top
  Places named;
  dataset.snap_index().for_each_link_in(canvas.box(), [&](LinkId link) {
    const graph::RoadClass road_class = roads.any_edge(link).road_class;
    // With less detail than a tile has, the file stays small and the routes stand out.
    const double spare_zoom = canvas.zoom() - 1.5 - tiles::least_zoom_of(road_class);
    if (spare_zoom < 0) return;
    by_class[road_class].push_back(link);
    const Coordinate middle = middle_of(roads.shape(link));
    if (spare_zoom > 4 && has_name(roads, link) && canvas.shows(middle))
      named[road_name(roads, link)].push_back(middle);
  });
  for (const auto& [road_class, links] : by_class) {
    tiles::Joiner joiner(roads, links);
    Lines lines;
    for (const LinkId link : links) lines.push_back(joiner.take_line(link));
    const bool is_major = road_class <= graph::RoadClass::secondary_link;
    canvas.stroke(lines, is_major ? "major" : "minor",
                  road_class <= graph::RoadClass::trunk ? 1.8 : 1.1);
  }
  return named;
}

double busiest_flow(const DryRun& run) {
  return std::max(most_vehicles(run.usual_flows), most_vehicles(run.diverted_flows));
}

/// In steps, so that many links make one path.
double flow_width(double vehicles, double most) {
  const double share = most > 0 ? vehicles / most : 0;
  return std::max(thinnest_flow, std::round(2 * share * widest_flow) / 2);
}

Places draw_flows(Canvas& canvas, const DryRun& run, const Flows& flows, std::string_view style) {
  const graph::RoadGraph& roads = run.dataset.roads();
  const double most = busiest_flow(run);
  std::map<double, Lines> by_width;
  Places named;
  for (const auto& [heading, flow] : flows) {
    auto& line = by_width[flow_width(flow.volume.vehicles, most)].emplace_back();
    roads.append_shape(flow.stretch, line);
    if (has_name(roads, heading.link()) && canvas.shows(middle_of(line)))
      named[road_name(roads, heading.link())].push_back(middle_of(line));
  }
  for (const auto& [width, lines] : by_width) canvas.stroke(lines, style, width);
  return named;
}

void draw_incidents(Canvas& canvas, std::span<const Notice* const> notices) {
  constexpr std::size_t most_labels = 5;
  Lines closed;
  Lines slowed;
  for (const Notice* notice : notices) {
    const bool closes = notice->first->speed == 0_kmh || notice->first->bars_through_traffic;
    std::ranges::copy(notice->lines, std::back_inserter(closes ? closed : slowed));
  }
  canvas.stroke(slowed, "casing", incident_width + 2);
  canvas.stroke(slowed, "slowdown", incident_width);
  canvas.stroke(closed, "casing", incident_width + 2);
  canvas.stroke(closed, "closure", incident_width);
  for (const Notice* notice : notices.first(std::min(notices.size(), most_labels))) {
    const std::vector<Coordinate>& line = notice->lines.front();
    const bool is_small = length_of(line) < canvas.pixel() * 2 * Canvas::ring_radius;
    if (is_small) canvas.ring(middle_of(line), "incident");
    // Text goes above its place, so there it hides least of the line.
    const Coordinate place =
        is_small ? middle_of(line) : std::ranges::max(line, {}, &Coordinate::y);
    canvas.label(place, notice->id, "incident", Canvas::ring_radius + 2);
  }
}

}  // namespace

/// The notices that affect a trip, or all that apply if none does.
std::vector<const Notice*> main_notices(const Summary& summary) {
  std::vector<const Notice*> notices;
  for (const std::size_t position : summary.applied) {
    if (summary.affected.trips == 0 || summary.by_notice[position].trips > 0)
      notices.push_back(&summary.run.notices[position]);
  }
  return notices;
}

std::string draw_map(Canvas canvas, const Summary& summary, std::string_view title) {
  constexpr std::size_t most_labels = 10;  // of each style
  const DryRun& run = summary.run;
  Places others = draw_surroundings(canvas, run.dataset);
  others.merge(draw_flows(canvas, run, run.usual_flows, "usual"));
  const Places diverted = draw_flows(canvas, run, run.diverted_flows, "diversion");
  draw_incidents(canvas, main_notices(summary));
  std::size_t labels = 0;
  for (const Gain& gain : summary.gains) {
    const auto road = diverted.find(gain.road);
    if (labels == most_labels || road == diverted.end()) continue;
    labels += label_road(canvas, gain.road, road->second, "diversion") ? 1 : 0;
    others.erase(gain.road);
  }
  for (labels = 0; labels < most_labels && !others.empty();) {
    const auto longest =
        std::ranges::max_element(others, {}, [](const auto& road) { return road.second.size(); });
    labels += label_road(canvas, longest->first, longest->second, "road") ? 1 : 0;
    others.erase(longest);
  }
  return canvas.finish(title);
}

std::string map_legend(const DryRun& run) {
  const auto entry = [](std::string_view style, double width, std::string_view text) {
    return fmt::format(
        R"(<span><svg width="40" height="14"><path class="{}" stroke-width="{}" d="M6 7h28"/></svg>{}</span>)",
        style, width, text);
  };
  std::string html = entry("closure", incident_width, "Closed") +
                     entry("slowdown", incident_width, "Slowed") +
                     entry("usual", 5, "Usual routes of the affected trips") +
                     entry("diversion", 5, "Diversions") + entry("major", 1.8, "Other roads");
  const double most = busiest_flow(run);
  if (most == 0) return html;
  html += "<br><span>Vehicles in one direction:</span>";
  for (const double vehicles : {std::floor(most / 4), std::floor(most / 2), most}) {
    if (vehicles > 0) html += entry("major", flow_width(vehicles, most), vehicle_count(vehicles));
  }
  return html;
}

}  // namespace edsger::plugin::dry_run
