#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/speeds/readers.hpp"
#include "src/base/row_scanner.hpp"
#include "src/base/scanning.hpp"

// OSRM's segment speed file: from_osm_id,to_osm_id,speed in km/h, and then columns that we ignore.
// A header may name other columns and another unit. A speed is a measurement, and 0 is a closure.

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
  /// Empty unless the row is a header that names a speed.
  static std::optional<SegmentColumns> of_header(const Fields& names) {
    const auto speed = names.size() < 3 ? std::nullopt : traffic::find_speed_column(names);
    if (!speed) return std::nullopt;
    SegmentColumns columns{.speed = speed->index,
                           .unit = traffic::unit_in_name(names[speed->index]).value_or(1_kmh)};
    const auto named = [&](std::initializer_list<std::string_view> words, std::size_t otherwise) {
      for (std::size_t i = 0; i < names.size(); ++i) {
        const std::string name = lower_case(names[i]);
        if (name.find("time") != std::string::npos) continue;
        for (const std::string_view word : split_words(name)) {
          if (std::ranges::count(words, word) > 0) return i;
        }
      }
      return otherwise;
    };
    columns.from = named({"from", "fromnode", "start", "source", "u"}, columns.speed == 0 ? 1 : 0);
    columns.to = named({"to", "tonode", "end", "target", "v"}, columns.speed <= 1 ? 2 : 1);
    return columns;
  }

  static std::vector<std::string_view> split_words(std::string_view name) {
    return split(name, name.find('_') != std::string_view::npos ? '_' : ' ');
  }

  std::size_t from = 0;
  std::size_t to = 1;
  std::size_t speed = 2;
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
  if (segment.speed >= kmh(0.1) && number <= highest) return batch.segments.push_back(segment);
  // An unreadable row is a record too, so that a closure of its segment stays.
  publication.add([&](Record& record) {
    record.id = segment.id();
    const std::string name = fmt::format("line {}: the speed", line);
    if (!read_number(name, field(columns.speed), 0, highest)) throw Error(name + " is missing");
    record.types = {"closed"};
    record.impact.speed = 0_kmh;
    record.locations = {{traffic::IncidentReport::Segment{segment.from, segment.to}}};
  });
}

}  // namespace

Publication read_speeds(std::string_view text) {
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
    const SegmentColumns columns = header.value_or(SegmentColumns());
    const bool has_node = columns.from < fields.size() && parse_number(fields[columns.from]);
    if (rows == 0 && (fields.size() < 2 || !has_node)) {
      if (++titles > most_titles) break;
      if (!header) header = SegmentColumns::of_header(fields);
      continue;
    }
    if (end == text.size() && fields.size() <= columns.speed && has_node) {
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
