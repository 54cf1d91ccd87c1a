
#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/readers.hpp"
#include "src/base/scanning.hpp"

// OSRM's segment speed file: from_osm_id,to_osm_id,speed in km/h, and then columns that we ignore.

namespace edsger::plugin::feeds {
namespace {

/// Without quotes. Semicolons and tabs leave the comma free to be the decimal sign.
std::vector<std::string> fields_of(std::string_view row) {
  constexpr std::size_t most_fields = 100;  // only the first few are read
  const std::size_t first = row.find_first_of(",;\t|");
  const char separator = first == std::string_view::npos ? ',' : row[first];
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (const char letter : row) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter == separator && !quoted) {
      if (fields.size() == most_fields) break;
      fields.emplace_back();
    } else {
      fields.back() += letter == ',' ? '.' : letter;
    }
  }
  for (std::string& field : fields) field = std::string(trim(field));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// A spreadsheet's 1.23E+09 has lost digits, so only digits will do.
std::optional<graph::OsmNodeId> parse_node(std::string_view text) {
  constexpr std::int64_t largest = std::int64_t{1} << 53;  // that JSON holds exactly
  if (text.ends_with(".0")) text.remove_suffix(2);  // from a column of floating-point numbers
  const std::optional<std::int64_t> id = parse_integer(text);
  if (!id || *id > largest || *id < -largest) return {};
  return graph::OsmNodeId{*id};
}

void read_row(const std::vector<std::string>& fields, std::size_t line, Record& record) {
  const auto from = parse_node(fields[0]);
  const auto to = fields.size() > 1 ? parse_node(fields[1]) : std::nullopt;
  if (!from || !to)
    throw Error(fmt::format("line {}: expected two OSM node ids and a speed", line));
  record.id =
      fmt::format("{}-{}", static_cast<std::int64_t>(*from), static_cast<std::int64_t>(*to));
  const std::string name = fmt::format("line {}: the speed", line);
  const auto speed = read_number(name, fields.size() > 2 ? fields[2] : "", 0, 400);
  if (!speed) throw Error(name + " is missing");
  record.types = {*speed == 0 ? "closed" : "slow"};
  record.impact.speed = kmh(*speed);
  record.locations = {{traffic::IncidentReport::Segment{*from, *to}}};
}

}  // namespace

Publication read_speeds(std::string_view text) {
  constexpr std::size_t most_titles = 5;
  Publication publication{.format = Format::speeds};
  const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  std::size_t titles = 0;
  bool headed = false;
  for (std::size_t start = 0, line = 1; start < text.size(); ++line) {
    const std::size_t end = std::min(text.find(line_end, start), text.size());
    const std::vector<std::string> fields = fields_of(text.substr(start, end - start));
    start = end + 1;
    if (fields.empty() || fields[0].starts_with('#')) continue;
    if (publication.records.empty() && (fields.size() < 2 || !parse_number(fields[0]))) {
      if (++titles > most_titles) break;
      headed = headed || (fields.size() > 2 && lower_case(fields[2]).find("speed") != text.npos);
      continue;
    }
    if (end == text.size() && fields.size() < 3 && parse_number(fields[0])) {
      throw Error(fmt::format("line {}: the segment speeds are cut short", line));
    }
    publication.add([&](Record& record) { read_row(fields, line, record); });
  }
  const bool readable =
      std::ranges::count(publication.records, Record::Status::current, &Record::status) > 0;
  if (readable || (headed && publication.records.empty() && titles <= most_titles)) {
    return publication;
  }
  if (!publication.records.empty()) throw Error(publication.records.front().reason);
  throw Error(
      fmt::format("not DATEX II, CIFS, WZDx, Open511, Waze's partner feed, Edsger's JSON or "
                  "segment speeds: '{:.60}'",
                  trim(text).substr(0, trim(text).find_first_of("\r\n"))));
}

}  // namespace edsger::plugin::feeds
