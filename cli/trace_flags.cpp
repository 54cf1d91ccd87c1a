#include "cli/trace_flags.hpp"

#include "cli/column_flag.hpp"
#include "cli/flag_values.hpp"
#include "preprocess/traces/trace_formats.hpp"

namespace edsger::cli {

std::vector<Option> TraceFlags::own_options(bool required) {
  return {{"--traces", &files,
           "GPS traces as CSV, GPX, KML, JSON or NMEA, trips' ends, or outputs of `edsger match`",
           required},
          {"--trace-column", &trace_columns, "As --column, for the traces alone"},
          within("--interval", interval, 0, 3600,
                 "The seconds between the points of a line that has only a starting time"),
          within("--stop-time", stop_time, 30, 86400,
                 "A vehicle that stands or is silent for more seconds has ended its trip")};
}

std::vector<Option> TraceFlags::common_options() {
  return {column_option(columns),
          date_order_option(date_order),
          {"--timezone", &time_zone, "Of times with no offset (default: the dataset's)"},
          threads_option(threads)};
}

preprocess::TraceOptions TraceFlags::options(ColumnNames named) const {
  preprocess::TraceOptions options{
      .time_zone = time_zone, .stop_time = Seconds(stop_time), .threads = thread_count(threads)};
  if (interval > 0) options.interval = Seconds(interval);
  options.columns = column_names(trace_columns, preprocess::trace_table());
  options.columns.merge(column_names(columns, preprocess::trace_table()));
  options.columns.merge(named);
  options.date_order = parse_date_order(date_order);
  return options;
}

}  // namespace edsger::cli
