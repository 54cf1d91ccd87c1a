#include "plugin/dry_run/maps.hpp"

#include <fmt/core.h>

#include "plugin/dry_run/drawing.hpp"
#include "src/base/output/html.hpp"

namespace edsger::plugin::dry_run {

const std::string_view map_style = R"(figure { margin: 1em 0 }
.map { display: block; background: #fafaf7; border: 1px solid #ccc }
.map text { fill: #555; stroke: #fafaf7; stroke-width: 3.5; stroke-linejoin: round; paint-order: stroke }
.map text.diversion { fill: #9a4a00; font-size: 13px; font-weight: 600 }
.map text.incident { fill: #111; font-size: 14px; font-weight: 700 }
path.minor { stroke: #dcdcd7 }
path.major { stroke: #b9b9b3 }
path.usual { stroke: #7fadd8 }
path.diversion { stroke: #ee8a0c }
path.casing { stroke: #fff }
path.closure { stroke: #b0001e }
path.slowdown { stroke: #6d3fa0 }
path.scale { stroke: #222; stroke-width: 1.5 }
circle.incident { fill: none; stroke: #222; stroke-width: 1.5 }
figcaption span { display: inline-block; margin-right: 1.5em }
figcaption svg { vertical-align: middle; margin-right: 0.4em }
)";

namespace {

graph::Box box_of(const Notice& notice) {
  graph::Box box;
  for (const auto& line : notice.lines) {
    for (const graph::Coordinate point : line) box.add(point);
  }
  return box;
}

/// The incidents, and the diversions that carry at least a share of what the busiest does. With no
/// diversion the usual routes count, and with no trip affected the trips' ends show what they miss.
graph::Box subject_of(const Summary& summary, double share) {
  const DryRun& run = summary.run;
  graph::Box box;
  for (const Notice* notice : main_notices(summary)) box.add(box_of(*notice));
  const Flows& flows = run.diverted_flows.empty() ? run.usual_flows : run.diverted_flows;
  const double least = share * most_vehicles(flows);
  for (const auto& [heading, flow] : flows) {
    if (flow.volume.vehicles < least) continue;
    for (const graph::Coordinate point : run.dataset.roads().shape(heading.link())) box.add(point);
  }
  if (summary.affected.trips > 0) return box;
  for (const Outcome& outcome : run.outcomes) {
    box.add(outcome.trip.from);
    box.add(outcome.trip.to);
  }
  return box;
}

/// With the junctions before and after it, where diversions begin and end.
graph::Box surroundings_of(const Notice& notice) {
  graph::Box box = box_of(notice);
  const auto [low, high] = box;
  box.add(interpolate(low, high, -0.7));
  box.add(interpolate(low, high, 1.7));
  return box;
}

}  // namespace

std::string draw_maps(const Summary& summary) {
  const auto figure = [&](const Canvas& canvas, const std::string& title) {
    return fmt::format("<h2>{}</h2>\n<figure>{}<figcaption>{}</figcaption></figure>\n",
                       html_text(title), draw_map(canvas, summary, title), map_legend(summary.run));
  };
  constexpr double main_share = 0.35;
  const Canvas first(subject_of(summary, main_share));
  std::string html = figure(first, "Map");
  if (summary.applied.empty()) return html;
  const Notice& worst = summary.run.notices[summary.applied.front()];
  if (const Canvas close(surroundings_of(worst)); close.pixel() * 3 < first.pixel())
    html += figure(close, "Close to " + worst.id);
  const Canvas whole(subject_of(summary, 0));
  if (whole.pixel() > first.pixel() * 1.25) html += figure(whole, "The wider area");
  return html;
}

}  // namespace edsger::plugin::dry_run
