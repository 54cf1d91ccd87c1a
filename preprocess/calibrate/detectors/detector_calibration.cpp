#include "preprocess/calibrate/detectors/detector_calibration.hpp"

#include <fmt/core.h>

#include "edsger/base/json_writer.hpp"
#include "edsger/graph/section_parts.hpp"
#include "edsger/traffic/typical.hpp"
#include "preprocess/calibrate/detectors/fading_fit.hpp"
#include "src/base/calendar_names.hpp"

namespace edsger::preprocess {

using traffic::RoadPaces;

namespace {

double in_minutes(Seconds time) {
  return time.count() / 60;
}

/// The detectors saw the usual queues, which the chains would add a second time.
void leave_out_queues(const traffic::Model& model, const SpeedHistory& history,
                      std::span<RoadPaces::Curve> paces) {
  const graph::RoadGraph& roads = model.roads();
  const traffic::TypicalDelays delays(model, 1);
  for (std::size_t site = 0; site < paces.size(); ++site) {
    std::vector<graph::SectionPart> parts;
    for (const graph::Stretch& stretch : history.placed[site].road)
      std::ranges::move(section_parts(roads, stretch), std::back_inserter(parts));
    for (std::size_t slot = 0; slot < RoadPaces::slots_per_week; ++slot) {
      const Seconds time = (static_cast<double>(slot) + 0.5) * RoadPaces::slot_length;
      double added = 0;
      for (const auto& [section, stretch] : parts) {
        added += delays.at(section, time).count() / roads.sections[section].free_flow_s *
                 (stretch.length() / history.placed[site].link.length);
      }
      paces[site][slot] /= static_cast<float>(1 + added);
    }
  }
}

Chart week_of_sites(const SpeedHistory& history, const TypicalFit& typical,
                    const traffic::Schedule& schedule) {
  struct Sums {
    double count = 0;
    double measured = 0;  // both in seconds for a metre
    double fitted = 0;
  };
  std::vector<Sums> slots(RoadPaces::slots_per_week);
  for (const auto& [step, row] : history.paces) {
    const auto slot = static_cast<std::size_t>(schedule.into_week(SpeedHistory::time_of(step)) /
                                               RoadPaces::slot_length);
    for (std::size_t site = 0; site < row.size(); ++site) {
      if (std::isnan(row[site])) continue;
      ++slots[slot].count;
      slots[slot].measured += row[site] / history.free_flow[site].count();
      slots[slot].fitted += typical.paces[site][slot] / history.free_flow[site].count();
    }
  }
  Chart chart{.title = "Mean speed at the detectors through the week, km/h", .highest_x = 7};
  for (const auto& [count, measured, fitted] : slots) {
    const double day =
        7 * (static_cast<double>(chart.fit.size()) + 0.5) / RoadPaces::slots_per_week;
    chart.history.push_back({day, in_kmh(Speed(count / measured))});
    chart.fit.push_back({day, in_kmh(Speed(count / fitted))});
  }
  for (std::size_t day = 0; day < 7; ++day)
    chart.ticks.push_back(
        {static_cast<double>(day), std::string(weekday_names.at(day).substr(0, 3))});
  return chart;
}

}  // namespace

DetectorCalibration::DetectorCalibration(const graph::Dataset& dataset,
                                         const traffic::Profile& base, const SpeedHistory& speeds,
                                         const Progress& progress)
    : history(speeds) {
  const traffic::Model model(dataset, base, RoadPaces());
  progress("Fitting the detectors", 0);
  TypicalFit typical(history, model.schedule());
  progress("Fitting the detectors", 0.3);
  const SiteRoads roads(dataset.roads(), history);
  const FadingEvidence evidence{dataset.roads(), history, roads, typical, model.schedule()};
  chain_is_fitted = fit_fading_chain(evidence, fading);
  progress("Fitting the detectors", 0.6);
  trips_for_spread = fit_fading_spread(evidence, fading);
  week = week_of_sites(history, typical, model.schedule());
  paces = std::move(typical.paces);
  if (!base.chains.empty()) leave_out_queues(model, history, paces);
}

void DetectorCalibration::add_to(traffic::MeasuredRoads& roads) const {
  roads.silent_sites = history.silent_sites;
  for (std::size_t site = 0; site < paces.size(); ++site) {
    if (history.placed[site].road.empty()) continue;
    RoadPaces::Curve curve = paces[site];
    const float fastest = std::ranges::min(curve);
    for (float& pace : curve) pace = std::min(pace / fastest, 100.0F);
    roads.sites.push_back(
        {history.sites[site], roads.curves.add(curve), history.free_flow[site] / fastest});
  }
}

std::string DetectorCalibration::profile_table() const {
  return "\n# How a measured speed fades into the typical one.\n[detectors]\n" + fading.table();
}

std::vector<std::string> DetectorCalibration::summary() const {
  std::vector<std::string> lines = history.summary();
  lines.push_back(
      chain_is_fitted
          ? fmt::format("An excess lasts {:g} minutes at its own site. That of the road {:g} m "
                        "ahead and {:g} m behind lasts {:g} minutes",
                        in_minutes(fading.own_memory), fading.reach_ahead.count(),
                        fading.reach_behind.count(), in_minutes(fading.neighbours_memory))
          : "How an excess fades is assumed: fitting it takes two days of a kind that differ");
  lines.push_back(
      trips_for_spread > 0
          ? fmt::format("The spread was fitted to {} trips through the measured speeds",
                        trips_for_spread)
          : "The spread is assumed: fitting it takes two days of a kind, and sites in a row");
  return lines;
}

std::string roads_table(std::string_view roads_file) {
  std::string text =
      "\n# The typical speeds of the sites. The file belongs beside this one.\n[measured]\nroads "
      "= ";
  JsonWriter(text).string(roads_file);  // TOML escapes a string as JSON does
  return text + '\n';
}

std::string report_section(const DetectorCalibration& fit) {
  constexpr int longest = 240;  // minutes
  Chart fade{
      .title = "Chance that a road is still as measured (thick) or as its neighbours (thin), %",
      .highest_x = longest,
      .ticks = Chart::round_ticks(longest, "min")};
  for (int minute = 0; minute <= longest; minute += 2) {
    const traffic::Fading::Decay decay = fit.fading.after(std::chrono::minutes(minute));
    fade.history.push_back({static_cast<double>(minute), 100.0 * decay.own});
    fade.fit.push_back({static_cast<double>(minute), 100 * fit.fading.chance_as_neighbours(decay)});
  }
  return "<h2>What the detectors measured</h2>\n" + fit.week.svg() +
         "<h2>How a measurement fades</h2>\n" + fade.svg();
}

}  // namespace edsger::preprocess
