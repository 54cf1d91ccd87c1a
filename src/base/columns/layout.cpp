#include "src/base/columns/layout.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"
#include "src/base/table_cells.hpp"
#include "src/base/times/written_time.hpp"

namespace edsger {
namespace {

struct ColumnWord {
  Column column;
  std::optional<double> unit;
  bool is_utc = false;
};

bool holds_times(Column column) {
  return column >= Column::times && column <= Column::time;
}

std::optional<ColumnWord> parse_column_word(std::string_view word,
                                            std::span<const Column> columns) {
  for (const Column column : columns) {
    std::string_view rest = word;
    if (!skip(rest, word_of(column))) continue;
    if (rest.empty() && column != Column::length) return ColumnWord{column};
    if (rest == "_utc" && holds_times(column)) return ColumnWord{.column = column, .is_utc = true};
    if (const auto unit = skip(rest, "_") ? unit_named(rest, column) : std::nullopt)
      return ColumnWord{column, unit};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Column> date_column_of(Column time) {
  if (time == Column::time) return Column::date;
  if (time == Column::start) return Column::start_date;
  return time == Column::end ? std::optional(Column::end_date) : std::nullopt;
}

bool TableKind::takes(std::string_view word) const {
  return parse_column_word(lower_case(trim(word)), columns).has_value();
}

void TableKind::add_name(ColumnNames& names, std::string_view text) const {
  const std::size_t equals = text.find('=');
  const std::string ours = lower_case(trim(text.substr(0, equals)));
  if (equals == text.npos || trim(text.substr(equals + 1)).empty())
    throw Error(fmt::format("expected OURS=THEIRS, such as lon=X or lon=3, not '{:.60}'",
                            valid_utf8(text)));
  const auto word = parse_column_word(ours, columns);
  if (!word) {
    std::vector<std::string_view> known;
    for (const Column column : columns)
      known.push_back(column == Column::length ? "length_m" : word_of(column));
    throw Error(fmt::format("unknown column '{:.60}'; {}", valid_utf8(ours), suggest(ours, known)));
  }
  std::erase_if(names, [&](const auto& earlier) {
    const auto other = parse_column_word(earlier.first, columns);
    return other && other->column == word->column;
  });
  names[ours] = trim(text.substr(equals + 1));
}

void TableKind::add_names(ColumnNames& names, std::string_view option) const {
  try {
    for (const std::string_view text : split(option, ',')) add_name(names, text);
  } catch (const Error& error) {
    throw Error(fmt::format("columns: {}", error.what()));
  }
}

ColumnLayout::ColumnLayout(std::vector<std::string> names, std::span<const Column> columns,
                           const ColumnNames& given)
    : names_(std::move(names)) {
  // A number is a name only where all that is given is one, as under a header of 0,1,2,3.
  take_given(columns, given);
  if (!absent_.empty()) {
    found_ = {};
    absent_.clear();
    is_numbered_ = true;
    take_given(columns, given);
    is_numbered_ = std::ranges::any_of(given, [](const auto& entry) {
      return parse_integer(split(entry.second, '+').back()).has_value();
    });
  }
  std::vector<Column> in_order(columns.begin(), columns.end());
  std::ranges::sort(in_order);
  for (const Column column : in_order) {
    if (!has(column)) take_usual(column);
  }
  complete_times(columns);
}

bool ColumnLayout::has_ends() const {
  return has(Column::from_lon) && has(Column::from_lat) && has(Column::to_lon) &&
         has(Column::to_lat);
}

bool ColumnLayout::is_taken(std::size_t position) const {
  return std::ranges::any_of(found_.values, [&](const Found& found) {
    return std::ranges::count(found.parts, position) > 0;
  });
}

std::string ColumnLayout::first_missing(std::initializer_list<Column> needed) const {
  const auto* const found =
      std::ranges::find_if(needed, [&](Column column) { return !has(column); });
  return found == needed.end() ? "" : fmt::format("'{}'", word_of(*found));
}

std::size_t ColumnLayout::count() const {
  return static_cast<std::size_t>(std::ranges::count_if(
      found_.values, [](const Found& found) { return !found.parts.empty(); }));
}

std::string_view ColumnLayout::name(Column column) const {
  return has(column) ? std::string_view(names_[position(column)]) : "";
}

std::string_view ColumnLayout::rival(Column column) const {
  return found_[column].rival ? std::string_view(names_[*found_[column].rival]) : "";
}

void ColumnLayout::assign(Column column, std::size_t position) {
  const std::string& own = names_[position];
  found_[column] = {{position},
                    unit_in_name(own, column),
                    holds_times(column) ? offset_in_name(own) : std::nullopt};
}

std::optional<std::size_t> ColumnLayout::position_of(std::string_view name) const {
  if (const auto number = is_numbered_ ? parse_integer(trim(name)) : std::nullopt) {
    if (*number < 1 || *number > std::ssize(names_)) return std::nullopt;
    return static_cast<std::size_t>(*number - 1);
  }
  const auto found = std::ranges::find(names_, column_key(name), column_key);
  if (found == names_.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names_.begin());
}

void ColumnLayout::take_given(std::span<const Column> columns, const ColumnNames& given) {
  for (const auto& [ours, theirs] : given) {
    const auto word = parse_column_word(ours, columns);
    if (!word) continue;
    const auto date = position_of(theirs) ? std::nullopt : date_column_of(word->column);
    std::vector<std::size_t> parts;
    for (const std::string_view part :
         date ? split(theirs, '+') : std::vector<std::string_view>{theirs}) {
      const auto at = position_of(part);
      if (at) parts.push_back(*at);
      if (!at && absent_.empty()) absent_ = part;
    }
    if (parts.empty()) continue;
    assign(word->column, parts.back());
    Found& found = found_[word->column];
    found.is_given = true;
    if (word->unit) found.unit = word->unit;
    if (word->is_utc) found.offset = Seconds(0);
    parts.pop_back();
    if (!date || parts.empty()) continue;
    assign(*date, parts.front());
    found_[*date].parts = parts;
    found_[*date].is_given = true;
  }
}

void ColumnLayout::take_usual(Column column) {
  std::optional<std::size_t> best;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    if (std::ranges::none_of(names_[i], [](char c) { return c >= 'A'; })) continue;  // no letter
    const auto rank = rank_of_name(names_[i], column);
    if (!rank || (best && *best < *rank)) continue;
    // The start of a line is also its time.
    const bool is_shared =
        column == Column::time && has(Column::start) && position(Column::start) == i;
    if (is_taken(i) && !is_shared) continue;
    if (best == rank) {
      found_[column].rival = i;
    } else {
      assign(column, i);
    }
    best = rank;
  }
}

void ColumnLayout::complete_times(std::span<const Column> columns) {
  using enum Column;
  const auto lend = [&](Column from, Column to) {
    if (std::ranges::count(columns, to) > 0) found_[to] = found_[from];
  };
  // A logger may give both the local date and that in UTC. The clock's own goes with it.
  for (std::size_t i = 0; i < names_.size() && has(time) && has(date) && !is_given(date); ++i) {
    const bool is_closer =
        offset(date) != offset(time) && offset_in_name(names_[i]) == offset(time);
    if (is_closer && !is_taken(i) && rank_of_name(names_[i], date)) assign(date, i);
  }
  // A date with no clock beside it holds the whole time.
  if (!has(time) && !has(start) && std::ranges::count(columns, time) > 0)
    std::swap(found_[time], found_[date]);
  for (const Column column : {start, end}) {
    if (!has(column)) std::swap(found_[column], found_[*date_column_of(column)]);
  }
  for (const auto& [one, other] :
       {std::pair(time, start), {start, time}, {date, start_date}, {start_date, date}}) {
    if (has(one) && (!has(other) || (is_given(one) && !is_given(other)))) lend(one, other);
  }
  // An end with no date of its own may fall after midnight.
  if (found_[end_date].parts == found_[start_date].parts) drop(end_date);

  for (const Column column : {time, start, end, times}) {
    std::optional<Seconds>& own = found_[column].offset;
    if (const auto day = date_column_of(column); day && !own) own = offset(*day);
    const bool follows = column == end || column == times;
    if (follows && !own && bare_name(name(column)).find("local") == std::string::npos)
      own = offset(start);
  }
}

}  // namespace edsger
