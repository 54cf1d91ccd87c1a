#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "edsger/base/units.hpp"

// What the columns of tables and the fields of JSON objects may hold, and what people call them.

namespace edsger {

/// Where one name would pass for several, the earliest takes it.
enum class Column : std::uint8_t {
  from_lon,
  from_lat,
  to_lon,
  to_lat,
  times,  // of each point of a line
  start_date,
  end_date,
  date,
  end,
  start,
  time,
  duration,
  travel_time,  // along a site
  interval,     // between the points of a line
  lon,
  lat,
  east_west,
  north_south,
  line,      // of a trace
  geometry,  // of a site
  bearing,
  direction,  // a point of the compass
  speed,
  length,
  accuracy,
  lane_type,
  lane,
  flow,    // of vehicles
  status,  // of a detector
  fault,
  test,
  state,
  kind,
  missing,   // true if a line lacks some points
  valid,     // false if the receiver had no fix, or the detector no result
  vehicles,  // how many make a trip
  trip,
  vehicle,
  id,       // of a trip, of a vehicle or of the row itself
  site,     // that a reading is of
  site_id,  // in a table of sites
  from_node,
  to_node,
};
inline constexpr std::size_t column_count = static_cast<std::size_t>(Column::to_node) + 1;

template <class Value>
struct ByColumn {
  std::array<Value, column_count> values{};

  Value& operator[](Column key) { return values[static_cast<std::size_t>(key)]; }
  const Value& operator[](Column key) const { return values[static_cast<std::size_t>(key)]; }
};

inline constexpr Speed one_mph = kmh(1.609344);
inline constexpr Speed one_knot = kmh(1.852);

/// The word by which a user names it, such as "lon".
std::string_view word_of(Column column);

/// Lower for a name that is more likely that column's, and empty for one that is not.
std::optional<std::size_t> rank_of_name(std::string_view name, Column column);
/// Whether a usual name often means something else, as "x" and "heading" do.
bool is_vague_name(std::string_view name);

/// The size of a unit such as "mph" or "e7", in metres, seconds or degrees. Empty if the column
/// has no such unit.
std::optional<double> unit_named(std::string_view word, Column column);
/// The same for the unit that ends a name such as "Speed (km/h)". A single letter counts only in a
/// usual name.
std::optional<double> unit_in_name(std::string_view name, Column column);

}  // namespace edsger
