#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "src/base/columns/lanes.hpp"
#include "src/base/table_cells.hpp"

// What the cells beside a speed say of it.

namespace edsger {
namespace {

/// The words are bare names, each with a blank on either side.
bool is_among(std::string_view bare, std::string_view words) {
  return !bare.empty() && words.find(fmt::format(" {} ", bare)) != words.npos;
}

/// As bare_name(), but a word in another script does not pass for a blank.
std::string bare_word(std::string_view cell) {
  const std::string narrow = narrowed(cell);
  std::string bare = bare_name(narrow);
  const auto is_foreign = [](char c) { return static_cast<unsigned char>(c) >= 0x80; };
  return std::ranges::any_of(narrow, is_foreign) ? bare + "~~" : bare;
}

enum class LaneKind : std::uint8_t { ordinary, total, apart, unknown };

LaneKind kind_of_lane(std::string_view cell) {
  // The short codes are California's.
  constexpr std::string_view apart = " hv hot or fr cd ff hs sh psv aux ";
  constexpr auto parts_of_apart = std::to_array<std::string_view>(
      {"bus",   "shoulder",      "emergency", "hov",    "carpool", "taxi",  "tram",
       "bike",  "cycle",         "park",      "layby",  "ramp",    "slip",  "turn",
       "truck", "hgv",           "lorry",     "heavy",  "exit",    "entry", "crawler",
       "verge", "standstreifen", "standspur", "pannen", "vlucht",  "arcen", "urgence"});
  constexpr std::string_view ordinary =
      " left right middle centre center inner outer inside outside nearside offside fast slow main "
      "mainline ml gp general generalpurpose through thru driving running normal regular car "
      "overtaking passing express rushhour links rechts mitte midden gauche droite ";
  constexpr std::string_view total =
      " all total sum any combined aggregate overall allscompletecarriageway alls alle gesamt ";
  std::string bare = bare_word(cell);
  const auto has = [&](std::string_view part) { return bare.find(part) != bare.npos; };
  if (std::ranges::any_of(parts_of_apart, has)) return LaneKind::apart;
  const bool is_numbered = std::erase_if(bare, [](char c) { return c < 'a'; }) > 0;
  if (has("lane")) bare.erase(bare.find("lane"), 4);
  if (is_among(bare, apart)) return LaneKind::apart;
  if (is_among(bare, total)) return LaneKind::total;
  const bool is_code = bare.size() <= 1 || (is_numbered && !bare.ends_with('~'));
  return is_code || is_among(bare, ordinary) ? LaneKind::ordinary : LaneKind::unknown;
}

constexpr std::string_view sound_statuses =
    " ok okay good valid real live active online on normal working operational healthy measured "
    "observed actual ";

bool is_bad_status(std::string_view cell) {
  constexpr std::string_view words = " bad off down dead nok ko notok na void stale stuck ";
  constexpr auto parts = std::to_array<std::string_view>(
      {"err",        "fault",       "fail",    "defe",     "invalid",  "notvalid",    "test",
       "exercise",   "simulat",     "offline", "inactive", "disabled", "broken",      "suspect",
       "unreliable", "maintenance", "outof",   "nodata",   "missing",  "malfunction", "imputed"});
  if (cell.empty()) return false;
  if (const auto code = parse_number(cell)) return *code < 0;
  const std::string bare = bare_word(cell);
  if (is_among(bare, " noerror noerrors nofault nofaults latest default ")) return false;
  return is_among(bare, words) || std::ranges::any_of(parts, [&](std::string_view part) {
           return bare.find(part) != bare.npos;
         });
}

/// Anything but a denial raises a flag, as the code or the text of an error does. A fraction is a
/// margin of error, and no flag.
bool is_raised(std::string_view cell) {
  if (cell.empty()) return false;
  if (const auto number = parse_cell_number(cell, cell.find(',') == cell.npos ? '.' : ','))
    return *number != 0 && *number == std::floor(*number);
  const std::string bare = bare_word(cell);
  return !bare.empty() && !is_among(bare, sound_statuses) &&
         !is_among(bare, " false f no n none null nan na noerror nein falsch nee non faux falso ");
}

/// Empty if the row does not say, as with a blank or -1.
std::optional<double> flow_in(const NamedRow& row) {
  if (row[Column::flow].empty()) return std::nullopt;
  const std::optional<double> flow = row.figure(Column::flow);
  return flow >= 0 && flow < 1e9 ? flow : std::nullopt;
}

}  // namespace

std::vector<Column> with_lane_columns(std::vector<Column> columns) {
  using enum Column;
  columns.insert(columns.end(), {lane, lane_type, flow, status, fault, test, valid});
  return columns;
}

void Exclusion::raise(const NamedRow& row) const {
  row.fail(column, fmt::format("'{:.40}' marks {}", row[column], mark));
}

std::optional<Exclusion> exclusion_by_lane(const NamedRow& row) {
  for (const Column column : {Column::lane_type, Column::lane}) {
    const LaneKind kind = row[column].empty() ? LaneKind::ordinary : kind_of_lane(row[column]);
    if (kind == LaneKind::apart) return Exclusion{column, "a lane apart from through traffic"};
    if (kind == LaneKind::unknown) return Exclusion{column, "a lane of an unknown kind"};
  }
  return std::nullopt;
}

std::optional<Exclusion> exclusion_of(const NamedRow& row) {
  using enum Column;
  if (is_raised(row[test])) return Exclusion{test, "a test"};
  if (is_raised(row[fault])) return Exclusion{fault, "a fault"};
  if (row.is_void()) return Exclusion{valid, "a fault"};
  if (is_bad_status(row[status])) return Exclusion{status, "a fault or a test"};
  if (flow_in(row) == 0) return Exclusion{flow, "a lane with no vehicles"};
  return exclusion_by_lane(row);
}

std::string doubt_about_status(const NamedRow& row) {
  const std::string_view cell = row[Column::status];
  if (cell.empty() || is_among(bare_name(cell), sound_statuses)) return {};
  return fmt::format(
      "its column '{:.40}' has values that are not understood, such as '{:.40}'; those rows count",
      valid_utf8(row.layout().name(Column::status)), cell);
}

LaneValue lane_value(const NamedRow& row, std::variant<Speed, Seconds> value) {
  const auto is_total = [&](Column column) {
    return !row[column].empty() && kind_of_lane(row[column]) == LaneKind::total;
  };
  const bool of_all = is_total(row[Column::lane].empty() ? Column::lane_type : Column::lane);
  return {value, flow_in(row), of_all ? LaneValue::Extent::all_lanes : LaneValue::Extent::lane,
          std::string(row[Column::direction])};
}

bool gives_travel_time(const NamedRow& row) {
  const ColumnLayout& layout = row.layout();
  if (!layout.has(Column::travel_time) || !row[Column::speed].empty()) return false;
  // Beside speeds, a duration may well be that of the period over which they were measured.
  return !layout.has(Column::speed) || layout.is_given(Column::travel_time) ||
         bare_name(layout.name(Column::travel_time)).find("duration") == std::string::npos;
}

std::optional<Seconds> travel_time_in(const NamedRow& row) {
  constexpr Column column = Column::travel_time;
  const std::string_view cell = row[column];
  if (cell.empty()) row.fail(column, "the cell is empty");
  const std::optional<Seconds> time = row.span(column);
  if (!(time > Seconds(0)))
    row.fail(column, fmt::format("'{:.40}' is not a time above 0, such as 95 or 0:01:35", cell));
  const bool has_unit =
      row.layout().unit(column) || cell.find(':') != cell.npos || cell.back() >= 'A';
  return has_unit ? time : std::nullopt;
}

}  // namespace edsger
