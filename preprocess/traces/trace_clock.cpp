#include "preprocess/traces/trace_clock.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"

namespace edsger::preprocess {

std::optional<Instant> TraceClock::read(std::string_view text, bool utc) {
  const auto written = WrittenTime::parse(text);
  if (!written) return std::nullopt;
  dates_.study(*written, text);
  // In the hour that the clocks repeat, a time that falls far back has begun the second pass.
  const auto time = written->instant(dates_.order().value_or(DateOrder::day_first),
                                     utc ? utc_ : zone_, previous_ - std::chrono::minutes(30));
  if (!time) return std::nullopt;
  if (!written->has_offset() && !utc) ++local_count_;
  previous_ = *time;
  return time;
}

void TraceClock::check_order(std::string_view file) const {
  for (const std::string& cause : {dates_.contradiction(), dates_.doubt()}) {
    if (!cause.empty()) throw Error(fmt::format("{}: {}", file, cause));
  }
}

}  // namespace edsger::preprocess
