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

std::uint64_t hash_of_ids(const TraceRecord& record) {
  return mix_hash(mix_hash(0, record.cells[TraceColumn::trip]), record.cells[TraceColumn::vehicle]);
}

std::uint64_t hash_of_vehicle(const TraceRecord& record) {
  const std::string_view vehicle = record.cells[TraceColumn::vehicle];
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
      clock_(zone_, hindsight.month_first ? DateOrder::month_first : options.date_order) {}

void FixIntake::add(const TraceRecord& record) {
  if (++records_ % telling_records == 0) {
    progress_("Reading " + file_.path(), file_.share_read());
    if (near_map_if_swapped_ > telling_records / 2) check_file();
  }
  const auto& cells = record.cells;
  if (record.positions) {
    if (record.is_point) return add_point(record, record.positions->front());
    return add_line(record, *record.positions);
  }
  if (record.layout->has_points()) {
    const auto lon = parse_degrees(cells[TraceColumn::lon]);
    const auto lat = parse_degrees(cells[TraceColumn::lat]);
    const double per_degree = record.layout->per_degree;
    if (lon && lat) return add_point(record, {*lon / per_degree, *lat / per_degree});
    return leave_out(record.line, "fixes with no position",
                     cells[lon ? TraceColumn::lat : TraceColumn::lon]);
  }
  if (record.layout->has_ends()) return add_ends(record);
  const std::string_view text = cells[TraceColumn::line];
  const auto line = parse_positions(text, map_);
  if (!line) return leave_out(record.line, "lines that cannot be read", text);
  const bool is_list = text.starts_with("[[") || record.layout->like_porto;
  if (line->size() == 1 && !is_list) return add_point(record, line->front());
  add_line(record, *line);
}

void FixIntake::leave_out(std::size_t line, const std::string& cause, std::string_view detail) {
  TraceCounts::Remark& remark = counts_.left_out[cause];
  if (remark.count++ > 0) return;
  remark.example = fmt::format("{}:{}", file_.path(), line);
  if (!detail.empty()) remark.example += fmt::format(": '{}'", valid_utf8(detail.substr(0, 60)));
}

void FixIntake::add_point(const TraceRecord& record, const WrittenPosition& position) {
  const auto time = position.unix_time ? unix_time_in_any_unit(*position.unix_time) : std::nullopt;
  const auto written = time ? time : time_of(record);
  if (!written) return;
  std::uint64_t hash = hash_of_ids(record);
  const TraceLayout& layout = *record.layout;
  if (layout.has(TraceColumn::id) && !layout.has(TraceColumn::trip) &&
      !layout.has(TraceColumn::vehicle) && !given_.ids_name_rows) {
    hash = mix_hash(mix_hash(0, ""), record.cells[TraceColumn::id]);
    if (rows_with_ids_ < telling_records) {
      ++rows_with_ids_;
      ids_.insert(hash);
    }
  }
  add_fix(record, key_of(hash, !record.cells[TraceColumn::trip].empty()), *written, position);
}

void FixIntake::add_line(const TraceRecord& record, std::span<const WrittenPosition> line) {
  const std::string missing = lower_case(record.cells[TraceColumn::missing]);
  if (missing == "true" || missing == "1") {
    return leave_out(record.line, "lines that are marked as missing some points");
  }
  if (line.empty()) return leave_out(record.line, "lines with no points");
  const auto times = times_of(record, line);
  if (times) add_trip(record, line, *times);
}

void FixIntake::add_ends(const TraceRecord& record) {
  using enum TraceColumn;
  std::vector<WrittenPosition> ends;
  for (const auto& [x, y] : {std::pair(from_lon, from_lat), {to_lon, to_lat}}) {
    const auto east = parse_degrees(record.cells[x]);
    const auto north = parse_degrees(record.cells[y]);
    if (!east || !north || (*east == 0 && *north == 0)) {
      return leave_out(record.line, "trips with no position for an end",
                       record.cells[east ? y : x]);
    }
    ends.push_back({*east, *north});
  }
  const auto start = time_of(record);
  if (!start) return;
  std::optional<Instant> arrival;
  if (record.layout->has(end)) {
    arrival = time_in(record, record.cells[end]);
    if (!arrival) return;
  } else if (const auto number = parse_number(record.cells[duration]); number && *number < 1e9) {
    arrival = *start + Seconds(*number * record.layout->duration_unit);
  }
  if (!arrival || *arrival <= *start)
    return leave_out(record.line, "trips that do not end after they start");
  add_trip(record, ends, std::array{*start, *arrival});
}

void FixIntake::add_trip(const TraceRecord& record, std::span<const WrittenPosition> line,
                         std::span<const Instant> times) {
  // It is a trip of its own, also if it has no id or shares one.
  const std::string ends =
      fmt::format("{} {} {} {}", record.cells[TraceColumn::id], line.front().lon, line.back().lat,
                  times.front().time_since_epoch().count());
  const std::uint64_t key = key_of(mix_hash(hash_of_ids(record), ends), true);
  for (std::size_t i = 0; i < line.size(); ++i) add_fix(record, key, times[i], line[i]);
}

void FixIntake::add_fix(const TraceRecord& record, std::uint64_t key, Instant time,
                        const WrittenPosition& position) {
  const std::size_t line = record.line;
  const auto [lon, lat, unused] = position;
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
      {key, std::llround(1000 * time.time_since_epoch().count()), *point, hash_of_vehicle(record)});
}

Hindsight FixIntake::hindsight() const {
  constexpr double repeated_rows = 0.5;  // a trip has far more rows than a row has repeats
  const bool ids_name_rows =
      ids_.size() > 1 &&
      static_cast<double>(ids_.size()) > repeated_rows * static_cast<double>(rows_with_ids_);
  return {given_.month_first || clock_.misread(), given_.ids_name_rows || ids_name_rows};
}

void FixIntake::check_file() const {
  if (near_map_if_swapped_ <= near_map_) return;
  throw Error(fmt::format(
      "{}: latitude and longitude are swapped: the fixes lie on the map only the other way round "
      "(the first has {}). In a line longitude comes first; for columns, give --trace-column "
      "lon=NAME lat=NAME",
      file_.path(), first_position_));
}

TraceCounts FixIntake::finish() {
  check_file();
  clock_.check_order(file_.path());
  if (counts_.fixes == 0 && !counts_.left_out.empty()) {
    counts_.require_trips(std::span(&file_.path(), 1));
  }
  if (counts_.fixes == 0) remark(counts_.left_out, "files with no fixes", 1, file_.path());
  if (clock_.local_count() > 0) {
    remark(counts_.doubts, "times that have no offset and are read in " + zone_,
           clock_.local_count(), file_.path());
  }
  return counts_;
}

}  // namespace edsger::preprocess
