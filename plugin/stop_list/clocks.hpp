#pragma once

#include "src/base/times/written_time.hpp"

// The times of a delivery as dispatchers write them, which is more loosely than loggers do.

namespace edsger::plugin::stop_list {

/// A clock, a date or both.
struct Moment {
  /// It has the date and the clock.
  std::optional<WrittenTime> dated;
  /// In a form that WrittenTime::at_clock() takes. Beside `dated` it only says that there is one.
  std::optional<std::string> clock;
  /// "9" or "2:30" may be in the afternoon, and "09:00" or "9am" may not.
  bool may_be_pm = false;
};

/// From when until when. An end may be open.
struct Span {
  Moment from;
  Moment until;
};

/// Takes "8", "8am", "8h30", "0830", "08.30", a fraction of a day, and the table reader's times.
std::optional<Moment> parse_moment(std::string_view cell);
/// Takes two of those, as in "8-12" or "from 8 to 1:30pm", or one as in "before 10" or "14:00-".
std::optional<Span> parse_span(std::string_view cell);

/// Whether a cell says that there is nothing to say, as "-", "n/a" and "any time" do.
bool says_nothing(std::string_view cell);

}  // namespace edsger::plugin::stop_list
