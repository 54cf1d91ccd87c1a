#include "preprocess/calibrate/detectors/speed_history.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "preprocess/calibrate/detectors/speed_tables.hpp"

namespace edsger::preprocess {
namespace {

/// Drops what a detector repeats for more than two hours. Returns how many readings that is. If
/// most readings repeat the one before, the table is rounded or made up, and it drops none.
std::size_t drop_stuck_readings(SpeedHistory::Paces& paces) {
  constexpr SpeedHistory::Step longest_run = 24;
  std::vector<std::pair<float, SpeedHistory::Step>> runs(paces.begin()->second.size());
  std::vector<float*> stuck;
  std::ptrdiff_t surplus_of_repeats = 0;
  for (auto& [step, row] : paces) {
    for (std::size_t site = 0; site < row.size(); ++site) {
      if (std::isnan(row[site])) continue;
      surplus_of_repeats += row[site] == runs[site].first ? 1 : -1;
      if (row[site] != runs[site].first) runs[site] = {row[site], step};
      if (step - runs[site].second > longest_run) stuck.push_back(&row[site]);
    }
  }
  if (surplus_of_repeats > 0) return 0;
  for (float* pace : stuck) *pace = no_reading;
  return stuck.size();
}

/// A table that has a row for every quarter or whole hour holds each row until the next.
void hold_between_rows(SpeedHistory::Paces& paces) {
  constexpr SpeedHistory::Step longest = 12;
  std::vector<SpeedHistory::Step> gaps;
  for (auto row = std::next(paces.begin()); row != paces.end(); ++row)
    gaps.push_back(row->first - std::prev(row)->first);
  if (gaps.empty()) return;
  std::ranges::sort(gaps);
  const SpeedHistory::Step usual = std::min(gaps[gaps.size() / 2], longest);
  SpeedHistory::Paces held;
  for (const auto& [step, row] : paces) {
    for (SpeedHistory::Step later = step + 1; later < step + usual; ++later) held[later] = row;
  }
  paces.merge(held);
}

}  // namespace

const TableKind& speed_table() {
  using enum Column;
  static const TableKind speeds{
      "speeds", with_lane_columns({site, time, date, speed, travel_time, direction}),
      "site,time,speed_kmh", [](const ColumnLayout& layout) {
        return layout.first_missing({site, layout.has(travel_time) ? travel_time : speed, time});
      }};
  return speeds;
}

SpeedHistory::SpeedHistory(const graph::Dataset& dataset, traffic::SiteList list,
                           std::span<const std::string> files, const SpeedFormat& format) {
  if (!list.faults.empty())
    left_out["rows of the table of sites"] = {list.faults.size(), list.faults.front()};
  SpeedTables tables(dataset, list.sites, format, *this);
  for (const std::string& file : files) tables.read(file);
  paces = tables.take_paces();
  if (paces.empty()) {
    std::string message = "no speed is usable";
    for (const std::string& line : summary()) message += "\n" + line;
    throw Error(message);
  }
  if (const std::size_t stuck = drop_stuck_readings(paces); stuck > 0) {
    left_out["readings of detectors that were stuck at one speed"].first = stuck;
    readings -= stuck;
  }
  hold_between_rows(paces);

  // The sites that never spoke leave their road to their neighbours.
  std::vector<std::size_t> kept;
  for (std::size_t site = 0; site < list.sites.size(); ++site) {
    traffic::Site& one = list.sites[site];
    one.version.reset();  // a profile outlives the versions of a table
    one.silent =
        std::ranges::all_of(paces, [&](const auto& row) { return std::isnan(row.second[site]); });
    if (!one.silent) kept.push_back(site);
    if (tables.is_on_map(site)) (one.silent ? silent_sites : sites).push_back(std::move(one));
  }
  placed = place_sites(dataset, sites);
  for (const traffic::PlacedSite& site : placed)
    free_flow.push_back(free_flow_along(dataset.roads(), site));
  for (auto& [step, row] : paces) {
    for (std::size_t i = 0; i < kept.size(); ++i)
      row[i] = static_cast<float>(row[kept[i]] * (free_flow[i] / tables.free_flow(kept[i])));
    row.resize(kept.size());
  }
}

std::vector<std::string> SpeedHistory::summary() const {
  std::vector<std::string> lines = warnings;
  if (!paces.empty()) {
    lines.push_back(fmt::format("Read {} speeds of {} sites, from {} to {}", readings, sites.size(),
                                format_instant(time_of(paces.begin()->first)),
                                format_instant(time_of(paces.rbegin()->first))));
  }
  if (!silent_sites.empty()) {
    lines.push_back(fmt::format("{} sites have no usable reading; the first: '{}'",
                                silent_sites.size(), silent_sites.front().id));
  }
  for (const auto& [cause, found] : left_out) {
    lines.push_back(fmt::format("Left out {} {}{}", found.first, cause,
                                found.second.empty() ? "" : "; the first: " + found.second));
  }
  return lines;
}

}  // namespace edsger::preprocess
