#include "edsger/base/table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {

std::string_view Table::cell(const Row::Record& record, std::size_t index) const {
  if (index >= record.cell_count) return {};
  const std::uint32_t* ends = &cell_ends_[record.first_cell + index];
  return std::string_view(text_).substr(ends[0], ends[1] - ends[0]);
}

std::optional<Table::Column> Table::find(std::string_view name) const {
  std::optional<Column> found;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    if (column_key(names_[i]) != column_key(name)) continue;
    if (found) {
      throw Error(fmt::format("{}:{}: two columns are named '{}'", source_, header_line_, name));
    }
    found = {i};
  }
  return found;
}

Table::Column Table::column(std::string_view name) const {
  if (const std::optional<Column> found = find(name)) return *found;
  throw Error(fmt::format("{}:{}: there is no column '{}'", source_, header_line_, name));
}

std::vector<Table::Row> Table::rows() const {
  std::vector<Row> rows;
  rows.reserve(records_.size());
  for (std::size_t i = 0; i < records_.size(); ++i) rows.push_back({*this, i});
  return rows;
}

void Table::renumber(std::size_t header_line, std::size_t further_lines) {
  header_line_ = header_line;
  for (Row::Record& record : records_) record.line += static_cast<std::uint32_t>(further_lines);
}

std::string_view Table::Row::text(Column column) const {
  if (record().cell_count > table_->names_.size()) {
    fail(fmt::format("{} cells under {} columns; put quotes round a cell that holds the separator",
                     record().cell_count, table_->names_.size()));
  }
  const std::string_view cell = table_->cell(record(), column.index);
  const bool is_ascii = std::ranges::all_of(cell, [](char c) { return (c & 0x80) == 0; });
  if (!is_ascii && valid_utf8(cell) != cell) {
    fail(column, "the encoding is not UTF-8 or UTF-16; save the file as UTF-8");
  }
  return cell;
}

double Table::Row::number(Column column, double lowest, double highest) const {
  const std::string_view cell = text(column);
  if (cell.empty()) fail(column, "the cell is empty");
  const auto with_point = parse_cell_number(cell, '.');
  const auto with_comma = parse_cell_number(cell, ',');
  if (!with_point && !with_comma) fail(column, fmt::format("'{:.40}' is not a number", cell));
  const auto fits = [&](std::optional<double> value) {
    return value && *value >= lowest && *value <= highest;
  };
  const char mark = table_->decimal_mark_;
  if (mark == 0 && fits(with_point) && fits(with_comma) && with_point != with_comma) {
    fail(column, fmt::format("'{}' may be {} or {}; write it with no mark for thousands, or with "
                             "another number of decimals",
                             cell, *with_point, *with_comma));
  }
  const bool comma =
      !with_point || (with_comma && (mark == ',' || (mark == 0 && fits(with_comma))));
  const double value = comma ? *with_comma : *with_point;
  if (!fits(value))
    fail(column, fmt::format("{} is not between {} and {}", value, lowest, highest));
  return value;
}

void Table::Row::fail(std::string_view cause) const {
  throw Error(fmt::format("{}:{}: {}", table_->source_, line(), cause));
}

void Table::Row::fail(Column column, std::string_view cause) const {
  fail(fmt::format("{}: {}", valid_utf8(table_->names_[column.index]), cause));
}

}  // namespace edsger
