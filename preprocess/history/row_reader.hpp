#pragma once

#include "preprocess/history/history.hpp"
#include "src/base/columns/named_cells.hpp"

namespace edsger::preprocess {

/// Turns the rows of one file into reports. The layout and the format must outlive it.
class RowReader {
 public:
  RowReader(const ColumnLayout& layout, const HistoryFormat& format, const std::string& zone)
      : layout_(layout), format_(format), times_(TimeZone(zone), {format.date_order}) {}

  /// The names of the optional columns that the file lacks.
  std::vector<std::string_view> missing_columns() const;

  /// Learns how the file writes times. No row may be read while that is in doubt.
  void study_times(const Table& table);
  const TimeReader& times() const { return times_; }

  /// Throws Error if a cell is wrong.
  traffic::IncidentReport read(const Table::Row& row);
  /// Of the last row that was read: its word for the kind if that is not known, and whether it had
  /// a time with no offset.
  const std::string& unknown_kind() const { return unknown_kind_; }
  bool was_local() const { return was_local_; }

 private:
  traffic::IncidentKind kind_of(std::string_view written);

  const ColumnLayout& layout_;
  const HistoryFormat& format_;
  TimeReader times_;
  std::string unknown_kind_;
  bool was_local_ = false;
};

}  // namespace edsger::preprocess
