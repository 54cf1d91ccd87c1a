#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace edsger {

/// The days that are public or school holidays in one place.
class Holidays {
 public:
  /// A day of the local calendar.
  using Day = std::chrono::sys_days;
  enum class Kind : std::uint8_t { public_holiday, school_holiday };
  /// Both ends are included.
  struct Range {
    Day first;
    Day last;
  };

  /// Each source is the path of a list of dates or of an iCalendar file, or dates with commas
  /// between (docs/dataset.md). Throws Error if one is unreadable or holds no date.
  static Holidays read(std::span<const std::string> sources);

  bool is_public(Day day) const { return is(Kind::public_holiday, day); }
  bool is_school(Day day) const { return is(Kind::school_holiday, day); }
  bool empty() const { return ranges_[0].empty() && ranges_[1].empty(); }
  /// In order, and apart from each other.
  std::span<const Range> ranges(Kind kind) const { return ranges_[static_cast<std::size_t>(kind)]; }

  void add(Kind kind, Range range);
  /// The days of both.
  Holidays with(const Holidays& others) const;

 private:
  bool is(Kind kind, Day day) const;

  std::array<std::vector<Range>, 2> ranges_;
};

}  // namespace edsger
