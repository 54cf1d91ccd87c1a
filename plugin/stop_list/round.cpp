#include "plugin/stop_list/round.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "plugin/stop_list/clocks.hpp"
#include "src/base/table_cells.hpp"

namespace edsger::plugin::stop_list {
namespace {

const Row& row_of(const Sheet& sheet, const Stop& stop) {
  return *std::ranges::find(sheet.rows, stop.row, &Row::number);
}

/// Whether the stops of the next day are due within a night of the first day's last window, and
/// less than a day after its first.
bool runs_overnight(const std::vector<Stop>& stops, Day first_day) {
  using namespace std::chrono_literals;
  std::chrono::minutes earliest = 24h;
  std::chrono::minutes latest = 0h;
  std::optional<std::chrono::minutes> last_of_next;
  for (const Stop& stop : stops) {
    const auto& [opens, closes, day] = stop.window;
    if (!day || (!opens && !closes)) continue;
    const auto from = opens.value_or(closes.value_or(0h));
    auto until = closes.value_or(from);
    if (until < from) until += 24h;
    if (day == first_day) {
      earliest = std::min(earliest, from);
      latest = std::max(latest, until);
    } else if (day == first_day + std::chrono::days(1)) {
      last_of_next = std::max(last_of_next.value_or(0h), until + 24h);
    }
  }
  return last_of_next && *last_of_next - latest <= 12h && *last_of_next - earliest < 24h;
}

}  // namespace

std::optional<Role> role_named(std::string_view cell) {
  // In the order of Role.
  constexpr auto words = std::to_array<std::string_view>(
      {"stop delivery pickup collection job visit entrega recolha levering lieferung livraison "
       "consegna",
       "start origin begin departure startdepot depotstart inicio origem partida vertrek abfahrt "
       "depart origen salida partenza",
       "end destination finish return enddepot depotend fim destino chegada eind einde ende ziel "
       "fin arrivee llegada fine arrivo",
       "depot base armazem deposito magazijn lager entrepot almacen magazzino"});
  const std::string key = key_of(cell);
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (rank_among(key, words.at(i))) return static_cast<Role>(i);
  }
  return std::nullopt;
}

void check_one_vehicle(const Sheet& sheet, const StopList& list) {
  for (std::size_t column = 0; column < sheet.fields.size(); ++column) {
    if (sheet.fields[column] != Field::vehicle) continue;
    std::vector<std::string> keys;
    std::vector<std::string> shown;
    for (const Stop& stop : list.stops) {
      const std::string_view cell = row_of(sheet, stop).at(column);
      if (says_nothing(cell) || std::ranges::count(keys, key_of(cell)) > 0) continue;
      keys.push_back(key_of(cell));
      shown.push_back(in_quotes(cell));
    }
    if (keys.size() < 2) continue;
    throw Error(
        fmt::format("The list holds more than one round: {} has {}. Keep only the rows of "
                    "one of them.",
                    sheet.title(column), in_a_sentence(shown)));
  }
}

void keep_first_day(StopList& list) {
  for (const Stop& stop : list.stops) {
    if (stop.window.day && (!list.date || stop.window.day < list.date)) list.date = stop.window.day;
  }
  if (!list.date) return;
  const Day first = *list.date;
  const Day last = first + std::chrono::days(runs_overnight(list.stops, first) ? 1 : 0);
  for (const Stop& stop : list.stops) {
    const Day day = stop.window.day.value_or(first);
    if (day > last) {
      list.skipped[stop.row] =
          fmt::format("It is for {}, and this round is on {}. Load one day at a time.",
                      iso_date(day), iso_date(first));
    } else if (day > first) {
      list.notes.add(stop.row, "on the next day, so the round runs through the night.");
    }
  }
  std::erase_if(list.stops, [&](const Stop& stop) { return list.skipped.contains(stop.row); });
}

void sort_by_sequence(const Sheet& sheet, StopList& list) {
  std::vector<std::size_t> places;
  std::vector<std::pair<double, std::size_t>> sorted;
  for (std::size_t i = 0; i < list.stops.size(); ++i) {
    const Row& row = row_of(sheet, list.stops[i]);
    std::string_view cell = sheet.cell(row, Field::sequence);
    if (says_nothing(cell)) continue;
    if (cell.ends_with('.')) cell.remove_suffix(1);
    const auto number = parse_cell_number(cell, cell.find(',') == cell.npos ? '.' : ',');
    if (!number) {
      list.notes.add(fmt::format("The rows were not sorted, as {} is not a place in the round.",
                                 sheet.cite(row, Field::sequence)));
      return;
    }
    places.push_back(i);
    sorted.emplace_back(*number, i);
  }
  if (std::ranges::is_sorted(sorted)) return;
  std::ranges::sort(sorted);
  // An "Order" may be what a customer has placed.
  if (sorted.front().first > most_stops) {
    list.notes.add(
        fmt::format("The rows were not sorted, as the numbers in {} are too large for "
                    "places in the round.",
                    sheet.title(Field::sequence)));
    return;
  }
  const std::vector<Stop> before = list.stops;
  for (std::size_t i = 0; i < places.size(); ++i) list.stops[places[i]] = before[sorted[i].second];
  list.notes.add(fmt::format("The rows were sorted by {}.", sheet.title(Field::sequence)));
}

void settle_roles(StopList& list) {
  std::vector<Stop>& stops = list.stops;
  const auto demote = [&](Stop& stop) {
    stop.role = Role::stop;
    list.notes.add(stop.row, "read as a plain stop, since a round has one start and one end.");
  };
  if (stops.size() > 1 && stops.back().role == Role::depot) stops.back().role = Role::end;
  auto start = std::ranges::find(stops, Role::start, &Stop::role);
  if (start == stops.end()) start = std::ranges::find(stops, Role::depot, &Stop::role);
  if (start != stops.end()) start->role = Role::start;
  for (auto stop = stops.begin(); stop != stops.end(); ++stop) {
    if (stop == start || stop->role == Role::stop) continue;
    const bool is_last_end = stop->role == Role::end &&
                             std::ranges::count(stop + 1, stops.end(), Role::end, &Stop::role) == 0;
    if (!is_last_end) demote(*stop);
  }
}

}  // namespace edsger::plugin::stop_list
