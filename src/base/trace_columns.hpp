#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>

// Which column of a table, or which property of a feature, holds what.

namespace edsger {

enum class TraceColumn : std::uint8_t {
  trip,
  vehicle,
  id,    // of a trip, of a vehicle or of the row itself
  time,  // of a fix, or of the first of a line
  date,  // if the time is only that of day
  lon,
  lat,
  line,
  times,  // of each point of the line
  end,    // the time of its last point
  interval,
  missing,  // true if the line lacks some points
  from_lon,
  from_lat,
  to_lon,
  to_lat,
  duration,  // of a trip, in place of its end
};
inline constexpr auto trace_columns = std::to_array<std::string_view>(
    {"trip", "vehicle", "id", "time", "date", "lon", "lat", "line", "times", "end", "interval",
     "missing", "from_lon", "from_lat", "to_lon", "to_lat", "duration"});

template <class Value>
struct ByTraceColumn {
  std::array<Value, trace_columns.size()> values{};

  Value& operator[](TraceColumn key) { return values[static_cast<std::size_t>(key)]; }
  const Value& operator[](TraceColumn key) const { return values[static_cast<std::size_t>(key)]; }
};

struct TraceLayout {
  /// Takes the names that the user has `given`, and otherwise the most usual one for each column.
  TraceLayout(std::span<const std::string> names, const std::map<std::string, std::string>& given);

  bool has(TraceColumn column) const { return positions[column].has_value(); }
  bool has_points() const { return has(TraceColumn::lon) && has(TraceColumn::lat); }
  /// Whether a row is a trip of which only the two ends are known.
  bool has_ends() const {
    return !has_points() && !has(TraceColumn::line) && has(TraceColumn::from_lon) &&
           has(TraceColumn::from_lat) && has(TraceColumn::to_lon) && has(TraceColumn::to_lat);
  }

  /// Among the names.
  ByTraceColumn<std::optional<std::size_t>> positions;
  /// One of the given names that is not there, if any.
  std::string absent;
  /// Units of longitude and latitude in a degree: 1e7 for a name such as latitudeE7.
  double per_degree = 1;
  /// The seconds in a unit of the duration: 60 for a name such as duration_min.
  double duration_unit = 1;
  /// Whether the name of the time says that it is in UTC.
  bool utc = false;
  /// Whether the names are those of the Porto taxi data, whose points are 15 s apart.
  bool like_porto = false;
};

}  // namespace edsger
