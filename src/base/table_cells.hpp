#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace edsger {

/// Without the blanks around it, no-break spaces included, and the null bytes with which loggers
/// pad it.
std::string_view trim_cell(std::string_view cell);

/// The same for all spellings of a column's name.
std::string column_key(std::string_view name);
/// The letters and digits of a column's name, in lower case.
std::string bare_name(std::string_view name);

/// With the wide digits, letters and signs of East Asian keyboards as those of ASCII.
std::string narrowed(std::string_view cell);
/// Whether it may have any of those.
inline bool may_be_wide(std::string_view cell) {
  return cell.find('\xEF') != cell.npos;
}

/// A cell as a number with this decimal mark, '.' or ','. The other mark, a space or an apostrophe
/// may part thousands.
std::optional<double> parse_cell_number(std::string_view cell, char decimal_mark);

}  // namespace edsger
