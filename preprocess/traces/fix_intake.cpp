#include "preprocess/traces/fix_intake.hpp"

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/hash.hpp"

namespace edsger::preprocess {
namespace {

/// So many records show what a file is like. More vehicles than this seldom share one.
constexpr std::size_t telling_records = 50'000;

std::uint64_t key_of(std::uint64_t hash, bool is_trip) {
  return hash << 1 | (is_trip ? 1 : 0);
}

std::uint64_t hash_of_ids(std::string_view trip, std::string_view vehicle) {
  return mix_hash(mix_hash(0, trip), vehicle);
}

std::uint64_t hash_of_vehicle(std::string_view vehicle) {
  return vehicle.empty() ? 0 : mix_hash(0, vehicle);
}

}  // namespace

FixIntake::FixIntake(const graph::Dataset& dataset, const InputStream& file,
                     const TraceOptions& options, Hindsight hindsight, FixSorter& sorter,
                     const Progress& progress)
    : file_(file),
      options_(options),
      progress_(progress),
      sorter_(sorter),
      given_(hindsight),
      map_(dataset.snap_index().bounds()),
      zone_(options.time_zone.empty() ? dataset.provenance().time_zone : options.time_zone),
      times_(TimeZone(zone_), hindsight.times) {}

void FixIntake::count_record() {
  if (++records_ % telling_records != 0) return;
  progress_("Reading " + file_.path(), file_.share_read());
  if (near_map_if_swapped_ > telling_records / 2) check_file();
}

void FixIntake::add(const NamedCells& record) {
  const ColumnLayout& layout = record.layout();
  if (layout.has_point()) {
    if (is_list(record[Column::lon])) return add_lists(record);
    if (const auto point = record.position()) return add_point(record, {point->lon, point->lat});
    const bool has_lon = WrittenDegrees::parse(record[Column::lon]).has_value();
    return leave_out(record.line(), "fixes with no position",
                     record[has_lon ? Column::lat : Column::lon]);
  }
  const std::string_view text = record[Column::line];
  std::optional<graph::WrittenLine> line;
  try {
    line = parse_positions(text, map_);
  } catch (const Error& error) {
    return leave_out(record.line(), std::string(unconverted), error.what());
  }
  if (layout.has_ends() && (!line || line->size() < 2)) return add_ends(record);
  if (!line) return leave_out(record.line(), "lines that cannot be read", text);
  if (line->size() == 1 && !text.starts_with("[[") && !is_like_porto(layout))
    return add_point(record, line->front());
  add_line(record, *line);
}

void FixIntake::add_to_track(std::size_t track, const TimeCell& time,
                             std::optional<LonLat> position) {
  if (!position) return leave_out(time.line, "fixes with no position");
  if (const auto read = time_in(time)) add_to_track(track, time.line, *read, *position);
}

void FixIntake::add_to_track(std::size_t track, std::size_t line, Instant time, LonLat position) {
  count_record();
  // The number says nothing of the vehicle in another file.
  add_fix(line, {key_of(hash_of_ids("", std::to_string(track)), false), 0}, time, position);
}

void FixIntake::leave_out(std::size_t line, const std::string& cause, std::string_view detail) {
  TraceCounts::Remark& remark = counts_.left_out[cause];
  if (remark.count++ > 0) return;
  remark.example = fmt::format("{}:{}", file_.path(), line);
  if (!detail.empty()) remark.example += fmt::format(": '{}'", valid_utf8(detail.substr(0, 60)));
}

void FixIntake::add_point(const NamedCells& record, const WrittenPosition& position) {
  count_record();
  if (record.is_void()) return leave_out(record.line(), std::string(void_fixes));
  const auto time = position.unix_time ? unix_time_in_any_unit(*position.unix_time) : std::nullopt;
  const auto written =
      time ? time
           : time_in(record.time(record.layout().has(Column::time) ? Column::time : Column::times));
  if (!written) return;
  const ColumnLayout& layout = record.layout();
  const bool goes_by_id = layout.has(Column::id) && !layout.has(Column::trip) &&
                          !layout.has(Column::vehicle) && !given_.ids_name_rows;
  const std::string_view vehicle = record[goes_by_id ? Column::id : Column::vehicle];
  const std::uint64_t hash = hash_of_ids(record[Column::trip], vehicle);
  if (goes_by_id && rows_with_ids_ < telling_records) {
    ++rows_with_ids_;
    ids_.insert(hash);
  }
  add_fix(record.line(), {key_of(hash, !record[Column::trip].empty()), hash_of_vehicle(vehicle)},
          *written, {position.lon, position.lat});
}

void FixIntake::add_lists(const NamedCells& record) {
  const std::vector<std::string> lons = items_of_list(record[Column::lon]);
  const std::vector<std::string> lats = items_of_list(record[Column::lat]);
  if (lons.size() != lats.size())
    return leave_out(record.line(), "lines that have more or fewer latitudes than longitudes");
  std::vector<WrittenPosition> line;
  for (std::size_t i = 0; i < lons.size(); ++i) {
    // A gap in the lists counts as a fix with no position.
    const LonLat point = record.position_in(lons[i], lats[i]).value_or(LonLat{0, 0});
    line.push_back({point.lon, point.lat});
  }
  add_line(record, line);
}

void FixIntake::add_line(const NamedCells& record, std::span<const WrittenPosition> line) {
  count_record();
  const std::string missing = lower_case(record[Column::missing]);
  if (missing == "true" || missing == "1") {
    return leave_out(record.line(), "lines that are marked as missing some points");
  }
  if (line.empty()) return leave_out(record.line(), "lines with no points");
  if (const auto times = times_of(record, line)) add_trip(record, line, *times);
}

void FixIntake::add_ends(const NamedCells& record) {
  using enum Column;
  count_record();
  std::vector<WrittenPosition> ends;
  for (const auto& [east, north] : {std::pair(from_lon, from_lat), {to_lon, to_lat}}) {
    const LonLat point = record.position(east, north).value_or(LonLat{0, 0});
    if (point.lon == 0 && point.lat == 0)
      return leave_out(record.line(), "trips with no position for an end",
                       fmt::format("{},{}", record[east], record[north]));
    ends.push_back({point.lon, point.lat});
  }
  const auto started = time_in(record.time(start));
  const auto ended = started ? end_of(record, *started) : std::nullopt;
  if (!started || !ended) return;
  const auto from = graph::Coordinate::from_degrees(ends[0].lon, ends[0].lat);
  const auto to = graph::Coordinate::from_degrees(ends[1].lon, ends[1].lat);
  if (from && to && has_bare_duration(record)) {
    ++bare_durations_;
    const Speed straight = distance(*from, *to) / (*ended - *started);
    if (straight > 150_kmh) ++too_fast_;
    if (straight < kmh(0.2)) ++too_slow_;
  }
  add_trip(record, ends, std::array{*started, *ended});
}

void FixIntake::add_trip(const NamedCells& record, std::span<const WrittenPosition> line,
                         std::span<const Instant> times) {
  // It is a trip of its own, also if it has no id or shares one.
  const std::string ends = fmt::format("{} {} {} {}", record[Column::id], line.front().lon,
                                       line.back().lat, times.front().time_since_epoch().count());
  const std::string_view vehicle = record[Column::vehicle];
  const Owner owner{key_of(mix_hash(hash_of_ids(record[Column::trip], vehicle), ends), true),
                    hash_of_vehicle(vehicle)};
  for (std::size_t i = 0; i < line.size(); ++i)
    add_fix(record.line(), owner, times[i], {line[i].lon, line[i].lat});
}

void FixIntake::add_fix(std::size_t line, Owner owner, Instant time, LonLat position) {
  const auto [lon, lat] = position;
  // A receiver that sees no satellites reports zeros.
  if (lon == 0 && lat == 0) return leave_out(line, "fixes with no position");
  if (first_position_.empty()) {
    first_position_ = fmt::format("longitude {} and latitude {} on line {}", lon, lat, line);
  }
  if (is_near(map_, lon, lat)) {
    ++near_map_;
  } else if (is_near(map_, lat, lon)) {
    ++near_map_if_swapped_;
  }
  const auto point = graph::Coordinate::from_degrees(lon, lat);
  if (!point)
    return leave_out(line, "fixes that are not in degrees", fmt::format("{} {}", lon, lat));
  ++counts_.fixes;
  sorter_.add(
      {owner.key, std::llround(1000 * time.time_since_epoch().count()), *point, owner.vehicle});
}

Hindsight FixIntake::hindsight() const {
  constexpr double repeated_rows = 0.5;  // a trip has far more rows than a row has repeats
  const bool ids_name_rows =
      ids_.size() > 1 &&
      static_cast<double>(ids_.size()) > repeated_rows * static_cast<double>(rows_with_ids_);
  return {times_.hindsight(), given_.ids_name_rows || ids_name_rows,
          late_system_.value_or(given_.late_system)};
}

void FixIntake::note_late_system(const graph::CoordinateSystem& system) {
  if (late_system_.value_or(system) != system) {
    throw Error(fmt::format(
        "{}: its collections differ in 'crs', so each must have that before its 'features'",
        file_.path()));
  }
  late_system_ = system;
}

void FixIntake::check_file() const {
  if (near_map_if_swapped_ <= near_map_) return;
  throw Error(fmt::format(
      "{}: latitude and longitude are swapped: the fixes lie on the map only the other way round "
      "(the first has {}). In a line longitude comes first; for columns, give --column "
      "lon=NAME lat=NAME",
      file_.path(), first_position_));
}

void FixIntake::check_durations() const {
  if (2 * std::max(too_fast_, too_slow_) <= bare_durations_) return;
  const bool fast = too_fast_ > too_slow_;
  throw Error(
      fmt::format("{}: most trips are far too {} if their durations are seconds; give the "
                  "unit, as in --column duration_{}=NAME",
                  file_.path(), fast ? "fast" : "slow", fast ? "min" : "ms"));
}

TraceCounts FixIntake::finish() {
  check_file();
  times_.check(file_.path());
  check_durations();
  if (counts_.fixes == 0 && !counts_.left_out.empty()) {
    counts_.require_trips(std::span(&file_.path(), 1));
  }
  if (counts_.fixes == 0) remark(counts_.left_out, "files with no fixes", 1, file_.path());
  if (times_.local_count() > 0) {
    remark(counts_.doubts, "times that have no offset and are read in " + zone_,
           times_.local_count(), file_.path());
  }
  return counts_;
}

}  // namespace edsger::preprocess
