#pragma once

#include "cli/command.hpp"
#include "preprocess/traces/trips.hpp"

namespace edsger::cli {

/// The flags of the commands that read GPS traces.
struct TraceFlags {
  std::vector<std::string> files;
  std::vector<std::string> columns;
  std::vector<std::string> trace_columns;
  std::string date_order;
  std::string time_zone;
  double interval = 0;
  double stop_time = preprocess::TraceOptions().stop_time.count();
  int threads = 0;

  /// --traces, --trace-column, --interval and --stop-time.
  std::vector<Option> own_options(bool required);
  /// --column, --date-order, --timezone and --threads. A command that has these already sets the
  /// members.
  std::vector<Option> common_options();
  /// Throws UsageError if a flag is wrong. `named` is from a --column that other tables share.
  preprocess::TraceOptions options(ColumnNames named = {}) const;
};

}  // namespace edsger::cli
