#pragma once

#include "plugin/feeds/record.hpp"

namespace edsger::plugin::feeds {

/// A record's reports without their times, and when they hold. It refers to no dataset and no
/// traffic profile, so it can be stored and laid out further without its publication.
struct Schedule {
  /// Of one record at a time.
  static constexpr std::size_t max_reports = 2048;

  /// A report for each place and each of the next windows, with "@START" after its id if there may
  /// be several. Sets the two times below. `zone` holds unless the validity has its own.
  std::vector<Report> lay_out(const TimeZone& zone, Instant now, const HolidayTest& is_holiday);

  std::vector<Report> places;
  Validity validity;
  /// Up to when all its windows have been laid out. It is `never` if no more can follow.
  Instant known_until = never;
  /// When to lay out more.
  Instant due = never;
};

}  // namespace edsger::plugin::feeds
