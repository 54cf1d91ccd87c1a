#pragma once

#include <string>

#include "edsger/base/time.hpp"

// Times by a zone's clock.

namespace edsger {

/// The instant at which UTC shows what that clock shows at `time`.
inline Instant as_if_utc(Instant time, const TimeZone& zone) {
  return time + zone.offset_at(time).from_utc;
}

/// Such as "2026-03-11".
inline std::string local_date(Instant time, const TimeZone& zone) {
  const std::string text = format_instant(as_if_utc(time, zone));
  return text.substr(0, text.find('T'));
}

/// To the second, such as "08:00:00".
inline std::string local_clock(Instant time, const TimeZone& zone) {
  const std::string text = format_instant(as_if_utc(time, zone));
  return text.substr(text.find('T') + 1, std::string_view("08:00:00").size());
}

}  // namespace edsger
