#pragma once

#include "cli/flag_values.hpp"
#include "cli/history_flags.hpp"
#include "plugin/speeds/readers.hpp"
#include "preprocess/calibrate/detectors/speed_history.hpp"

namespace edsger::cli {

/// The flags by which `calibrate` and `backtest` take the speeds of detectors.
struct SpeedFlags {
  std::vector<std::string> files;
  std::string sites;
  std::string unit;

  std::vector<Option> options() {
    return {
        {"--speeds", &files, "CSV files of site,time,speed_kmh, or with a column for each site"},
        {"--sites", &sites,
         "Where those lie: a CSV file of id,lon,lat,bearing, or a DATEX II site table"},
        {"--speed-unit", &unit, "kmh or mph, if the columns do not say"}};
  }

  /// Throws UsageError if a flag is wrong.
  preprocess::SpeedFormat format(const HistoryFlags& shared) const {
    if (files.empty() && !(sites.empty() && unit.empty()))
      throw UsageError("--sites and --speed-unit go with --speeds");
    preprocess::SpeedFormat format{.time_zone = shared.time_zone,
                                   .date_order = shared.format().date_order,
                                   .columns = shared.columns_of(preprocess::speed_table())};
    constexpr auto names = std::to_array<std::string_view>({"kmh", "mph"});
    if (!unit.empty())
      format.unit = parse_choice("--speed-unit", unit, names) == 0 ? 1_kmh : one_mph;
    return format;
  }

  /// `known` are the sites if the flags name none.
  preprocess::SpeedHistory read(const graph::Dataset& dataset, const HistoryFlags& shared,
                                std::vector<traffic::Site> known = {}) const {
    if (sites.empty() && known.empty()) throw UsageError("--speeds needs --sites");
    return {dataset,
            sites.empty()
                ? traffic::SiteList{std::move(known)}
                : plugin::speeds::read_site_file(sites, shared.columns_of(traffic::site_table())),
            files, format(shared)};
  }
};

}  // namespace edsger::cli
