#include <algorithm>

#include <fmt/core.h>

#include "plugin/stop_list/clocks.hpp"
#include "plugin/stop_list/places.hpp"
#include "plugin/stop_list/round.hpp"
#include "plugin/stop_list/stays.hpp"
#include "src/base/scanning.hpp"

// What the columns of a list with no header hold, by the look of most of their cells.

namespace edsger::plugin::stop_list {
namespace {

/// In the order of Field.
constexpr auto field_meanings = std::to_array<std::string_view>(
    {"a coordinate", "a coordinate", "the coordinates", "the address", "the house number",
     "the postcode", "the town", "the name", "the time at the stop", "the earliest time",
     "the latest time", "the time window", "the date", "the kind of stop"});

/// "1012", "1012 AB" or "4000-443".
bool looks_like_postcode(std::string_view cell) {
  const std::size_t digits = std::min(cell.find_first_not_of("0123456789"), cell.size());
  return (digits == 4 || digits == 5) && cell.size() <= 8;
}

bool looks_like_clock(std::string_view cell) {
  const bool is_padded = cell.size() == 4 && cell.starts_with('0');
  return (is_padded || !parse_integer(cell)) && parse_moment(cell);
}

class ColumnGuess {
 public:
  explicit ColumnGuess(Sheet& sheet) : sheet_(sheet) {}

  void run(const graph::Box& map) {
    using enum Field;
    take_coordinates(map);
    take(point, [](auto cell) { return parse_point(cell).has_value(); });
    take(role, [](auto cell) { return role_named(cell).has_value(); });
    take(stay, looks_like_stay);
    take(date, [](std::string_view cell) {
      const auto moment = parse_integer(cell) ? std::nullopt : parse_moment(cell);
      return moment && !moment->clock;
    });
    take_packed_clocks();
    if (take(opens, looks_like_clock) && !take(closes, looks_like_clock))
      std::ranges::replace(sheet_.fields, std::optional(opens), std::optional(window));
    take(window, [](auto cell) { return parse_span(cell).has_value(); });
    take_words();
  }

 private:
  template <class Fits>
  bool mostly(std::size_t column, Fits fits) const {
    if (column >= sheet_.names.size()) return false;
    const std::vector<std::string_view> values = sheet_.values(column);
    return 2 * std::ranges::count_if(values, fits) > std::ssize(values);
  }

  /// The first free column from `first` on that fits.
  template <class Fits>
  std::optional<std::size_t> next(Fits fits, std::size_t first = 0) const {
    for (std::size_t i = first; i < sheet_.names.size(); ++i) {
      if (!sheet_.fields[i] && mostly(i, fits)) return i;
    }
    return std::nullopt;
  }

  template <class Fits>
  bool take(Field field, Fits fits, std::size_t first = 0) {
    const auto found = sheet_.has(field) ? std::nullopt : next(fits, first);
    if (found) sheet_.fields[*found] = field;
    return found.has_value();
  }

  /// Two columns side by side that lie on the map, or else that have more decimals than a clock.
  void take_coordinates(const graph::Box& map) {
    const auto is_fine = [](std::string_view cell) {
      const std::size_t mark = cell.find_first_of(".,");
      return mark != cell.npos && cell.size() > mark + 3 && WrittenDegrees::parse(cell);
    };
    for (const bool on_map : {true, false}) {
      for (std::size_t i = 0; i + 1 < sheet_.names.size(); ++i) {
        const auto fits = [&](const Row& row) {
          const auto point = parse_point(fmt::format("{};{}", row.at(i), row.at(i + 1)));
          return point && (fit_on(map, point->degrees) || fit_on(map, swapped(point->degrees)));
        };
        if (on_map ? 2 * std::ranges::count_if(sheet_.rows, fits) <= std::ssize(sheet_.values(i))
                   : !mostly(i, is_fine) || !mostly(i + 1, is_fine))
          continue;
        sheet_.fields[i] = Field::lat;
        sheet_.fields[i + 1] = Field::lon;
        sheet_.coordinates = ColumnLayout(sheet_.names, {});
        sheet_.coordinates.assign(Column::lat, i);
        sheet_.coordinates.assign(Column::lon, i + 1);
        return;
      }
    }
  }

  /// "1000" beside "1200". One such column alone is a postcode.
  void take_packed_clocks() {
    const auto is_packed = [](std::string_view cell) {
      return cell.size() == 4 && parse_integer(cell) && parse_moment(cell);
    };
    const auto first = next(is_packed);
    if (!first || next(is_packed, *first + 1) != *first + 1) return;
    sheet_.fields[*first] = Field::opens;
    sheet_.fields[*first + 1] = Field::closes;
  }

  /// They come in the order of an envelope: name, street, house number, postcode and town.
  void take_words() {
    using enum Field;
    const auto is_text = [](auto cell) {
      return count_letters(cell) >= 2 && !looks_like_postcode(cell);
    };
    const auto is_count = [](auto cell) { return cell.size() <= 3 && parse_integer(cell); };
    const auto is_house = [](auto cell) {
      return cell.size() <= 5 && has_digit(cell.substr(0, 1)) && !looks_like_postcode(cell);
    };
    const auto first = next(is_text);
    const auto second = next(is_text, first.value_or(0) + 1);
    const auto lacks_house = [&](std::size_t at) {
      return !mostly(at, has_digit) && mostly(at + 1, is_house) && !sheet_.fields[at + 1];
    };
    // A street has a number in it or after it, and a town has none.
    const auto is_street = [&](std::size_t at) { return mostly(at, has_digit) || lacks_house(at); };
    const bool has_points = sheet_.has(lon) || sheet_.has(point);
    bool starts_with_street = !has_points;
    if (first && second) {
      const bool ends_with_town = !mostly(*second, has_digit) && !next(is_text, *second + 1);
      starts_with_street = is_street(*first) && (ends_with_town || !is_street(*second));
    }
    if (first && !starts_with_street) sheet_.fields[*first] = name;
    if (const auto street = starts_with_street ? first : second) {
      sheet_.fields[*street] = address;
      if (lacks_house(*street)) sheet_.fields[*street + 1] = house_number;
      take(postcode, looks_like_postcode, *street + 1);
      take(
          town, [&](auto cell) { return is_text(cell) && !has_digit(cell); }, *street + 1);
    }
    // A number before the place counts the rows.
    const auto place =
        std::ranges::find_if(sheet_.fields, [](auto field) { return field && *field <= address; });
    take(stay, is_count, static_cast<std::size_t>(place - sheet_.fields.begin()));
  }

  Sheet& sheet_;
};

}  // namespace

void guess_columns(Sheet& sheet, const graph::Box& map, Notes& notes) {
  if (sheet.names.size() == 1) {
    sheet.fields = {Field::address};
    notes.add("Each line was read as one stop: an address, or a pair of coordinates.");
    return;
  }
  ColumnGuess(sheet).run(map);
  std::vector<std::string> readings;
  for (std::size_t i = 0; i < sheet.fields.size(); ++i) {
    if (const std::optional<Field> field = sheet.fields[i]) {
      readings.push_back(fmt::format("{} as {}", sheet.title(i),
                                     field_meanings.at(static_cast<std::size_t>(*field))));
    }
  }
  notes.add(fmt::format("No row names the columns, so they were read by their look: {}.",
                        in_a_sentence(readings)));
}

}  // namespace edsger::plugin::stop_list
