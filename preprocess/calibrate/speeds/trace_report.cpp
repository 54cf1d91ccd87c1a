#include <fmt/format.h>

#include "preprocess/calibrate/chart.hpp"
#include "preprocess/calibrate/speeds/observations.hpp"
#include "preprocess/calibrate/speeds/trace_calibration.hpp"
#include "src/base/calendar_names.hpp"

namespace edsger::preprocess {

using traffic::PathKind;

namespace {

std::string coverage_map(const TraceCalibration& fit) {
  constexpr double size = 900;
  constexpr std::array<std::pair<double, std::string_view>, 4> colours{
      {{0, "#d9d9d9"}, {0.5, "#a6cee3"}, {10, "#3b8bc2"}, {100, "#08306b"}}};
  graph::Box box;
  for (const traffic::MeasuredRoad& road : fit.roads.roads) box.add(road.line.front());
  const graph::Plane plane(graph::interpolate(box.min, box.max, 0.5));
  const auto [east, north] = plane.project(box.max);
  const double scale = (size / 2 - 5) / std::max({east, north, 1.0});

  std::array<std::string, colours.size()> paths;
  for (std::size_t index = 0; const traffic::MeasuredRoad& road : fit.roads.roads) {
    const double count = fit.traversals[index++];
    std::string& path =
        paths.at(static_cast<std::size_t>(std::ranges::count_if(
                     colours, [&](const auto& each) { return each.first <= count; })) -
                 1);
    for (char move = 'M';
         const graph::Coordinate point : graph::simplify(road.line, Metres(1 / scale))) {
      const auto [x, y] = plane.project(point);
      path +=
          fmt::format("{}{:.0f},{:.0f}", std::exchange(move, 'L'), 4 * scale * x, -4 * scale * y);
    }
  }
  const double height = std::max(2 * scale * north + 10, 60.0);
  std::string text = fmt::format(
      R"(<svg viewBox="{} {:.0f} {} {:.0f}" width="{}" role="img"><title>How often each road was driven</title>)",
      -2 * size, -2 * height, 4 * size, 4 * height, size);
  for (std::size_t i = 0; i < paths.size(); ++i)
    text += fmt::format(R"(<path stroke="{}" stroke-width="{}" d="{}"/>)", colours.at(i).second,
                        3 + i, paths.at(i));
  return text + "</svg>\n";
}

/// The fit's line is for the mix of roads and turns that was driven over the whole week.
Chart speed_chart(const TraceCalibration& fit) {
  constexpr Seconds enough = std::chrono::minutes(20);
  Metres distance;
  Seconds turning(0);
  IdVector<traffic::CurveId, Seconds> by_curve(fit.roads.curves.size());
  for (std::size_t index = 0; const traffic::MeasuredRoad& road : fit.roads.roads) {
    const double count = fit.traversals[index++];
    const Metres length = graph::length_of(road.line) * count;
    distance += length;
    by_curve[road.curve] += length / road.levels[PathKind::known].speed;
  }
  const auto driving = [&](std::size_t half_hour) {
    Seconds time(0);
    for (const traffic::CurveId curve : by_curve.ids())
      time += by_curve[curve] * fit.roads.curves[curve][2 * half_hour];
    return time;
  };
  // Turns, starts and stops take the rest of the observed time, at any hour alike.
  Metres observed;
  for (std::size_t half_hour = 0; const auto& [driven, time] : fit.week) {
    turning += time - driving(half_hour++) * (driven / distance);
    observed += driven;
  }
  turning *= distance / observed;  // in the fit, some trips count less

  Chart chart{.title = "Mean speed through the week, km/h", .highest_x = 7};
  for (std::size_t half_hour = 0; const auto& [driven, time] : fit.week) {
    const double day = (static_cast<double>(half_hour) + 0.5) / 48;
    chart.history.push_back({day, time >= enough ? in_kmh(driven / time) : std::nan("")});
    chart.fit.push_back({day, in_kmh(distance / (driving(half_hour++) + turning))});
  }
  for (std::size_t day = 0; day < 7; ++day)
    chart.ticks.push_back(
        {static_cast<double>(day), std::string(weekday_names.at(day).substr(0, 3))});
  return chart;
}

Chart percentile_chart(std::span<const TripForecast> forecasts, std::string_view known) {
  Chart chart{.title = fmt::format("Trips within each percentile, %, {} known", known),
              .width = 445,
              .highest_x = 100,
              .ticks = Chart::round_ticks(100, ""),
              .history = {{0, 0}},
              .fit = {{0, 0}, {100, 100}}};
  const ForecastScore score(forecasts);
  for (std::size_t i = 0; i < scored_percentiles.size(); ++i)
    chart.history.push_back({static_cast<double>(scored_percentiles[i]), 100 * score.coverage[i]});
  return chart;
}

}  // namespace

std::string report_section(const TraceCalibration& fit) {
  std::string text =
      "<h2>Where the traces go</h2>\n<p>Pale blue roads were driven at least once, blue ones ten "
      "times and dark ones a hundred. Grey ones borrow from their like.</p>\n";
  text += coverage_map(fit) +
          "<h2>How fast</h2>\n<p>The traces take other roads at night than by day. The fit is "
          "shown for the same roads throughout.</p>\n" +
          speed_chart(fit).svg();
  if (fit.held_out[PathKind::planned].empty()) return text;

  text +=
      "<h2>How sure</h2>\n<p>These trips were held out of the fit of the speeds. They set only the "
      "spread and two common factors. A promise that is kept lies on the thin line.</p>\n";
  std::string table =
      fmt::format("<table>\n<tr><th>Known<th>Profile<th>Trips<th>p50 is off by<th>Within p{}\n",
                  fmt::join(scored_percentiles, "<th>p"));
  for (const auto& [kind, known] : known_parts) {
    if (fit.held_out[kind].empty()) continue;
    text += percentile_chart(fit.held_out[kind], known).svg();
    for (const auto& [forecasts, profile] :
         {std::pair(&fit.held_out, "This fit"), std::pair(&fit.held_out_unfitted, "No fit")}) {
      const ForecastScore score((*forecasts)[kind]);
      table += fmt::format("<tr><td>The {}<td>{}<td>{}<td>{:.0f} s, or {:.1f}%", known, profile,
                           score.trips, score.error_s, 100 * score.error_share);
      for (const double share : score.coverage) table += fmt::format("<td>{:.1f}%", 100 * share);
      table += '\n';
    }
  }
  return text + table + "</table>\n";
}

}  // namespace edsger::preprocess
