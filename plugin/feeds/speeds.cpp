#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/speeds/readers.hpp"
#include "src/base/row_scanner.hpp"
#include "src/base/scanning.hpp"

// OSRM's segment speed file: from_osm_id,to_osm_id,speed in km/h, and then columns that we ignore.
// A header may name other columns, another unit, and a column of states. A speed is a measurement,
// and 0 is a closure.

namespace edsger::plugin::feeds {
namespace {

using Fields = RowScanner::Cells;

/// The file needs no header, so each row shows its own separator. Semicolons and tabs leave the
/// comma free to be the decimal sign.
void split_fields(std::string_view row, std::size_t line, Fields& fields) {
  const std::size_t first = row.find_first_of(",;\t|");
  RowScanner{.rest = row,
             .separator = first == row.npos ? ',' : row[first],
             .source = "the publication",
             .line = line}
      .next(fields);
  for (std::string& field : fields) {
    if (field.find(',') != field.npos && parse_cell_number(field, ','))
      std::ranges::replace(field, ',', '.');
  }
}

/// A spreadsheet's 1.23E+09 has lost digits, so only digits will do.
std::optional<graph::OsmNodeId> parse_node(std::string_view text) {
  constexpr std::int64_t largest = std::int64_t{1} << 53;  // that JSON holds exactly
  if (text.ends_with(".0")) text.remove_suffix(2);  // from a column of floating-point numbers
  const std::optional<std::int64_t> id = parse_integer(text);
  if (!id || *id > largest || *id < -largest) return {};
  return graph::OsmNodeId{*id};
}

struct SegmentColumns {
  static constexpr std::size_t absent = std::numeric_limits<std::size_t>::max();

  /// Empty unless the row is a header that names a speed or a state.
  static std::optional<SegmentColumns> of_header(const Fields& names, const ColumnNames& given) {
    if (names.size() < 3) return std::nullopt;
    const ColumnLayout layout(
        names, std::array{Column::speed, Column::state, Column::from_node, Column::to_node}, given);
    if (!layout.absent().empty()) return std::nullopt;
    const auto position = [&](Column column, std::size_t otherwise) {
      return layout.has(column) ? layout.position(column) : otherwise;
    };
    SegmentColumns columns{.speed = position(Column::speed, absent),
                           .state = position(Column::state, absent),
                           .unit = traffic::speed_unit(layout).value_or(1_kmh)};
    if (columns.speed == absent && columns.state == absent) return std::nullopt;
    // Where no name shows them, the nodes are in the first two other columns.
    const auto other_from = [&](std::size_t i) {
      while (i == columns.speed || i == columns.state) ++i;
      return i;
    };
    columns.from = position(Column::from_node, other_from(0));
    columns.to = position(Column::to_node, other_from(other_from(0) + 1));
    return columns;
  }

  std::size_t from = 0;
  std::size_t to = 1;
  std::size_t speed = 2;
  std::size_t state = absent;
  Speed unit = 1_kmh;
};

void read_segment_row(const Fields& fields, const SegmentColumns& columns, std::size_t line,
                      Publication& publication, speeds::Batch& batch) {
  if (batch.size() + publication.records.size() >= max_records)
    throw Error(fmt::format("more than the limit of {} records", max_records));
  const auto field = [&](std::size_t column) {
    return column < fields.size() ? std::string_view(fields[column]) : "";
  };
  const auto from = parse_node(field(columns.from));
  const auto to = parse_node(field(columns.to));
  if (!from || !to) {
    batch.skipped.push_back(
        {"", fmt::format("line {}: expected two OSM node ids and a speed", line)});
    return;
  }
  const double highest = std::floor(traffic::fastest_reading / columns.unit);
  const double number = parse_number(field(columns.speed)).value_or(-1);
  const speeds::SegmentSpeed segment{*from, *to, columns.unit * number};
  const std::string_view state = field(columns.state);
  if (state.empty() && segment.speed >= kmh(0.1) && number <= highest)
    return batch.segments.push_back(segment);
  std::string fault;
  try {
    if (!state.empty()) {
      return batch.segments.push_back(
          {.from = *from,
           .to = *to,
           .state = speeds::read_state(state, field(columns.speed), line)});
    }
    if (columns.speed == SegmentColumns::absent)
      fault = fmt::format("line {}: the state is missing", line);
  } catch (const Error& error) {
    fault = error.what();
  }
  // An unreadable row is a record too, so that a closure of its segment stays.
  publication.add([&](Record& record) {
    record.id = segment.id();
    if (!fault.empty()) throw Error(fault);
    const std::string name = fmt::format("line {}: the speed", line);
    if (!read_number(name, field(columns.speed), 0, highest)) throw Error(name + " is missing");
    record.types = {"closed"};
    record.impact.speed = 0_kmh;
    record.locations = {{traffic::IncidentReport::Segment{segment.from, segment.to}}};
  });
}

}  // namespace

Publication read_speeds(std::string_view text, const ColumnNames& given) {
  constexpr std::size_t most_titles = 5;
  const auto batch = std::make_shared<speeds::Batch>();
  Publication publication{.format = Format::speeds, .speeds = batch};
  const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  std::size_t titles = 0;
  std::size_t rows = 0;
  std::optional<SegmentColumns> header;
  Fields fields;
  for (std::size_t start = 0, line = 1; start < text.size(); ++line) {
    const std::size_t end = std::min(text.find(line_end, start), text.size());
    split_fields(text.substr(start, end - start), line, fields);
    start = end + 1;
    if (fields.empty() || fields[0].starts_with('#')) continue;
    // Columns that are given by number need no header.
    if (!header && !given.empty()) header = SegmentColumns::of_header(fields, given);
    const SegmentColumns columns = header.value_or(SegmentColumns());
    const bool has_node = columns.from < fields.size() && parse_number(fields[columns.from]);
    if (rows == 0 && (fields.size() < 2 || !has_node)) {
      if (++titles > most_titles) break;
      if (!header) header = SegmentColumns::of_header(fields, given);
      continue;
    }
    if (!header && !given.empty())
      throw Error(fmt::format(
          "line {}: the segment speeds lack a column that is named for this source", line));
    if (end == text.size() && fields.size() <= std::min(columns.speed, columns.state) && has_node) {
      throw Error(fmt::format("line {}: the segment speeds are cut short", line));
    }
    read_segment_row(fields, columns, line, publication, *batch);
    ++rows;
  }
  if (!batch->segments.empty() || (header && rows == 0 && titles <= most_titles) ||
      std::ranges::count(publication.records, Record::Status::current, &Record::status) > 0) {
    return publication;
  }
  if (!publication.records.empty()) throw Error(publication.records.front().reason);
  if (!batch->skipped.empty()) throw Error(batch->skipped.front().reason);
  throw Error(
      fmt::format("not DATEX II, CIFS, WZDx, Open511, Waze's partner feed, Edsger's JSON, segment "
                  "speeds or rows of site,time,speed_kmh: '{:.60}'",
                  trim(text).substr(0, trim(text).find_first_of("\r\n"))));
}

}  // namespace edsger::plugin::feeds
