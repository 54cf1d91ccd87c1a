#pragma once

#include "cli/command.hpp"
#include "preprocess/history/history.hpp"

namespace edsger::cli {

/// The flags that `calibrate` and `backtest` share.
struct HistoryFlags {
  std::string dataset;
  std::vector<std::string> files;
  std::vector<std::string> columns;
  std::vector<std::string> kinds;
  std::string date_order;
  std::string time_zone;
  double radius = preprocess::HistoryFormat().radius.count();
  /// The kinds of table that the command is given beside any history, with which it shares
  /// --column.
  std::function<std::vector<const TableKind*>()> other_tables;

  /// These options, followed by a command's own.
  std::vector<Option> with(std::vector<Option> own);
  /// Throws UsageError if a flag is wrong.
  preprocess::HistoryFormat format() const;
  ColumnNames columns_of(const TableKind& kind) const;
  /// The histories and the dataset.
  std::vector<std::string> inputs() const;
};

/// Throws UsageError unless the figure of --queue-speed is a queue's.
Speed queue_speed_of(double figure);

}  // namespace edsger::cli
