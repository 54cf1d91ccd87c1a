#include "preprocess/calibrate/calibration.hpp"

#include <numeric>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "preprocess/calibrate/lingering.hpp"

namespace edsger::preprocess {
namespace {

Metres length_of_sections(const graph::RoadGraph& roads) {
  Metres total;
  for (const graph::Section& section : roads.sections) total += section.length();
  return total;
}

}  // namespace

Calibration::Calibration(const traffic::Model& blank, const History& records,
                         CalibrationOptions chosen, const Progress& progress)
    : model(blank),
      history(records),
      options(chosen),
      calendar(model, history),
      queues(queues_of(model.roads(), history, calendar)) {
  constexpr std::size_t fewest = 20;
  if (queues.size() < fewest) {
    throw Error(
        fmt::format("a fit needs at least {} queues on major roads, and the history has {}. {}",
                    fewest, queues.size(), fmt::join(history.summary(), ". ")));
  }
  progress("Fitting durations", 0);
  kinds = fit_kinds(history, options.durations_by_length);
  for (const KindFit& fit : kinds) {
    if (fit.kind != traffic::IncidentKind::congestion) continue;
    remaining_factors = fit_remaining_factors(queues, fit);
  }
  states = fit_states(queues);
  progress("Fitting rates", 0);
  week = fit_week(queues, calendar, states);
  places = fit_place_rates(model.roads(), queues);
  progress("Fitting the chain of quiet and busy days", 0);
  busy = fit_busy_chain(queues, calendar);
}

double Calibration::mean_total_length() const {
  return std::reduce(week.onset.begin(), week.onset.end()) / slots_per_week;
}

Metres Calibration::charged_length(const QueueState& state) const {
  const Metres mean_section =
      length_of_sections(model.roads()) / static_cast<double>(model.roads().sections.size());
  return std::clamp(mean_section, state.length / 2, state.length);
}

double Calibration::onset_rate(const QueueState& state) const {
  const double at_once = state.share * mean_total_length() / charged_length(state).count();
  return at_once / state.mean.count() / length_of_sections(model.roads()).count();
}

std::vector<std::string> Calibration::busy_names() const {
  const auto usual = std::ranges::min_element(busy.factors, {},
                                              [](double factor) { return std::abs(factor - 1); });
  std::vector<std::string> names;
  for (auto factor = busy.factors.begin(); factor != busy.factors.end(); ++factor) {
    const std::ptrdiff_t steps = std::abs(factor - usual);
    const std::string name = steps == 0 ? "usual" : factor < usual ? "quiet" : "busy";
    names.push_back(steps > 1 ? fmt::format("{}-{}", name, steps) : name);
  }
  return names;
}

std::vector<std::string> Calibration::summary() const {
  std::vector<std::string> lines = history.summary();
  std::ranges::move(calendar.summary(), std::back_inserter(lines));
  for (const KindFit& fit : kinds) {
    lines.push_back(fmt::format("{}: {} records that last {:.1f} minutes on average (scv {:.2f})",
                                traffic::incident_kind_names.at(static_cast<std::size_t>(fit.kind)),
                                fit.seconds.size(), fit.mean_seconds / 60, fit.scv));
  }
  lines.push_back(busy.factors.size() == 1
                      ? "No days stand out as quiet or busy"
                      : fmt::format("Quiet and busy days have {:.2f} times the usual queues",
                                    fmt::join(busy.factors, ", ")));
  lines.push_back(fmt::format("A history has no speeds: queues are taken to move at {:g} km/h",
                              in_kmh(options.queue_speed)));
  return lines;
}

}  // namespace edsger::preprocess
