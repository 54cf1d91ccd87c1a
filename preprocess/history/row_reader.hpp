#pragma once

#include "edsger/base/table.hpp"
#include "preprocess/history/history.hpp"

namespace edsger::preprocess {

/// Throws Error if it lacks a column that the format needs.
Table read_history_table(const std::string& path, const HistoryFormat& format);

/// Turns the rows of one file into reports. The table and the format must outlive it.
class RowReader {
 public:
  /// Throws Error if the order of the dates is neither given nor clear from the table.
  RowReader(const Table& table, const HistoryFormat& format, const std::string& zone);

  /// The names of the optional columns that the file lacks.
  std::vector<std::string_view> missing_columns() const;

  /// Throws Error if a cell is wrong.
  traffic::IncidentReport read(const Table::Row& row);
  /// Empty for a word that is not known.
  std::optional<traffic::IncidentKind> kind(const Table::Row& row) const;
  std::string kind_word(const Table::Row& row) const { return text(row, kind_); }
  /// Whether the last row that was read had a time with no offset.
  bool was_local() const { return was_local_; }

 private:
  /// A time may be spread over two.
  using Columns = std::vector<Table::Column>;

  Columns find(const Table& table, std::string_view column) const;
  static std::string text(const Table::Row& row, const Columns& columns);
  Instant time(const Table::Row& row, const Columns& columns, Instant after);
  /// By the dates that can be read in one way only.
  DateOrder find_date_order(const Table& table) const;

  const HistoryFormat& format_;
  TimeZone zone_;
  Columns start_, end_, lon_, lat_, kind_, bearing_, length_;
  DateOrder order_;
  bool was_local_ = false;
};

}  // namespace edsger::preprocess
