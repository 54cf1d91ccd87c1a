#pragma once

#include "cli/flag_values.hpp"
#include "cli/history_flags.hpp"
#include "plugin/archive/contents.hpp"
#include "plugin/speeds/readers.hpp"
#include "preprocess/calibrate/detectors/speed_history.hpp"

namespace edsger::cli {

/// The flags by which `calibrate` and `backtest` take the speeds of detectors.
struct SpeedFlags {
  std::vector<std::string> files;
  std::string sites;
  std::string unit;

  std::vector<Option> options() {
    return {{"--speeds", &files,
             "CSV files of site,time,speed_kmh, or with a column for each site; or the folder of a "
             "server's --archive, which needs no --sites"},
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

  /// `known` are the sites if the flags name none. An archive's own go before those, and after the
  /// flag's.
  preprocess::SpeedHistory read(const graph::Dataset& dataset, const HistoryFlags& shared,
                                std::vector<traffic::Site> known = {}) const {
    namespace archive = plugin::archive;
    archive::Contents archived;
    std::vector<std::string> tables;
    for (const std::string& path : files) {
      if (std::error_code unknown; std::filesystem::is_directory(path, unknown)) {
        archived.add(path);
      } else {
        tables.push_back(path);
      }
    }
    if (sites.empty() && known.empty() && archived.sites.empty())
      throw UsageError("--speeds needs --sites, unless it is the folder of an archive");
    traffic::SiteList list{std::move(known)};
    if (!sites.empty())
      list = plugin::speeds::read_site_file(sites, shared.columns_of(traffic::site_table()));
    archived.add_sites_to(list.sites, sites.empty());
    tables.insert(tables.begin(), archived.speed_files.begin(), archived.speed_files.end());
    preprocess::SpeedHistory history(dataset, std::move(list), tables, format(shared));
    archived.restore_ids(history.sites);
    archived.restore_ids(history.silent_sites);
    return history;
  }
};

}  // namespace edsger::cli
