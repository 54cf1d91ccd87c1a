#include "plugin/stop_list/stays.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/stop_list/clocks.hpp"
#include "plugin/streets/search_words.hpp"
#include "src/base/scanning.hpp"
#include "src/base/table_cells.hpp"

namespace edsger::plugin::stop_list {
namespace {

using namespace std::chrono_literals;

/// Few vehicles stay longer, so a number that says so may be in another unit.
constexpr Seconds long_stay = 2h;

std::optional<Seconds> stay_unit(std::string_view key) {
  if (const auto known = unit_named(key, Column::duration)) return Seconds(*known);
  if (rank_among(key, "second sek sekunden seconden seg segundos secondes secondi")) return 1s;
  if (rank_among(key, "m mn minute minuten minuut minutos minuti")) return 1min;
  if (rank_among(key, "hr hrs hour u uur std stunde stunden hora horas heure heures ore"))
    return 1h;
  return std::nullopt;
}

/// Empty if it is none, or if its mark may be for thousands.
std::optional<double> plain_number(std::string_view text) {
  const auto with_point = parse_cell_number(text, '.');
  const auto with_comma = parse_cell_number(text, ',');
  if (with_point && with_comma && with_point != with_comma) return std::nullopt;
  return with_point ? with_point : with_comma;
}

/// "10 min", "10'", "1.5 h", "1h30" or "PT1H30M".
std::optional<Seconds> parse_with_units(std::string_view cell) {
  constexpr std::string_view figures = "0123456789.,";
  const std::string lower = lower_case(cell);
  std::string_view text = lower;
  skip(text, "pt");
  Seconds sum(0);
  std::optional<Seconds> before;
  while (!text.empty()) {
    const std::string_view digits = text.substr(0, text.find_first_not_of(figures));
    text.remove_prefix(digits.size());
    const std::string_view word = text.substr(0, text.find_first_of("0123456789"));
    text.remove_prefix(word.size());
    std::optional<Seconds> unit = trim(word) == "'" ? 1min : stay_unit(key_of(word));
    if (word.empty() && before > 1s) unit = *before / 60;
    const std::optional<double> number = plain_number(digits);
    if (!number || !unit || (before && *unit >= *before) || word.find('-') != word.npos)
      return std::nullopt;
    sum += *number * *unit;
    before = unit;
  }
  return before ? std::optional(sum) : std::nullopt;
}

}  // namespace

NameAndUnit split_off_unit(std::string_view name) {
  // Capitals part words too, as in "serviceMinutes".
  std::string spaced;
  for (const char letter : name) {
    if (letter >= 'A' && letter <= 'Z' && !spaced.empty() && spaced.back() >= 'a') spaced += ' ';
    spaced += letter;
  }
  NameAndUnit parts;
  const std::string words = search_words(spaced);
  for (const std::string_view word : split(words, ' ')) {
    if (const std::optional<Seconds> unit = stay_unit(word)) {
      if (!parts.unit) parts.unit = unit;
    } else if (!rank_among(word, "in em en")) {
      parts.key += word;
    }
  }
  return parts;
}

bool looks_like_stay(std::string_view cell) {
  // "8h30" is a clock.
  if (const auto stay = parse_with_units(cell)) return *stay <= long_stay;
  return (cell.starts_with("0:") || cell.starts_with("00:")) && parse_moment(cell);
}

StayReader::StayReader(const Sheet& sheet, Notes& notes)
    : sheet_(sheet), notes_(notes), unit_(split_off_unit(sheet.header(Field::stay)).unit) {
  constexpr double least_seconds = 300;
  if (unit_) return;
  int lead = 0;
  bool may_be_hours = false;
  for (const Row& row : sheet.rows) {
    const double number = plain_number(sheet.cell(row, Field::stay)).value_or(0);
    if (number > 0) lead += number >= least_seconds ? 1 : -1;
    may_be_hours = may_be_hours || (number >= 0.1 && number < 1);
  }
  if (may_be_hours) {
    notes.add(
        fmt::format("The numbers in {} were read as minutes. If they are hours, name the "
                    "column 'Duration (h)'.",
                    sheet.title(Field::stay)));
  }
  if (lead <= 0) return;
  unit_ = 1s;
  notes.add(
      fmt::format("The numbers in {} are too large for minutes, so they were read as "
                  "seconds. If that is wrong, name the column 'Minutes'.",
                  sheet.title(Field::stay)));
}

Seconds StayReader::read_clock(const Row& row, std::string_view cell) {
  skip(cell, "0 days ");  // as pandas writes it
  const std::vector<std::string_view> parts = split(cell, ':');
  const std::string header = key_of(sheet_.header(Field::stay));
  const bool has_no_hours =
      parts.size() == 2 && header.ends_with("mmss") && !header.ends_with("hmmss");
  Seconds unit = has_no_hours ? 1min : 60min;
  Seconds sum(0);
  for (std::size_t i = 0; i < parts.size(); ++i, unit /= 60) {
    const std::optional<double> number = parse_number(parts[i]);
    if (!number || parts[i].starts_with('-') || (i > 0 && *number >= 60) || i > 2)
      sheet_.refuse(row, Field::stay, "is not a length of time such as 10 min or 0:10");
    sum += *number * unit;
  }
  if (has_no_hours || sum < 1h) return sum;
  // A spreadsheet makes 10:00:00 of ten minutes that were typed as 10:00.
  if (sum >= 5h)
    sheet_.refuse(row, Field::stay, "may be hours or minutes. Write it as 10 min or 10 h");
  if (parts.size() == 2) notes_.add(row.number, "the time at the stop was read as hours:minutes.");
  return sum;
}

Seconds StayReader::read_number(const Row& row, double number) {
  if (unit_) return number * *unit_;
  if (number > 0 && number < 1) {
    // No one types so many decimals.
    const bool is_day_fraction = sheet_.cell(row, Field::stay).size() > 6;
    if (!is_day_fraction)
      sheet_.refuse(row, Field::stay, "may be hours or minutes. Write it as 30 min or 0.5 h");
    notes_.add(row.number, "the time at the stop was read as a spreadsheet's fraction of a day.");
    return number * Seconds(24h);
  }
  if (number * 1min >= long_stay || number != std::floor(number))
    notes_.add(row.number, fmt::format("{} was read as minutes.", sheet_.cite(row, Field::stay)));
  return number * Seconds(1min);
}

std::optional<Seconds> StayReader::read(const Row& row) {
  const std::string_view cell = sheet_.cell(row, Field::stay);
  if (says_nothing(cell)) return std::nullopt;
  std::optional<Seconds> stay;
  if (cell.find(':') != cell.npos) {
    stay = read_clock(row, cell);
  } else if (const std::optional<double> number = plain_number(cell)) {
    stay = read_number(row, *number);
  } else if (const auto one = parse_cell_number(cell, '.'), other = parse_cell_number(cell, ',');
             one && other) {
    // "1,200" has thousands if it is seconds, which nobody writes with three decimals.
    if (unit_ != 1s) sheet_.refuse(row, Field::stay, fmt::format("may be {} or {}", *one, *other));
    stay = Seconds(std::max(*one, *other));
  } else {
    stay = parse_with_units(cell);
  }
  if (!stay || *stay < 0s)
    sheet_.refuse(row, Field::stay, "is not a length of time such as 10 min or 0:10");
  if (*stay > 24h) sheet_.refuse(row, Field::stay, "is longer than a day");
  return stay;
}

}  // namespace edsger::plugin::stop_list
