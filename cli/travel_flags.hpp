#pragma once

#include "cli/flag_values.hpp"
#include "cli/history_flags.hpp"
#include "cli/speed_flags.hpp"
#include "cli/trace_flags.hpp"
#include "preprocess/traces/trace_file.hpp"
#include "preprocess/traces/trace_formats.hpp"

namespace edsger::cli {

/// The flags by which `calibrate` and `backtest` take measured travel.
struct TravelFlags {
  HistoryFlags history;
  TraceFlags traces;
  SpeedFlags speeds;

  /// These options, with a command's own. They refer to this object.
  std::vector<Option> with(std::vector<Option> own) {
    const std::vector<Option> of_speeds = speeds.options();
    own.insert(own.begin(), of_speeds.begin(), of_speeds.end());
    const std::vector<Option> of_traces = traces.own_options(false);
    own.insert(own.begin(), of_traces.begin(), of_traces.end());
    own.push_back(threads_option(traces.threads));
    history.other_tables = [this] { return tables(); };
    return history.with(std::move(own));
  }

  /// Throws UsageError if a flag is wrong.
  preprocess::TraceOptions trace_options() const {
    TraceFlags all = traces;
    all.date_order = history.date_order;
    all.time_zone = history.time_zone;
    return all.options(history.columns_of(preprocess::trace_table()));
  }

  /// The kinds that are given, but for a history.
  std::vector<const TableKind*> tables() const {
    std::vector<const TableKind*> kinds;
    if (!traces.files.empty()) kinds.push_back(&preprocess::trace_table());
    if (!speeds.files.empty()) kinds.push_back(&preprocess::speed_table());
    if (!speeds.sites.empty()) kinds.push_back(&traffic::site_table());
    return kinds;
  }

  /// Every file that is read, which no output may replace.
  std::vector<std::string> inputs() const {
    std::vector<std::string> paths = preprocess::list_trace_files(traces.files);
    std::ranges::move(history.inputs(), std::back_inserter(paths));
    paths.insert(paths.end(), speeds.files.begin(), speeds.files.end());
    paths.push_back(speeds.sites);
    return paths;
  }
};

}  // namespace edsger::cli
