#include "src/base/table_cells.hpp"

#include <algorithm>

#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"

namespace edsger {
namespace {

constexpr std::string_view no_break_space = "\u00A0";

std::size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

bool skip_thousands_mark(std::string_view& text, char decimal_mark) {
  return skip(text, decimal_mark == '.' ? "," : ".") || skip(text, " ") || skip(text, "'") ||
         skip(text, no_break_space) || skip(text, "\u202F") || skip(text, "\u2019");
}

}  // namespace

std::string_view trim_cell(std::string_view cell) {
  for (cell = trim(cell);; cell = trim(cell)) {
    if (cell.ends_with('\0')) {
      cell.remove_suffix(1);
    } else if (cell.ends_with(no_break_space)) {
      cell.remove_suffix(no_break_space.size());
    } else if (!skip(cell, no_break_space) && !skip(cell, "\uFEFF")) {
      return cell;
    }
  }
}

std::string column_key(std::string_view name) {
  std::string key = lower_case(name);
  for (std::size_t at = 0; (at = key.find(no_break_space)) != std::string::npos;) {
    key.erase(at, no_break_space.size());
  }
  std::erase_if(key,
                [](char c) { return std::string_view(" _-#\r\n").find(c) != std::string::npos; });
  return key;
}

std::string bare_name(std::string_view name) {
  std::string bare = lower_case(name);
  std::erase_if(bare, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return bare;
}

std::string narrowed(std::string_view cell) {
  std::string narrow;
  while (!cell.empty()) {
    // U+FF01 to U+FF5E run parallel to '!' to '~'.
    const bool is_wide =
        cell.size() >= 3 && cell.substr(0, 3) >= "\uFF01" && cell.substr(0, 3) <= "\uFF5E";
    narrow += is_wide ? static_cast<char>(' ' + (cell[1] & 1) * 64 + (cell[2] & 0x3F)) : cell[0];
    cell.remove_prefix(is_wide ? 3 : 1);
  }
  return narrow;
}

std::optional<double> parse_cell_number(std::string_view cell, char decimal_mark) {
  std::string narrow;
  if (may_be_wide(cell)) cell = narrow = narrowed(cell);
  std::string plain;
  skip(cell, "'");  // how a spreadsheet keeps a number as text
  if (skip(cell, "-") || skip(cell, "\u2212")) {
    plain = "-";
  } else {
    skip(cell, "+");
  }
  const std::size_t first_group = leading_digits(cell);
  if (first_group == 0 && !cell.starts_with(decimal_mark)) return std::nullopt;
  const bool may_group = first_group > 0 && first_group <= 3 && cell[0] != '0';
  plain += cell.substr(0, first_group);
  cell.remove_prefix(first_group);
  while (may_group && skip_thousands_mark(cell, decimal_mark)) {
    if (leading_digits(cell) != 3) return std::nullopt;
    plain += cell.substr(0, 3);
    cell.remove_prefix(3);
  }
  if (cell.find_first_of(".,", cell.starts_with(decimal_mark) ? 1 : 0) != std::string_view::npos) {
    return std::nullopt;
  }
  if (skip(cell, std::string_view(&decimal_mark, 1))) plain += '.';
  return parse_number(plain += cell);
}

}  // namespace edsger
