#pragma once

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {

/// The rows of a text of CSV, for one separator. Cells come without quotes and the blanks around
/// them. If the separator is a space, a run of spaces is one.
struct RowScanner {
  using Cells = std::vector<std::string>;

  /// Six times what a spreadsheet has. While its row is read, a cell of one byte takes 32.
  static constexpr std::size_t most_cells_in_row = 100'000;

  std::string_view rest;
  char separator;
  std::string_view source;
  std::size_t row_line = 0;  // where the last row began
  std::size_t line = 1;

  /// The next row that is not blank, up to its last cell that is not empty. False at the end.
  bool next(Cells& cells) {
    for (cells.clear(); cells.empty() && !rest.empty();) {
      row_line = line;
      do {
        if (cells.size() == most_cells_in_row) {
          throw Error(
              fmt::format("{}:{}: more than {} cells in a row", source, line, most_cells_in_row));
        }
        cells.push_back(take_cell());
      } while (take_separator());
      while (!cells.empty() && cells.back().empty()) cells.pop_back();
    }
    return !cells.empty();
  }

 private:
  bool ends_cell(char c) const { return c == separator || c == '\n' || c == '\r'; }

  /// A quote that is not closed at the end of a cell is text, so that it swallows no other row.
  std::optional<std::string> take_quoted() {
    std::size_t at = rest.find_first_not_of(' ');
    if (at == std::string_view::npos || rest[at] != '"') return std::nullopt;
    std::string cell;
    for (std::size_t quote = 0;; cell += '"', at = quote + 1) {
      quote = rest.find('"', at + 1);
      if (quote == std::string_view::npos) return std::nullopt;
      cell += rest.substr(at + 1, quote - at - 1);
      if (rest.substr(quote + 1).starts_with('"')) continue;
      at = separator == ' ' ? quote + 1
                            : std::min(rest.find_first_not_of(' ', quote + 1), rest.size());
      break;
    }
    if (at < rest.size() && !ends_cell(rest[at])) return std::nullopt;
    rest.remove_prefix(at);
    line += static_cast<std::size_t>(std::ranges::count(cell, '\n'));
    return cell;
  }

  std::string take_cell() {
    while (separator == ' ' && rest.starts_with(' ')) rest.remove_prefix(1);
    if (const auto quoted = take_quoted()) return std::string(trim_cell(*quoted));
    const auto end = std::ranges::find_if(rest, [&](char c) { return ends_cell(c); });
    const std::string_view cell(rest.begin(), end);
    rest.remove_prefix(cell.size());
    return std::string(trim_cell(cell));
  }

  bool take_separator() {
    const bool more = rest.starts_with(separator);
    if (!rest.empty()) rest.remove_prefix(rest.starts_with("\r\n") ? 2 : 1);
    if (!more) ++line;
    return more;
  }
};

}  // namespace edsger
