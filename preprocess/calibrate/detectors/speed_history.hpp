#pragma once

#include <map>

#include "src/traffic/measured/site_table.hpp"

namespace edsger::preprocess {

/// With a row for each reading. A table with a column for each site has only the time of these.
const TableKind& speed_table();

struct SpeedFormat {
  /// Of columns that do not name theirs. Empty for km/h, which is then checked against the roads.
  std::optional<Speed> unit;
  /// Of times with no offset. Empty for the dataset's.
  std::string time_zone;
  std::optional<DateOrder> date_order;
  /// Those of speed_table() that do not have a usual name.
  ColumnNames columns;
};

/// What detectors have measured, as a pace for each site and each step of the fading chain.
struct SpeedHistory {
  /// Steps since 1970.
  using Step = std::int64_t;

  /// Reads tables with a row for each reading, or with a column for each site. A bad cell is
  /// counted and loses no other. Throws Error if a file is wrong as a whole, or nothing is usable.
  SpeedHistory(const graph::Dataset& dataset, traffic::SiteList list,
               std::span<const std::string> files, const SpeedFormat& format);

  static Instant time_of(Step step) {
    return Instant(static_cast<double>(step) * traffic::Fading::step);
  }
  /// What was read and what was left out, in a few lines.
  std::vector<std::string> summary() const;

  /// Those that lie on the map and have readings. The next three run parallel.
  std::vector<traffic::Site> sites;
  std::vector<traffic::PlacedSite> placed;
  std::vector<Speed> free_flow;
  /// Not a number where there is no reading.
  using Paces = std::map<Step, std::vector<float>>;
  Paces paces;
  /// Those that lie on the map and have no readings.
  std::vector<traffic::Site> silent_sites;

  std::size_t readings = 0;
  /// By cause: how many were left out, and the first of them.
  std::map<std::string, std::pair<std::size_t, std::string>> left_out;
  std::vector<std::string> warnings;
};

}  // namespace edsger::preprocess
