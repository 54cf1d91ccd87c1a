#include "src/base/trace_columns.hpp"

#include <algorithm>
#include <cmath>

#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {
namespace {

/// In the order of trace_columns, and the likeliest name first.
constexpr auto usual_column_names = std::to_array<std::string_view>({
    "trip track trace trajectory traj journey ride fare trackf order session",
    "vehicle veh taxi cab car truck van bus device unit asset tracker imei vin plate licenseplate "
    "registration driver courier user",
    "id name",
    "timestamp datetime time ts t unixtime unixtimestamp unix epoch epochtime recordedat "
    "recordedattime recorded devicetime eventtime measuredat starttime starttimestamp startedat "
    "start departure departuretime createdat when utc zeit zeitstempel tijd heure hora",
    "date day datum fecha",
    "lon longitude lng long x xcoord laenge lengtegraad longitud",
    "lat latitude y ycoord breite breedtegraad latitud",
    "polyline line linestring geometry geom thegeom wkt coordinates coords points path shape "
    "encodedpolyline point position location",
    "times timestamps coordtimes datetimes",
    "end endtime endtimestamp endedat arrival arrivaltime",
    "interval samplinginterval",
    "missingdata",
    "",
    "",
    "",
    "",
    "duration tripduration traveltime triptime tripseconds tripminutes triptimeinsecs",
});
static_assert(usual_column_names.size() == trace_columns.size());

/// Without any unit in brackets.
std::string name_alone(std::string_view name) {
  return bare_name(name.substr(0, name.find_first_of("([", 1)));
}

/// Whether the name is that of a place or a time at one end of a trip, such as pickup_latitude.
bool names_an_end(std::string_view bare, TraceColumn column) {
  using enum TraceColumn;
  const bool first = column == from_lon || column == from_lat || column == time;
  const bool timed = column == time || column == end;
  if (!timed && (column < from_lon || column > to_lat)) return false;
  const bool is_lon = column == from_lon || column == to_lon;
  const auto values = timed    ? "datetime time timestamp at ts"
                      : is_lon ? "lon longitude lng long x"
                               : "lat latitude y";
  for (const std::string_view prefix : {"tpep", "lpep", "trip"}) skip(bare, prefix);
  for (const std::string_view side :
       split(first ? "from start origin pickup" : "to end destination dest dropoff", ' ')) {
    for (const std::string_view value : split(values, ' ')) {
      if (bare == std::string(side).append(value) || bare == std::string(value).append(side))
        return true;
    }
  }
  return false;
}

/// Lower for a name that is more likely that column's, and empty for one that is not.
std::optional<std::size_t> rank_of_name(std::string_view bare, TraceColumn column) {
  constexpr std::string_view prefixes = " gps position location pos fix point vehicle local utc";
  constexpr std::string_view of_ids = " id no nr number name ref key uuid";
  constexpr std::string_view of_values =
      " utc gmt local iso unix epoch s sec seconds ms millis us ns min minutes deg degrees dd "
      "wgs84 e5 e6 e7";
  const bool is_id = column <= TraceColumn::id;
  const auto usual = split(usual_column_names.at(static_cast<std::size_t>(column)), ' ');
  std::size_t rank = 0;
  for (const std::string_view prefix : split(is_id ? "" : prefixes, ' ')) {
    for (const std::string_view name : usual) {
      ++rank;
      std::string_view rest = bare;
      if (name.empty() || !skip(rest, prefix) || !skip(rest, name)) continue;
      const bool takes_suffix = name.size() > 1 && column != TraceColumn::id;
      const auto suffixes = split(is_id ? of_ids : of_values, ' ');
      if (rest.empty() || (takes_suffix && std::ranges::count(suffixes, rest) > 0)) return rank;
    }
  }
  return names_an_end(bare, column) ? std::optional(rank) : std::nullopt;
}

}  // namespace

TraceLayout::TraceLayout(std::span<const std::string> names,
                         const std::map<std::string, std::string>& given) {
  const auto is_free = [&](std::size_t i) { return std::ranges::count(positions.values, i) == 0; };
  const auto take = [&](TraceColumn column, std::string_view name) {
    for (std::size_t i = 0; i < names.size() && !has(column); ++i) {
      if (column_key(names[i]) == column_key(name)) positions[column] = i;
    }
    if (!has(column)) absent = name;
  };
  for (const auto& [ours, theirs] : given) {
    const auto column =
        static_cast<TraceColumn>(std::ranges::find(trace_columns, ours) - trace_columns.begin());
    const std::size_t plus = column == TraceColumn::time ? theirs.find('+') : std::string::npos;
    if (plus != std::string::npos) take(TraceColumn::date, theirs.substr(0, plus));
    take(column, theirs.substr(plus + 1));
  }
  // From the last, since "times" would also pass for a time in seconds.
  for (std::size_t index = trace_columns.size(); index-- > 0;) {
    const auto column = static_cast<TraceColumn>(index);
    if (has(column)) continue;
    std::optional<std::size_t> best;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const auto rank = is_free(i) ? rank_of_name(name_alone(names[i]), column) : std::nullopt;
      if (!rank || (best && *best <= *rank)) continue;
      best = rank;
      positions[column] = i;
    }
  }
  if (!has(TraceColumn::time)) {
    std::swap(positions[TraceColumn::time], positions[TraceColumn::date]);
  }

  const auto name_of = [&](TraceColumn column) {
    return has(column) ? lower_case(names[*positions[column]]) : "";
  };
  const std::string lat = name_alone(name_of(TraceColumn::lat));
  if (lat.ends_with("e5") || lat.ends_with("e6") || lat.ends_with("e7")) {
    per_degree = std::pow(10, lat.back() - '0');
  }
  if (name_of(TraceColumn::duration).find("min") != std::string::npos) duration_unit = 60;
  const std::string time = name_of(TraceColumn::time) + name_of(TraceColumn::date);
  utc = time.find("utc") != std::string::npos || time.find("gmt") != std::string::npos;
  like_porto = name_of(TraceColumn::line) == "polyline" && time == "timestamp";
}

}  // namespace edsger
