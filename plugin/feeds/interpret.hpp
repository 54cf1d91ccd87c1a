#pragma once

#include <vector>

#include "edsger/graph/dataset.hpp"
#include "plugin/feeds/publication.hpp"
#include "plugin/feeds/schedule.hpp"

namespace edsger::plugin::feeds {

/// How a note begins that gives the reason for a place or effect with no incident.
inline constexpr std::string_view part_left_out = "a part is left out: ";

/// What follows from a record.
struct Interpretation {
  /// One for each effect, place and window of time. Each id starts with "source:record".
  std::vector<Report> reports;
  /// What was not understood, and what kept it from being a certain closure.
  std::vector<std::string> warnings;
  /// Why it has the effect that it has.
  std::vector<std::string> notes;
  /// Empty unless there may be later windows. If there are, all reports may be yet to come.
  std::optional<Schedule> schedule;
};

/// Empty if the dataset has no calendar of public holidays.
HolidayTest holiday_test(const graph::Dataset& dataset);

/// Turns the records of one publication into reports, by the rules of a traffic profile.
struct Interpreter {
  const traffic::FeedRules& rules;
  /// Of recurring hours, unless the record has its own.
  const TimeZone& zone;
  std::string_view source;
  Format format;
  Instant now;
  Trust trust = Trust::partial;
  /// Empty if the public holidays are not known.
  HolidayTest is_holiday;

  /// Takes a current record. Throws Error, with the reason, if no report ever follows from it.
  Interpretation interpret(const Record& record) const;
};

}  // namespace edsger::plugin::feeds
