#include "src/base/times/time_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"

namespace edsger {

using namespace std::chrono_literals;

std::optional<WrittenTime> TimeReader::parse(const TimeCell& cell) {
  constexpr std::size_t longest_clock = 8;  // that is sure to be no date
  std::optional<WrittenTime> time;
  if (!cell.date.empty()) time = on_day(WrittenTime::parse_date(cell.date), cell.text);
  if (!time && (cell.date.empty() || cell.text.size() > longest_clock))
    time = WrittenTime::parse(cell.text);
  // The last of several parts may be only an offset, or PM.
  if (!time && !cell.date.empty() && !cell.text.empty()) time = WrittenTime::parse(cell.whole());
  if (!time) return std::nullopt;
  if (cell.offset) time->assume_offset(*cell.offset);
  dates_.study(*time, cell);
  return time;
}

std::optional<WrittenTime> TimeReader::on_day(const std::optional<WrittenTime>& day,
                                              std::string_view clock) {
  if (!day) return std::nullopt;
  // A spreadsheet takes a clock of digits for a number, and drops its leading zeros.
  const std::size_t digits = std::min(clock.find_first_not_of("0123456789"), clock.size());
  const bool is_short = digits == clock.size() && digits > 0 && digits <= 4;
  const bool is_long = (digits == 5 || digits == 6) && clock.size() <= digits + 4;
  if (!is_short && !is_long) return day->at_clock(clock);
  const bool with_seconds = has_seconds_ || is_long;
  const auto time = day->at_clock(std::string((with_seconds ? 6 : 4) - digits, '0').append(clock));
  if (time && is_long) has_seconds_ = true;
  if (!with_seconds) read_without_seconds_ = true;
  return time;
}

std::optional<Instant> TimeReader::instant_of(const std::optional<WrittenTime>& time,
                                              Instant after) {
  const auto instant = time ? time->instant(dates_.order(), zone_, after) : std::nullopt;
  if (time && instant && !time->has_offset()) ++local_count_;
  return instant;
}

std::optional<Instant> TimeReader::read_next(const TimeCell& cell) {
  const auto time = instant_of(parse(cell), previous_ - 30min);
  if (time) previous_ = *time;
  return time;
}

std::optional<Instant> TimeReader::read_end(const TimeCell& end, const TimeCell& start,
                                            Instant started) {
  constexpr Seconds longest_night = 12h;  // beyond it, the end is more likely a mistake
  const bool may_be_clock = end.date.empty() && (!start.date.empty() || end.text.find(':') <= 2);
  const auto time = may_be_clock ? on_day(parse(start), end.text) : std::nullopt;
  if (!time) return instant_of(parse(end), started);
  const auto same_day = instant_of(time, started);
  if (!same_day || *same_day >= started) return same_day;
  const auto next_day = time->a_day_later().instant(dates_.order(), zone_);
  return next_day && *next_day - started < longest_night ? next_day : same_day;
}

std::vector<Instant> TimeReader::meanings(const TimeCell& cell) {
  std::vector<Instant> all;
  const std::optional<WrittenTime> time = parse(cell);
  for (const DateOrder order :
       {DateOrder::day_first, DateOrder::month_first, DateOrder::year_first}) {
    if (!time || !dates_.allows(order) ||
        (order == DateOrder::year_first && !time->is_packed() && !time->shows_order()))
      continue;
    for (const Instant after : {Instant(), never}) {
      const auto instant = time->instant(order, zone_, after);
      if (instant && std::ranges::count(all, *instant) == 0) all.push_back(*instant);
    }
  }
  return all;
}

TimeHabits TimeReader::hindsight() const {
  return {dates_.has_changed() ? dates_.order() : known_.order,
          known_.has_seconds || (has_seconds_ && read_without_seconds_)};
}

void TimeReader::check(std::string_view file) const {
  for (const auto& fault : {dates_.contradiction(), dates_.doubt()}) {
    if (fault) throw Error(fmt::format("{}:{}: {}", file, fault->line, fault->cause));
  }
}

}  // namespace edsger
