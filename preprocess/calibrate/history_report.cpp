#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "preprocess/calibrate/calibration.hpp"
#include "preprocess/calibrate/chart.hpp"

namespace edsger::preprocess {
namespace {

using namespace std::chrono_literals;
using graph::SectionId;

constexpr double narrow = 445;

Chart days_chart(const Calibration& fit) {
  const auto& slots = fit.calendar.slots();
  const auto day_of = [&](Instant time) { return (time - slots.front().start) / 24h; };
  const auto days = static_cast<std::size_t>(day_of(slots.back().start)) + 1;
  Chart chart{.title = "Hours × kilometres of queue, by day",
              .highest_x = static_cast<double>(days)};
  for (std::size_t day = 0; day < days; ++day) {
    chart.fit.push_back({static_cast<double>(day) + 0.5, std::nan("")});
  }
  chart.history = chart.fit;
  const auto add = [&](std::vector<Chart::Point>& line, Instant time, double metre_seconds) {
    double& y = line.at(std::min(static_cast<std::size_t>(day_of(time)), days - 1)).y;
    y = std::fmax(y, 0) + metre_seconds / 3.6e6;
  };
  for (std::size_t i = 0; i < slots.size(); ++i) {
    add(chart.history, slots[i].start, 0);
    add(chart.fit, slots[i].start,
        fit.week.onset[slots[i].of_week] * fit.busy.path[i] * slot_length.count());
  }
  for (const Queue& queue : fit.queues) add(chart.history, queue.start, queue.load());
  for (const auto& [from, to] : fit.calendar.gaps())
    chart.gaps.emplace_back(day_of(from), day_of(to));
  for (std::size_t day = 0; day < days; day += days / 7 + 1) {
    chart.ticks.push_back({static_cast<double>(day),
                           fit.calendar.date(slots.front().start + 12h + day * Seconds(24h))});
  }
  return chart;
}

Chart week_chart(const WeekFit& week) {
  Chart chart{.title = "Kilometres of queue at one time, through the week", .highest_x = 7};
  for (std::size_t slot = 0; slot < slots_per_week; ++slot) {
    const double day = (static_cast<double>(slot) + 0.5) / slots_per_day;
    chart.history.push_back({day, week.observed[slot] / 1000});
    chart.fit.push_back({day, week.fitted[slot] / 1000});
  }
  for (const std::string day : {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"}) {
    chart.ticks.push_back({static_cast<double>(chart.ticks.size()) + 0.5, day + " 12:00"});
  }
  return chart;
}

Chart duration_chart(const KindFit& kind) {
  const auto count = static_cast<double>(kind.seconds.size());
  const double longest = kind.seconds[kind.seconds.size() * 98 / 100] / 60;
  Chart chart{fmt::format("{}: % that last longer",
                          traffic::incident_kind_names.at(static_cast<std::size_t>(kind.kind))),
              narrow, longest, Chart::round_ticks(longest, " min")};
  for (int step = 0; step <= 100; ++step) {
    const double minutes = longest * step / 100;
    const auto longer = kind.seconds.end() - std::ranges::upper_bound(kind.seconds, 60 * minutes);
    chart.history.push_back({minutes, 100 * static_cast<double>(longer) / count});
    double fitted = 0;
    for (const KindFit::Class& each : kind.classes) {
      fitted += static_cast<double>(each.count) *
                markov::PhaseType::mixture(each.durations.parts).survival(60 * minutes);
    }
    chart.fit.push_back({minutes, 100 * fitted / count});
  }
  return chart;
}

Chart length_chart(const Calibration& fit) {
  std::vector<std::pair<double, double>> loads;  // by km
  double total = 0;
  for (const Queue& queue : fit.queues) {
    loads.emplace_back(queue.length / 1_km, queue.load());
    total += queue.load();
  }
  std::ranges::sort(loads);
  const double longest = loads.back().first * 1.05;
  Chart chart{"% of the delay that comes from longer queues", narrow, longest,
              Chart::round_ticks(longest, " km")};
  auto next = loads.begin();
  double left = total;
  for (int step = 0; step <= 400; ++step) {
    const double km = longest * step / 400;
    for (; next != loads.end() && next->first <= km; ++next) left -= next->second;
    chart.history.push_back({km, 100 * left / total});
    chart.fit.push_back({km, 0});
    for (const QueueState& state : fit.states) {
      if (state.length > 1_km * km) chart.fit.back().y += 100 * state.share;
    }
  }
  return chart;
}

/// Fits the places to every other week, and holds that against the weeks between.
Chart held_out_chart(const Calibration& fit) {
  const graph::RoadGraph& roads = fit.model.roads();
  std::array<std::vector<Queue>, 2> halves;
  for (const Queue& queue : fit.queues) halves.at(queue.slot / slots_per_week % 2).push_back(queue);
  Chart chart{"% of the delay on the worst % of road, in weeks left out of a fit", narrow, 100,
              Chart::round_ticks(100, "%")};
  if (halves[0].empty() || halves[1].empty()) return chart;
  const PlaceRates fitted = fit_place_rates(roads, halves[0]);
  const auto held_out = time_in_queues(roads, halves[1]);
  ByPattern loads{};
  for (const Queue& queue : halves[1]) loads.at(pattern_of(queue.of_week)) += queue.load();
  std::vector<std::array<double, 3>> sections;  // expected and seen by the metre, and the metres
  std::array<double, 3> totals{};
  for (const SectionId id : held_out.ids()) {
    const double length = roads.sections[id].length_m;
    const double expected =
        std::inner_product(loads.begin(), loads.end(), fitted.factors[id].begin(), 0.0);
    const double seen = std::reduce(held_out[id].begin(), held_out[id].end());
    sections.push_back({expected, seen, length});
    totals = {totals[0] + expected * length, totals[1] + seen * length, totals[2] + length};
  }
  std::ranges::sort(sections, std::greater());
  chart.fit = chart.history = {{0, 0}};
  std::array<double, 3> sums{};
  for (const auto& [expected, seen, length] : sections) {
    sums = {sums[0] + expected * length, sums[1] + seen * length, sums[2] + length};
    const double percent = 100 * sums[2] / totals[2];
    if (percent < chart.fit.back().x + 0.25) continue;
    chart.fit.push_back({percent, 100 * sums[0] / totals[0]});
    chart.history.push_back({percent, 100 * sums[1] / totals[1]});
  }
  return chart;
}

/// Each edge is a straight stroke.
std::string map_svg(const Calibration& fit, std::size_t pattern) {
  constexpr auto colours =
      std::to_array<std::string_view>({"#d4d4d4", "#f5c04a", "#ea7317", "#9b1c1c"});
  const graph::RoadGraph& roads = fit.model.roads();
  const graph::Box box = fit.model.dataset().snap_index().bounds();
  const graph::Plane plane(graph::interpolate(box.min, box.max, 0.5));
  const auto [east, north] = plane.project(box.max);
  const double scale = (narrow / 2 - 24) / std::max({east, north, 1.0});
  std::array<std::string, colours.size()> paths;
  for (const graph::Edge& edge : roads.edges.first(roads.first_copy().index())) {
    for (const auto& [section, stretch] :
         section_parts(roads, {edge.heading, 0_m, edge.length()})) {
      const double factor = fit.places.factors[section].at(pattern);
      std::string& path = paths.at(factor < 1 ? 0 : factor < 3 ? 1 : factor < 10 ? 2 : 3);
      std::vector<graph::Coordinate> line;
      roads.append_shape(stretch, line);
      if (line.empty()) continue;
      const auto [from, to] = std::pair(plane.project(line.front()), plane.project(line.back()));
      const std::array ends{std::lround(scale * from.east), std::lround(-scale * from.north),
                            std::lround(scale * to.east), std::lround(-scale * to.north)};
      if (ends[0] == ends[2] && ends[1] == ends[3]) continue;
      path += fmt::format("M{},{}L{},{}", ends[0], ends[1], ends[2], ends[3]);
    }
  }
  std::string text = fmt::format(
      R"(<svg viewBox="{0} {0} {1} {1}" width="{1}" role="img"><title>Onset rates, {2}</title>)"
      R"(<text x="{0}" y="{0}" dy="18" font-weight="bold">Onset rates, {2}</text>)",
      -narrow / 2, narrow, pattern_names.at(pattern));
  for (std::size_t i = 0; i < paths.size(); ++i) {
    text += fmt::format(R"(<path stroke="{}" stroke-width="{}" d="{}"/>)", colours.at(i), i + 1,
                        paths.at(i));
  }
  return text + "</svg>\n";
}

}  // namespace

std::string report_section(const Calibration& fit) {
  std::string page =
      "<h2>When there are queues</h2>\n<p>Gaps are shaded. The fit of a day knows in hindsight how "
      "busy it was.</p>\n";
  page += days_chart(fit).svg() + week_chart(fit.week).svg();
  page +=
      "<h2>Where</h2>\n<p>Yellow is above the network's mean, orange three times that, and red "
      "ten times.</p>\n";
  page += map_svg(fit, pattern_of(16)) + map_svg(fit, pattern_of(34));  // Monday 08:00 and 17:00
  page += held_out_chart(fit).svg();
  page += "<h2>How long</h2>\n";
  for (const KindFit& kind : fit.kinds) page += duration_chart(kind).svg();
  return page + length_chart(fit).svg();
}

}  // namespace edsger::preprocess
