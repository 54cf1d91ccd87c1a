#include "preprocess/history/row_reader.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

using traffic::IncidentKind;
using traffic::IncidentReport;

/// The file's names for a column.
std::vector<std::string_view> names_of(const HistoryFormat& format, std::string_view column) {
  const auto named = format.columns.find(std::string(column));
  if (named == format.columns.end()) return {column};
  return column == "start" || column == "end" ? split(named->second, '+')
                                              : std::vector<std::string_view>{named->second};
}

}  // namespace

Table read_history_table(const std::string& path, const HistoryFormat& format) {
  std::vector<std::string_view> required;
  for (const std::string_view column : history_columns) {
    const bool needed = column == "start" || column == "end" || column == "lon" || column == "lat";
    if (!needed && !format.columns.contains(std::string(column))) continue;
    std::ranges::copy(names_of(format, column), std::back_inserter(required));
  }
  try {
    return Table::read(path, required);
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(" column ") == std::string_view::npos) throw;
    throw Error(fmt::format("{}; name them as in --column start=Begin", error.what()));
  }
}

RowReader::RowReader(const Table& table, const HistoryFormat& format, const std::string& zone)
    : format_(format),
      zone_(zone),
      start_(find(table, "start")),
      end_(find(table, "end")),
      lon_(find(table, "lon")),
      lat_(find(table, "lat")),
      kind_(find(table, "kind")),
      bearing_(find(table, "bearing")),
      length_(find(table, "length_m")),
      order_(format.date_order ? *format.date_order : find_date_order(table)) {}

std::vector<std::string_view> RowReader::missing_columns() const {
  std::vector<std::string_view> missing;
  if (kind_.empty()) missing.emplace_back("kind");
  if (bearing_.empty()) missing.emplace_back("bearing");
  if (length_.empty()) missing.emplace_back("length_m");
  return missing;
}

IncidentReport RowReader::read(const Table::Row& row) {
  IncidentReport::Spot spot{
      graph::Coordinate::from_degrees(row.number(lon_[0], -180, 180), row.number(lat_[0], -90, 90))
          .value_or(graph::Coordinate())};
  if (!text(row, bearing_).empty()) spot.bearing = Degrees(row.number(bearing_[0], -360, 360));
  if (!text(row, length_).empty()) {
    const Metres length(row.number(length_[0], 0, 100'000));
    if (length > 0_m) spot.length = length;
  }
  const Instant start = time(row, start_, {});
  return {.kind = kind(row).value_or(IncidentKind::other),
          .place = spot,
          .start = start,
          .end = time(row, end_, start)};
}

std::optional<IncidentKind> RowReader::kind(const Table::Row& row) const {
  const std::string word = lower_case(kind_word(row));
  if (format_.kinds.contains(word)) return format_.kinds.at(word);
  const auto& names = traffic::incident_kind_names;
  const auto* const found = std::ranges::find(names, word.empty() ? "other" : word);
  if (found == names.end()) return std::nullopt;
  return static_cast<IncidentKind>(found - names.begin());
}

RowReader::Columns RowReader::find(const Table& table, std::string_view column) const {
  Columns found;
  for (const std::string_view name : names_of(format_, column)) {
    if (const auto place = table.find(name)) found.push_back(*place);
  }
  return found;
}

std::string RowReader::text(const Table::Row& row, const Columns& columns) {
  std::string joined;
  for (const Table::Column column : columns) joined.append(row.text(column)).append(" ");
  return std::string(trim(joined));
}

Instant RowReader::time(const Table::Row& row, const Columns& columns, Instant after) {
  const std::string cell = text(row, columns);
  if (cell.empty()) row.fail(columns[0], "the cell is empty");
  const auto written = WrittenTime::parse(cell);
  const auto instant = written ? written->instant(order_, zone_, after) : std::nullopt;
  if (!written || !instant) {
    row.fail(columns[0], fmt::format("'{:.40}' is not a time, such as 2026-06-21 17:30", cell));
  }
  was_local_ = !written->has_offset();
  return *instant;
}

DateOrder RowReader::find_date_order(const Table& table) const {
  std::array<std::string, 2> only;  // a date that fits only with the day first, or the month
  std::optional<Table::Row> ambiguous;
  std::string ambiguous_date;
  for (const Table::Row& row : table.rows()) {
    for (const Columns& columns : {start_, end_}) {
      std::string cell;
      try {
        cell = text(row, columns);
      } catch (const Error&) {
        continue;  // it is counted when the row is read
      }
      const auto written = WrittenTime::parse(cell);
      if (!written) continue;
      const bool day_first = written->fits(DateOrder::day_first);
      if (day_first != written->fits(DateOrder::month_first)) only[day_first ? 0 : 1] = cell;
      if (!only[0].empty() && !only[1].empty()) {
        row.fail(
            fmt::format("'{}' has the day first and '{}' the month; correct one, or give "
                        "--date-order dmy or mdy",
                        only[0], only[1]));
      }
      if (ambiguous || !written->ambiguous()) continue;
      ambiguous = row;
      ambiguous_date = cell;
    }
  }
  if (ambiguous && only[0].empty() && only[1].empty()) {
    ambiguous->fail(
        fmt::format("the date '{}' is ambiguous: the day or the month may come "
                    "first; give --date-order dmy or mdy",
                    ambiguous_date));
  }
  return only[1].empty() ? DateOrder::day_first : DateOrder::month_first;
}

}  // namespace edsger::preprocess
