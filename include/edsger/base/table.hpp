#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace edsger {

/// A table as a spreadsheet saves it: separated by commas, semicolons, tabs or bars, with quotes,
/// decimal commas, title rows and blank rows, in UTF-8 or UTF-16, and maybe gzipped.
///
/// The header is the first row that has the required columns. Names match in any letter case, and
/// whatever the spaces, hyphens and underscores. A fault in the file as a whole throws Error on
/// reading. A fault in one row throws when a cell is asked for, so a reader can keep the rest.
class Table {
 public:
  struct Column {
    std::size_t index;
  };

  /// Lives as long as its table.
  class Row {
   public:
    /// Of the file, from 1.
    std::size_t line() const { return record().line; }
    /// Without the quotes and the spaces around it. Empty if the row ends sooner.
    std::string_view text(Column column) const;
    /// Between the bounds, both included. `1,234` and `1.234` follow the file's other numbers.
    double number(Column column, double lowest, double highest) const;

    /// Both throw Error, with the file and the line before the cause.
    [[noreturn]] void fail(std::string_view cause) const;
    [[noreturn]] void fail(Column column, std::string_view cause) const;

   private:
    friend class Table;
    struct Record {
      std::uint32_t line;
      std::uint32_t first_cell;
      std::uint32_t cell_count;  // up to the last that is not empty
    };

    Row(const Table& table, std::size_t index) : table_(&table), index_(index) {}
    const Record& record() const { return table_->records_[index_]; }

    const Table* table_;
    std::size_t index_;
  };

  /// With no required column, the header is the first of the widest rows.
  static Table read(const std::filesystem::path& path,
                    const std::vector<std::string_view>& required);
  /// `source` names the bytes in messages.
  static Table parse(std::string_view bytes, std::string source,
                     const std::vector<std::string_view>& required);

  /// As the header spells them.
  std::span<const std::string> names() const { return names_; }
  /// Throws Error if two columns have that name.
  std::optional<Column> find(std::string_view name) const;
  /// Throws Error also if none has.
  Column column(std::string_view name) const;

  /// Those below the header, without blank rows and repeats of the header.
  std::vector<Row> rows() const;

  /// For a table that is one part of a long file: gives its header's line, and moves its rows down.
  void renumber(std::size_t header_line, std::size_t further_lines);

 private:
  friend class TableParser;

  std::string_view cell(const Row::Record& record, std::size_t index) const;

  std::string source_;
  std::size_t header_line_ = 0;
  std::vector<std::string> names_;
  char decimal_mark_ = 0;  // 0 if nothing in the file shows it
  std::string text_;       // the cells, end to end
  std::vector<std::uint32_t> cell_ends_{0};
  std::vector<Row::Record> records_;
};

}  // namespace edsger
