#include <algorithm>

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/http/api_error.hpp"
#include "plugin/stop_list/clocks.hpp"
#include "plugin/stop_list/places.hpp"
#include "src/base/row_scanner.hpp"
#include "src/base/scanning.hpp"

// Where the header of a list is, if it has one, and what parts its cells.

namespace edsger::plugin::stop_list {
namespace {

/// As a separator, it makes one cell of each line.
constexpr char whole_lines = '\0';
constexpr std::size_t most_columns = 256;
/// Beside its stops, a list may have titles, totals and rows that cannot be read.
constexpr std::size_t most_list_rows = 5 * most_stops;
constexpr std::size_t most_title_rows = 50;

/// On one line, with single spaces, and without the ="..." by which an export keeps leading zeros.
std::string tidied(std::string_view cell) {
  if (cell.size() >= 3 && cell.ends_with('"') && skip(cell, "=\"")) cell.remove_suffix(1);
  std::string text;
  for (const char letter : may_be_wide(cell) ? narrowed(cell) : std::string(cell)) {
    if (letter == '\xA0' && text.ends_with('\xC2')) {
      text.pop_back();
    } else if (static_cast<unsigned char>(letter) > ' ') {
      text += letter;
      continue;
    }
    if (!text.empty() && text.back() != ' ') text += ' ';
  }
  return std::string(trim(text));
}

[[noreturn]] void refuse_wide_row(RowNumber row) {
  throw ApiError(codes::too_big,
                 fmt::format("Row {} has more than {} columns.", row, most_columns));
}

/// The first rows that are not blank. `widths` gets how many cells each has with the empty ones.
std::vector<Row> scan_rows(std::string_view text, char separator, std::size_t most,
                           std::vector<std::size_t>* widths = nullptr) {
  std::vector<Row> rows;
  RowScanner scanner{text, separator, "The file"};
  RowNumber number = 0;
  for (RowScanner::Cells cells; rows.size() < most;) {
    const std::size_t line = scanner.line;
    try {
      if (!scanner.next(cells)) break;
    } catch (const Error&) {
      refuse_wide_row(number + 1);
    }
    number += static_cast<RowNumber>(1 + scanner.row_line - line);
    std::ranges::transform(cells, cells.begin(), tidied);
    rows.push_back({number, cells});
    if (widths == nullptr) continue;
    std::string_view read = text.substr(0, text.size() - scanner.rest.size());
    read = read.substr(0, read.find_last_not_of("\r\n") + 1);
    widths->push_back(cells.size() + read.size() - 1 - read.find_last_not_of(separator));
  }
  return rows;
}

struct Header {
  Sheet sheet;
  char separator;
  std::size_t rows_above;

  std::size_t known() const {
    return sheet.fields.size() -
           static_cast<std::size_t>(std::ranges::count(sheet.fields, std::optional<Field>()));
  }
};

/// A row of stops may have a word such as "Local" or "end" too, but it has numbers beside it.
bool is_header(const Header& row) {
  using enum Field;
  const Sheet& sheet = row.sheet;
  // Spaces part the words of any address, and "Street" is one of those.
  if (row.separator == ' ' && !sheet.has(lon)) return false;
  std::size_t numbered = 0;
  for (std::size_t i = 0; i < sheet.names.size(); ++i) {
    if (!sheet.fields[i] && has_digit(sheet.names[i])) ++numbered;
  }
  if (!sheet.has_places()) return row.known() >= 2 && numbered == 0;
  if (row.known() >= 3 || sheet.has(lon)) return true;
  if (row.rows_above == 0 && sheet.has(address)) return true;
  return numbered == 0 && (row.rows_above == 0 || row.known() == 2 || sheet.has(address));
}

/// The first row that names a place, if any does, and as many columns as can be.
std::optional<Header> find_header(std::string_view text) {
  std::optional<Header> best;
  const auto merit = [](const Header& one) {
    return std::pair(one.sheet.has_places(), one.known());
  };
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::vector<std::size_t> widths;
    std::vector<Row> rows = scan_rows(text, separator, most_title_rows + 1, &widths);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].cells.size() > most_columns) continue;
      if (separator != ' ') rows[i].cells.resize(std::min(widths[i], most_columns));
      const Header row{sheet_under(std::move(rows[i].cells)), separator, i};
      if (is_header(row) && (!best || merit(row) > merit(*best))) best = row;
    }
  }
  return best;
}

/// Addresses have commas, so those part cells only where a row shows more than an address.
char separator_without_header(std::string_view text) {
  for (const char separator : {'\t', ';', '|', ','}) {
    const std::vector<Row> rows = scan_rows(text, separator, most_title_rows);
    const auto is_parted = [&](const Row& row) {
      if (separator != ',' || row.cells.size() < 2) return row.cells.size() > 1;
      if (parse_point(fmt::to_string(fmt::join(row.cells, ",")))) return false;
      return std::ranges::any_of(row.cells, [](const std::string& cell) {
        const bool is_decimal = parse_number(cell) && !parse_integer(cell);
        const bool is_time =
            cell.find(':') != cell.npos && (parse_moment(cell) || parse_span(cell));
        return is_decimal || is_time || cell.find(',') != cell.npos;
      });
    };
    const auto parted = std::ranges::count_if(rows, is_parted);
    if (parted > 0 && (separator == '\t' || 2 * parted >= std::ssize(rows))) return separator;
  }
  return whole_lines;
}

std::vector<Row> all_rows(std::string_view text, char separator) {
  std::vector<Row> rows = scan_rows(text, separator, most_list_rows + 1);
  if (rows.size() > most_list_rows) {
    throw ApiError(codes::too_big,
                   fmt::format("The list has more than {} rows, and a round may have {} stops.",
                               most_list_rows, most_stops));
  }
  for (const Row& row : rows) {
    if (row.cells.size() > most_columns) refuse_wide_row(row.number);
  }
  return rows;
}

void widen_to_rows(Sheet& sheet) {
  for (const Row& row : sheet.rows)
    sheet.names.resize(std::max(sheet.names.size(), row.cells.size()));
  sheet.fields.resize(sheet.names.size());
}

}  // namespace

Sheet Sheet::read(std::string_view bytes, const graph::Box& map, Notes& notes) {
  const std::string text = text_of_list(bytes, notes);
  std::optional<Header> header = find_header(text);
  if (!header) {
    Sheet sheet{.rows = all_rows(text, separator_without_header(text))};
    widen_to_rows(sheet);
    // A list of one column may have any heading, such as "Stops".
    if (sheet.names.size() == 1 && sheet_under(sheet.rows[0].cells).has(Field::name)) {
      sheet.names = sheet.rows[0].cells;
      sheet.rows.erase(sheet.rows.begin());
    }
    guess_columns(sheet, map, notes);
    return sheet;
  }
  Sheet sheet = std::move(header->sheet);
  sheet.rows = all_rows(text, sheet.names.size() == 1 ? whole_lines : header->separator);
  const auto below = sheet.rows.begin() + static_cast<std::ptrdiff_t>(
                                              std::min(header->rows_above + 1, sheet.rows.size()));
  for (auto title = sheet.rows.begin(); title + 1 < below; ++title)
    notes.add(title->number, "left out, as it stands above the names of the columns.");
  const std::vector<std::string> written = (below - 1)->cells;
  sheet.rows.erase(sheet.rows.begin(), below);
  std::erase_if(sheet.rows, [&](const Row& row) { return row.cells == written; });
  // No cell holds a tab, so a row that is longer than the header has not slipped.
  if (header->separator == '\t') widen_to_rows(sheet);
  check_columns_by_cells(sheet);
  return sheet;
}

}  // namespace edsger::plugin::stop_list
