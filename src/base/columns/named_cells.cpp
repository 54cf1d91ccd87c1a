#include "src/base/columns/named_cells.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {
namespace {

/// In metres and seconds. Empty unless the cell is a number with one meaning and then a unit.
std::optional<double> parse_with_unit(std::string_view cell, Column quantity) {
  const std::size_t end = cell.find_last_of("0123456789") + 1;
  if (end == cell.size()) return std::nullopt;
  const auto unit = unit_named(bare_name(cell.substr(end)), quantity);
  const auto with_point = parse_cell_number(cell.substr(0, end), '.');
  const auto with_comma = parse_cell_number(cell.substr(0, end), ',');
  const auto number = with_point ? with_point : with_comma;
  if (!unit || !number || with_comma.value_or(*number) != *number) return std::nullopt;
  return *number * *unit;
}

}  // namespace

template <class TextAt>
void NamedCells::fill(TextAt text_at) {
  for (std::size_t i = 0; i < column_count; ++i) {
    const std::span<const std::size_t> parts = layout_->parts(static_cast<Column>(i));
    if (parts.size() == 1) cells_.values[i] = text_at(parts.front());
    if (parts.size() <= 1) continue;
    std::string& joined = joined_.emplace_front();
    for (const std::size_t part : parts) joined.append(text_at(part)).append(" ");
    cells_.values[i] = trim(joined);
  }
}

NamedCells::NamedCells(const ColumnLayout& layout, std::span<const std::string> texts,
                       std::size_t line)
    : layout_(&layout), line_(line) {
  if (texts.empty()) return;
  fill([&](std::size_t at) { return at < texts.size() ? std::string_view(texts[at]) : ""; });
}

TimeCell NamedCells::time(Column column) const {
  const auto date = date_column_of(column);
  return {cells_[column], date ? cells_[*date] : "", layout_->offset(column), line_};
}

std::optional<LonLat> NamedCells::position(Column lon, Column lat) const {
  const bool has_letters = lon == Column::lon;
  return scaled(WrittenDegrees::parse(cells_[lon], has_letters ? cells_[Column::east_west] : ""),
                WrittenDegrees::parse(cells_[lat], has_letters ? cells_[Column::north_south] : ""),
                lon, lat);
}

std::optional<LonLat> NamedCells::position_in(std::string_view lon, std::string_view lat) const {
  return scaled(WrittenDegrees::parse(lon), WrittenDegrees::parse(lat), Column::lon, Column::lat);
}

std::optional<LonLat> NamedCells::scaled(std::optional<WrittenDegrees> lon,
                                         std::optional<WrittenDegrees> lat, Column of_lon,
                                         Column of_lat) const {
  if (!lon || !lat) return std::nullopt;
  const auto unit = layout_->unit(of_lat) ? layout_->unit(of_lat) : layout_->unit(of_lon);
  if (!unit) return join_degrees(*lon, *lat);
  return LonLat{lon->value * *unit, lat->value * *unit};
}

std::optional<double> NamedCells::figure(Column column) const {
  const auto own = parse_with_unit(cells_[column], column);
  return own ? *own / layout_->unit(column).value_or(1) : parse_number(cells_[column]);
}

std::optional<Seconds> NamedCells::span(Column column) const {
  constexpr Seconds longest{1e9};
  std::string_view text = cells_[column];
  skip(text, "0 days ");  // as pandas writes it
  const std::vector<std::string_view> parts = split(text, ':');
  std::optional<Seconds> time;
  if (const auto number = parts.size() == 1 ? figure(column) : std::nullopt)
    time = Seconds(*number * layout_->unit(column).value_or(1));
  // Of two parts, nobody can tell whether the first is hours or minutes.
  if (parts.size() == 3) {
    const auto hours = parse_number(parts[0]);
    const auto minutes = parse_number(parts[1]);
    const auto seconds = parse_number(parts[2]);
    if (hours && minutes && seconds) time = Seconds(3600 * *hours + 60 * *minutes + *seconds);
  }
  return time && std::chrono::abs(*time) <= longest ? time : std::nullopt;
}

bool NamedCells::is_void() const {
  constexpr auto denials = std::to_array<std::string_view>(
      {"0", "false", "f", "no", "n", "v", "void", "invalid", "nofix"});
  return !cells_[Column::valid].empty() &&
         std::ranges::count(denials, bare_name(cells_[Column::valid])) > 0;
}

NamedRow::NamedRow(const ColumnLayout& layout, const Table::Row& row)
    : NamedCells(layout, {}, row.line()), row_(row) {
  fill([&](std::size_t at) { return row.text({at}); });
}

double NamedRow::number(Column column, double lowest, double highest) const {
  return read_quantity(row_, {layout().position(column)}, column, layout().unit(column).value_or(1),
                       lowest, highest);
}

std::optional<double> NamedRow::figure(Column column) const {
  try {
    return number(column, -infinity, infinity);
  } catch (const Error&) {
    return std::nullopt;
  }
}

LonLat NamedRow::point(Column lon, Column lat) const {
  const std::optional<LonLat> found = position(lon, lat);
  for (const auto& [column, limit] : {std::pair(lon, 180.0), {lat, 90.0}}) {
    const std::string_view cell = (*this)[column];
    if (cell.empty()) fail(column, "the cell is empty");
    if (!found && !WrittenDegrees::parse(cell))
      fail(column, fmt::format("'{:.40}' is not a number", cell));
    if (!found) continue;
    if (const double value = column == lon ? found->lon : found->lat; std::abs(value) > limit)
      fail(column, fmt::format("{} is not between {} and {}", value, -limit, limit));
  }
  if (!found) fail("expected E or W for the longitude, and N or S for the latitude");
  return *found;
}

std::optional<Degrees> NamedRow::bearing() const {
  const std::string_view cell = (*this)[Column::bearing];
  // A number for a direction is the publisher's own code.
  if (cell.empty()) return bearing_of_word((*this)[Column::direction]);
  if (const auto named = bearing_of_word(cell)) return named;
  return Degrees(number(Column::bearing, -360, 360));
}

void NamedRow::fail(Column column, std::string_view cause) const {
  row_.fail({layout().position(column)}, cause);
}

void NamedRow::fail_as_time(Column column) const {
  if ((*this)[column].empty()) fail(column, "the cell is empty");
  fail(column, fmt::format("'{:.40}' is not a time: expected ISO 8601, Unix seconds or a date and "
                           "a clock, such as 21.06.2026 17:30",
                           time(column).whole()));
}

double read_quantity(const Table::Row& row, Table::Column column, Column quantity, double unit,
                     double lowest, double highest) {
  const auto own = parse_with_unit(row.text(column), quantity);
  if (!own) return row.number(column, lowest, highest);
  const double number = *own / unit;
  if (number < lowest || number > highest)
    row.fail(column, fmt::format("{:g} is not between {} and {}", number, lowest, highest));
  return number;
}

void study_times(const ColumnLayout& layout, std::span<const Table::Row> rows,
                 std::initializer_list<Column> columns, TimeReader& times) {
  for (const Table::Row& cells : rows) {
    try {
      const NamedRow row(layout, cells);
      for (const Column column : columns) times.study(row.time(column));
    } catch (const Error&) {  // it is counted when the row is read
    }
  }
}

}  // namespace edsger
