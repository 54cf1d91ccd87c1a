#pragma once

#include <variant>

#include "src/base/columns/named_cells.hpp"

// A site may give several values for one time: a row for each lane, or a DATEX II index for each.
// Live speeds and archives read and combine them in the same way.

namespace edsger {

/// No traffic is faster, so a higher reading is a fault.
inline constexpr Speed fastest_reading = 250_kmh;

struct LaneValue {
  /// What it is of. Of the values of a site, only those that come last in this list count.
  enum class Extent : std::uint8_t { longer_route, some_vehicles, lane, all_lanes };

  /// A speed, or the time for the site's whole line.
  std::variant<Speed, Seconds> value;
  /// In proportion to its vehicles, and above 0.
  std::optional<double> weight;
  Extent extent = Extent::lane;
  /// The publisher's word, if the value has one of its own.
  std::string direction;
  /// What it gives that rules it out, such as "an impossible speed". combine_lanes() sets it.
  std::string_view misfit;
};

/// The mean over the vehicles, or the plain mean if any weight is missing. `length` is that of a
/// line, and `bearing` that of the site's traffic. Empty if every value has a misfit.
std::optional<Speed> combine_lanes(std::span<LaneValue> values, std::optional<Metres> length,
                                   std::optional<Degrees> bearing);

/// Adds the columns that say what a row's speed is of, and whether it is sound.
std::vector<Column> with_lane_columns(std::vector<Column> columns);

/// Why a row says nothing of a car's speed.
struct Exclusion {
  /// Throws Error, with the file, the line and the cell.
  [[noreturn]] void raise(const NamedRow& row) const;

  Column column;
  /// What that cell marks, such as "a fault".
  std::string_view mark;
};

std::optional<Exclusion> exclusion_of(const NamedRow& row);
/// Only that which lasts, for a row that lists a site.
std::optional<Exclusion> exclusion_by_lane(const NamedRow& row);
/// Empty unless the row's status is neither known to be good nor bad. Such a row counts.
std::string doubt_about_status(const NamedRow& row);
/// With the row's weight, extent and direction.
LaneValue lane_value(const NamedRow& row, std::variant<Speed, Seconds> value);

/// A row's speed goes before its travel time.
bool gives_travel_time(const NamedRow& row);
/// Empty if the cell is a bare number and its column names no unit.
/// Throws Error if it is no time above 0.
std::optional<Seconds> travel_time_in(const NamedRow& row);

}  // namespace edsger
