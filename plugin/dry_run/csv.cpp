#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/dry_run/reports.hpp"
#include "plugin/dry_run/words.hpp"
#include "plugin/store/history.hpp"

namespace edsger::plugin::dry_run {
namespace {

constexpr std::string_view csv_header =
    "line,id,status,from_lon,from_lat,to_lon,to_lat,depart_at,vehicles,duration_without_s,"
    "p90_without_s,distance_without_m,duration_with_s,p90_with_s,distance_with_m,delay_s,"
    "extra_distance_m,wait_s,via,incidents,reason\n";

std::string figure_cell(double figure) {
  return figure < infinity ? fmt::format("{:.1f}", figure) : "";
}

std::string text_cell(std::string_view text) {
  return store::csv_cell(valid_utf8(text));
}

std::string figure_cells(const std::optional<Figures>& figures) {
  if (!figures) return ",,";
  return fmt::format("{},{},{}", figure_cell(figures->duration.count()),
                     figure_cell(figures->p90.count()), figure_cell(figures->distance.count()));
}

std::string csv_row(const Outcome& outcome, const DryRun& run) {
  const Trip& trip = outcome.trip;
  const Impact& impact = outcome.impact;
  const auto loss = [&](auto figure) {
    return impact.fate == Fate::cut_off ? "" : figure_cell(figure.count());
  };
  const auto list = [](const std::vector<std::string>& items) {
    return text_cell(fmt::format("{}", fmt::join(items, " | ")));
  };
  return fmt::format(
      "{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},\n", trip.line, text_cell(trip.name),
      fate_names.at(static_cast<std::size_t>(impact.fate)), trip.from.lon(), trip.from.lat(),
      trip.to.lon(), trip.to.lat(), format_instant(trip.departure), trip.vehicles,
      figure_cells(impact.usual), figure_cells(impact.changed), loss(impact.delay()),
      loss(impact.extra_distance()), impact.changed ? figure_cell(impact.wait.count()) : "",
      list(via_names(outcome, run.dataset.roads())), list(cause_ids(outcome, run)));
}

}  // namespace

std::string as_csv(const Summary& summary) {
  const DryRun& run = summary.run;
  const std::string no_figures(std::ranges::count(csv_header, ',') - 2, ',');
  std::multimap<std::size_t, std::string> rows;  // by line
  for (const Outcome& outcome : run.outcomes)
    rows.emplace(outcome.trip.line, csv_row(outcome, run));
  for (const auto& [line, reason] : run.skipped)
    rows.emplace(line, fmt::format("{},,skipped{}{}\n", line, no_figures, text_cell(reason)));
  std::string text(csv_header);
  for (const auto& [line, row] : rows) text += row;
  return text;
}

}  // namespace edsger::plugin::dry_run
