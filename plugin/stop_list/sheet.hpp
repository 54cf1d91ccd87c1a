#pragma once

#include <span>

#include "plugin/stop_list/stop_list.hpp"
#include "src/base/columns/layout.hpp"

// The rows of a list, and what each of its columns holds.

namespace edsger::plugin::stop_list {

enum class Field : std::uint8_t {
  lon,
  lat,
  point,  // both coordinates in one cell
  address,
  house_number,
  postcode,
  town,
  name,
  stay,
  opens,
  closes,
  window,
  date,
  role,
  sequence,
  vehicle,
};

struct Row {
  /// Empty past the last cell.
  std::string_view at(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : "";
  }

  RowNumber number;
  std::vector<std::string> cells;
};

struct Sheet {
  /// Throws as read_stop_list() does.
  static Sheet read(std::string_view bytes, const graph::Box& map, Notes& notes);

  std::optional<std::size_t> column_of(Field field) const;
  bool has(Field field) const { return column_of(field).has_value(); }
  /// Whether any column says where a stop is.
  bool has_places() const;
  /// Empty if there is no such column.
  std::string_view cell(const Row& row, Field field) const;
  std::string_view header(Field field) const;
  /// The cells of a column that are not empty.
  std::vector<std::string_view> values(std::size_t column) const;

  /// "column 'From'", or "column C" if it has no name.
  std::string title(std::size_t column) const;
  std::string title(Field field) const;
  /// "'8-ish' in column 'From'".
  std::string cite(const Row& row, Field field) const;
  /// Throws Error with the cell and a cause that goes on from it, such as "is not a time".
  [[noreturn]] void refuse(const Row& row, Field field, std::string_view cause) const;

  /// One for each column, and empty where it has none.
  std::vector<std::string> names;
  /// What each column holds, if it is read. Only vehicles may have several.
  std::vector<std::optional<Field>> fields;
  /// Of the coordinates, with their units and hemispheres.
  ColumnLayout coordinates;
  std::vector<Row> rows;
};

// The stages of Sheet::read.

/// UTF-8 from the bytes of a file or of the clipboard.
std::string text_of_list(std::string_view bytes, Notes& notes);
/// A sheet with no rows, whose columns are known by their names alone.
Sheet sheet_under(std::vector<std::string> names);
/// Corrects that by the cells: a "Service" may be a product, and a "Location" an address.
void check_columns_by_cells(Sheet& sheet);
/// For a sheet with no header.
void guess_columns(Sheet& sheet, const graph::Box& map, Notes& notes);

/// A name or a cell as it is looked up: its letters and digits, in lower case and without accents.
std::string key_of(std::string_view text);
/// Its position among some keys with spaces between them.
std::optional<std::size_t> rank_among(std::string_view key, std::string_view keys);
bool has_digit(std::string_view text);
/// Each byte of a letter that is not ASCII counts.
std::size_t count_letters(std::string_view text);
/// Some exports write the whole number 12 as "12.0".
std::string_view as_label(std::string_view cell);

}  // namespace edsger::plugin::stop_list
