#include <date/tz.h>
#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "edsger/base/time.hpp"
#include "src/base/calendar/daylight_saving.hpp"

namespace edsger {

/// A zone's file lists the changes of its clock up to some year: 2037, or in the slim form only the
/// last change of the law. Its last line has the rule for the years after that (RFC 8536), which
/// the date library does not read.
class TimeZone::YearlyRule : public DaylightSaving {};

TimeZone::TimeZone(const std::string& name) : TimeZone(name, {}) {}

TimeZone::TimeZone(const std::string& name, Holidays holidays) : holidays_(std::move(holidays)) {
  if (name == "UTC") return;
  try {
    zone_ = date::locate_zone(name);
  } catch (const std::runtime_error&) {
    throw Error(fmt::format("unknown time zone '{}'; expected a name such as Europe/Lisbon", name));
  }
  const std::string file = read_file("/usr/share/zoneinfo/" + zone_->name(), 1 << 20);
  const auto lines = split(file, '\n');
  if (const auto rule = DaylightSaving::parse(lines.size() > 2 ? lines[lines.size() - 2] : "")) {
    later_ = std::make_shared<const YearlyRule>(YearlyRule{*rule});
  }
}

TimeZone::Offset TimeZone::offset_at(Instant instant) const {
  constexpr date::sys_days no_more_changes(date::year(9999) / 1 / 1);
  if (zone_ == nullptr) return {Seconds(0), never};
  const date::sys_info info = zone_->get_info(std::chrono::floor<std::chrono::seconds>(instant));
  if (later_ && info.end > no_more_changes) return later_->offset_at(instant);
  return {info.offset, info.end};
}

}  // namespace edsger
