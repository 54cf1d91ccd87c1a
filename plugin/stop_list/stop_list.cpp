#include "plugin/stop_list/stop_list.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "plugin/http/api_error.hpp"
#include "plugin/stop_list/places.hpp"
#include "plugin/stop_list/round.hpp"
#include "plugin/stop_list/stays.hpp"
#include "plugin/stop_list/windows.hpp"

namespace edsger::plugin::stop_list {
namespace {

[[noreturn]] void refuse_list(std::string_view cause) {
  throw Error(fmt::format(
      "No stop could be read. {} A list needs a column 'Address', or the columns 'Latitude' and "
      "'Longitude'. It may also have 'Name', 'Minutes', 'From' and 'To'.",
      cause));
}

/// Names the columns that hold something and are not read.
void note_unread_columns(const Sheet& sheet, Notes& notes) {
  std::vector<std::string> titles;
  for (std::size_t i = 0; i < sheet.names.size(); ++i) {
    const auto holds = [&](Column column) {
      return sheet.has(Field::lon) && std::ranges::count(sheet.coordinates.parts(column), i) > 0;
    };
    if (sheet.fields[i] || holds(Column::east_west) || holds(Column::north_south)) continue;
    if (!sheet.values(i).empty()) titles.push_back(sheet.title(i));
  }
  if (!titles.empty()) notes.add(fmt::format("Not read: {}.", in_a_sentence(titles)));
}

void read_rows(const Sheet& sheet, const Setting& setting, StopList& list) {
  PlaceReader places(sheet, setting.map, list.notes);
  StayReader stays(sheet, list.notes);
  WindowReader windows(sheet, setting, list.notes);
  for (const Row& row : sheet.rows) {
    try {
      if (row.cells.size() > sheet.names.size()) {
        throw Error(
            fmt::format("{} stands past the last column, so the cells may have slipped. "
                        "Put quotes round a cell that holds a comma or a semicolon.",
                        in_quotes(row.cells.back())));
      }
      Stop stop;
      stop.row = row.number;
      stop.name = as_label(sheet.cell(row, Field::name));
      places.read(row, stop);
      stop.service_time = stays.read(row);
      stop.window = windows.read(row);
      stop.role = role_named(sheet.cell(row, Field::role)).value_or(Role::stop);
      list.stops.push_back(std::move(stop));
    } catch (const Error& error) {
      list.skipped[row.number] = error.what();
    }
  }
}

}  // namespace

StopList read_stop_list(std::string_view bytes, const Setting& setting) {
  StopList list;
  const Sheet sheet = Sheet::read(bytes, setting.map, list.notes);
  if (sheet.rows.empty()) refuse_list("The list has no rows with stops.");
  if (!sheet.has_places()) refuse_list("No column says where the stops are.");
  note_unread_columns(sheet, list.notes);
  read_rows(sheet, setting, list);
  if (list.stops.empty()) {
    const auto& [row, reason] = *list.skipped.begin();
    refuse_list(fmt::format("Row {}: {}", row, reason));
  }
  check_one_vehicle(sheet, list);
  if (list.stops.size() > most_stops) {
    throw ApiError(codes::too_big, fmt::format("The list has {} stops, and a round may have {}.",
                                               list.stops.size(), most_stops));
  }
  keep_first_day(list);
  for (const auto& skipped : list.skipped) list.notes.forget(skipped.first);
  sort_by_sequence(sheet, list);
  settle_roles(list);
  return list;
}

}  // namespace edsger::plugin::stop_list
