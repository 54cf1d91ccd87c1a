#include "preprocess/history/row_reader.hpp"

#include "edsger/base/text.hpp"
#include "src/traffic/measured/site_table.hpp"

namespace edsger::preprocess {

using traffic::IncidentKind;
using traffic::IncidentReport;

const TableKind& history_table() {
  using enum Column;
  static const TableKind histories{"history",
                                   {start, start_date, end, end_date, date, lon, lat, east_west,
                                    north_south, kind, bearing, length},
                                   "start,end,lon,lat",
                                   [](const ColumnLayout& layout) {
                                     return layout.first_missing({start, end, lon, lat});
                                   }};
  return histories;
}

std::vector<std::string_view> RowReader::missing_columns() const {
  std::vector<std::string_view> missing;
  if (!layout_.has(Column::kind)) missing.emplace_back("kind");
  if (!layout_.has(Column::bearing)) missing.emplace_back("bearing");
  if (!layout_.has(Column::length)) missing.emplace_back("length_m");
  return missing;
}

void RowReader::study_times(const Table& table) {
  edsger::study_times(layout_, table.rows(), {Column::start, Column::end}, times_);
}

IncidentReport RowReader::read(const Table::Row& cells) {
  const NamedRow row(layout_, cells);
  IncidentReport::Spot spot{traffic::coordinate_in(row)};
  spot.bearing = row.bearing();
  if (!row[Column::length].empty()) {
    const Metres unit(layout_.unit(Column::length).value());
    const Metres length = unit * row.number(Column::length, 0, 100_km / unit);
    if (length > 0_m) spot.length = length;
  }
  const std::size_t local_before = times_.local_count();
  const auto start = times_.read(row.time(Column::start));
  if (!start) row.fail_as_time(Column::start);
  const auto end = times_.read_end(row.time(Column::end), row.time(Column::start), *start);
  if (!end) row.fail_as_time(Column::end);
  was_local_ = times_.local_count() > local_before;
  return {.kind = kind_of(row[Column::kind]), .place = spot, .start = start, .end = end};
}

IncidentKind RowReader::kind_of(std::string_view written) {
  unknown_kind_.clear();
  const std::string word = lower_case(written);
  if (format_.kinds.contains(word)) return format_.kinds.at(word);
  const auto& names = traffic::incident_kind_names;
  const auto* const found = std::ranges::find(names, word);
  if (found != names.end()) return static_cast<IncidentKind>(found - names.begin());
  unknown_kind_ = written;
  return IncidentKind::other;
}

}  // namespace edsger::preprocess
