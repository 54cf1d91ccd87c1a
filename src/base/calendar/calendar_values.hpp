#pragma once

#include <stdexcept>

#include "src/base/calendar/calendar_file.hpp"

// The values of RFC 5545, as libical reads them. Each takes upper case, and throws BadValue.

namespace edsger::calendar {

/// Its text completes "the event has".
struct BadValue : std::runtime_error {
  using runtime_error::runtime_error;
};

/// `zone` is that of a time that does not end in Z.
Moment parse_moment(std::string_view text, const std::string& zone);
std::chrono::seconds parse_duration(std::string_view text);
Rule parse_rule(std::string_view text);

}  // namespace edsger::calendar
