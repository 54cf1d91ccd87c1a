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
};
inline constexpr auto trace_columns =
    std::to_array<std::string_view>({"trip", "vehicle", "id", "time", "date", "lon", "lat", "line",
                                     "times", "end", "interval", "missing"});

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

  /// Among the names.
  ByTraceColumn<std::optional<std::size_t>> positions;
  /// One of the given names that is not there, if any.
  std::string absent;
  /// Units of longitude and latitude in a degree: 1e7 for a name such as latitudeE7.
  double per_degree = 1;
  /// Whether the name of the time says that it is in UTC.
  bool utc = false;
  /// Whether the names are those of the Porto taxi data, whose points are 15 s apart.
  bool like_porto = false;
};

}  // namespace edsger
