#pragma once

#include "preprocess/history/history_layout.hpp"
#include "src/base/times/date_order_guess.hpp"

namespace edsger::preprocess {

/// Turns the rows of one file into reports. The format must outlive it.
class RowReader {
 public:
  /// Any part of the file serves as `table`, since all have the same header.
  RowReader(const Table& table, const HistoryFormat& format, const std::string& zone);

  /// The names of the optional columns that the file lacks.
  std::vector<std::string_view> missing_columns() const;

  /// Learns the order of day and month from the dates that can be read in one way only. Throws
  /// Error if they contradict each other.
  void study_dates(const Table& table);
  /// Empty unless some date so far is ambiguous and none settles it. Until then no row may be read.
  std::string doubt_about_dates() const;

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

  static std::string text(const Table::Row& row, const Columns& columns);
  Instant time(const Table::Row& row, const Columns& columns, Instant after);

  const HistoryFormat& format_;
  TimeZone zone_;
  Columns start_, end_, lon_, lat_, kind_, bearing_, length_;
  Metres length_unit_;
  DateOrderGuess dates_;
  std::size_t line_of_doubt_ = 0;
  bool was_local_ = false;
};

}  // namespace edsger::preprocess
