#include "cli/trace_flags.hpp"

#include <fmt/core.h>

#include "cli/flag_values.hpp"
#include "src/base/trace_columns.hpp"

namespace edsger::cli {

std::vector<Option> TraceFlags::own_options(bool required) {
  return {{"--traces", &files, "GPS traces as CSV, GPX or GeoJSON, or outputs of `edsger match`",
           required},
          {"--trace-column", &columns,
           "The traces' name for a column: vehicle=Unit, or time=Day+Clock"},
          within("--interval", interval, 0, 3600,
                 "The seconds between the points of a line that has only a starting time"),
          within("--stop-time", stop_time, 30, 86400,
                 "A vehicle that stands or is silent for more seconds has ended its trip")};
}

std::vector<Option> TraceFlags::common_options() {
  return {{"--date-order", &date_order, "For dates such as 01/02/2024: dmy, mdy or ymd"},
          {"--timezone", &time_zone, "Of times with no offset (default: the dataset's)"},
          threads_option(threads)};
}

preprocess::TraceOptions TraceFlags::options() const {
  preprocess::TraceOptions options{
      .time_zone = time_zone, .stop_time = Seconds(stop_time), .threads = thread_count(threads)};
  if (interval > 0) options.interval = Seconds(interval);
  for (const std::string& text : columns) {
    const std::size_t at = text.find('=');
    if (at == std::string::npos || at + 1 == text.size()) {
      throw UsageError(
          fmt::format("expected --trace-column OURS=THEIRS, such as lon=X, not '{}'", text));
    }
    const auto& names = trace_columns;
    const std::string ours(names.at(parse_choice("--trace-column", text.substr(0, at), names)));
    options.columns[ours] = trim(std::string_view(text).substr(at + 1));
  }
  if (!date_order.empty()) {
    options.date_order =
        static_cast<DateOrder>(parse_choice("--date-order", date_order, date_order_names));
  }
  return options;
}

}  // namespace edsger::cli
