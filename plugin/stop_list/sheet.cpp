#include "plugin/stop_list/sheet.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "plugin/streets/search_words.hpp"

namespace edsger::plugin::stop_list {

std::optional<std::size_t> Sheet::column_of(Field field) const {
  const auto found = std::ranges::find(fields, std::optional(field));
  if (found == fields.end()) return std::nullopt;
  return static_cast<std::size_t>(found - fields.begin());
}

bool Sheet::has_places() const {
  using enum Field;
  return has(lon) || has(point) || has(address) || has(postcode) || has(town);
}

std::string_view Sheet::cell(const Row& row, Field field) const {
  const std::optional<std::size_t> column = column_of(field);
  return column ? row.at(*column) : "";
}

std::string_view Sheet::header(Field field) const {
  const std::optional<std::size_t> column = column_of(field);
  return column ? std::string_view(names[*column]) : "";
}

std::vector<std::string_view> Sheet::values(std::size_t column) const {
  std::vector<std::string_view> filled;
  for (const Row& row : rows) {
    if (!row.at(column).empty()) filled.push_back(row.at(column));
  }
  return filled;
}

std::string Sheet::title(std::size_t column) const {
  if (!names[column].empty()) return "column " + in_quotes(names[column]);
  std::string letters;
  for (std::size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26)
    letters.insert(0, 1, static_cast<char>('A' + (rest - 1) % 26));
  return "column " + letters;
}

std::string Sheet::title(Field field) const {
  return title(column_of(field).value_or(0));
}

std::string Sheet::cite(const Row& row, Field field) const {
  return fmt::format("{} in {}", in_quotes(cell(row, field)), title(field));
}

void Sheet::refuse(const Row& row, Field field, std::string_view cause) const {
  throw Error(fmt::format("{} {}.", cite(row, field), cause));
}

std::string key_of(std::string_view text) {
  std::string key = search_words(text);
  std::erase(key, ' ');
  return key;
}

std::optional<std::size_t> rank_among(std::string_view key, std::string_view keys) {
  const std::vector<std::string_view> all = split(keys, ' ');
  const auto found = std::ranges::find(all, key);
  if (found == all.end()) return std::nullopt;
  return static_cast<std::size_t>(found - all.begin());
}

std::string_view as_label(std::string_view cell) {
  const bool is_whole = (cell.ends_with(".0") || cell.ends_with(",0")) &&
                        cell.find_first_not_of("0123456789") == cell.size() - 2;
  return is_whole ? cell.substr(0, cell.size() - 2) : cell;
}

std::size_t count_letters(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(
      text, [](unsigned char byte) { return byte >= 0x80 || std::isalpha(byte) != 0; }));
}

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

}  // namespace edsger::plugin::stop_list
