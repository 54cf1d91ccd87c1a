#pragma once

#include <bitset>
#include <optional>
#include <string>

#include "edsger/base/time.hpp"

namespace edsger::plugin {

/// A time as a person names it in advance: an instant, the next time that a local clock shows
/// "08:00", or "tomorrow 08:00".
class NamedTime {
 public:
  /// From Monday.
  using Weekdays = std::bitset<7>;
  static constexpr std::string_view forms =
      "a local time such as '08:00' for the next such time, 'today 08:00' or 'tomorrow 08:00', or "
      "a date and time with Z or an offset";

  /// Empty unless it has one of the forms.
  static std::optional<NamedTime> parse(std::string_view text);

  /// Empty for a local time.
  std::optional<Instant> fixed() const { return fixed_; }
  /// A local time that falls on none of the `days` moves on to the first that does. There must be
  /// one. Of a time that the clocks repeat it is the first pass, and one that they skip comes an
  /// hour later.
  Instant as_of(Instant now, const TimeZone& zone, Weekdays days = Weekdays().set()) const;

 private:
  std::optional<Instant> fixed_;
  std::string clock_;
  /// After today. Empty for the next such time.
  std::optional<int> days_ahead_;
};

}  // namespace edsger::plugin
