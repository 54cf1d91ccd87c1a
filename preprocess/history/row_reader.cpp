#include "preprocess/history/row_reader.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger::preprocess {

using traffic::IncidentKind;
using traffic::IncidentReport;

RowReader::RowReader(const Table& table, const HistoryFormat& format, const std::string& zone)
    : format_(format), zone_(zone), dates_(format.date_order) {
  const HistoryLayout layout(table.names(), format);
  const auto find = [&](const HistoryLayout::Names& names) {
    Columns found;
    for (const std::string& name : names) found.push_back(table.column(name));
    return found;
  };
  start_ = find(layout.start);
  end_ = find(layout.end);
  lon_ = find(layout.lon);
  lat_ = find(layout.lat);
  kind_ = find(layout.kind);
  bearing_ = find(layout.bearing);
  length_ = find(layout.length);
  length_unit_ = layout.length_unit;
}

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
    const Metres length = length_unit_ * row.number(length_[0], 0, 100_km / length_unit_);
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

std::string RowReader::text(const Table::Row& row, const Columns& columns) {
  std::string joined;
  for (const Table::Column column : columns) joined.append(row.text(column)).append(" ");
  return std::string(trim(joined));
}

Instant RowReader::time(const Table::Row& row, const Columns& columns, Instant after) {
  const std::string cell = text(row, columns);
  if (cell.empty()) row.fail(columns[0], "the cell is empty");
  const auto written = WrittenTime::parse(cell);
  const DateOrder order = dates_.order().value_or(DateOrder::day_first);
  const auto instant = written ? written->instant(order, zone_, after) : std::nullopt;
  if (!written || !instant) {
    row.fail(columns[0], fmt::format("'{:.40}' is not a time, such as 2026-06-21 17:30", cell));
  }
  was_local_ = !written->has_offset();
  return *instant;
}

void RowReader::study_dates(const Table& table) {
  if (format_.date_order) return;
  for (const Table::Row& row : table.rows()) {
    for (const Columns& columns : {start_, end_}) {
      std::string cell;
      try {
        cell = text(row, columns);
      } catch (const Error&) {
        continue;  // it is counted when the row is read
      }
      if (const auto written = WrittenTime::parse(cell)) dates_.study(*written, cell);
      if (const std::string cause = dates_.contradiction(); !cause.empty()) row.fail(cause);
      if (line_of_doubt_ == 0 && dates_.began_in_doubt()) line_of_doubt_ = row.line();
    }
  }
}

std::string RowReader::doubt_about_dates() const {
  const std::string cause = dates_.doubt();
  return cause.empty() ? cause : fmt::format("{}: {}", line_of_doubt_, cause);
}

}  // namespace edsger::preprocess
