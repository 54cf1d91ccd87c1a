#include "src/base/times/written_time.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "edsger/base/text.hpp"
#include "src/base/calendar_names.hpp"
#include "src/base/scanning.hpp"

namespace edsger {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view digits = "0123456789";
constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";

/// Removes and returns the leading characters that are among these.
std::string_view take(std::string_view& text, std::string_view among, std::size_t most = 99) {
  const std::string_view taken = text.substr(0, std::min(text.find_first_not_of(among), most));
  text.remove_prefix(taken.size());
  return taken;
}

/// -1 if there are no digits.
int to_int(std::string_view text) {
  return static_cast<int>(parse_integer(text).value_or(-1));
}

/// Takes a name or its first three letters or more. Counts from 1, and gives 0 for anything else.
int take_name(std::string_view& text, std::span<const std::string_view> names) {
  std::string_view rest = text;
  const std::string_view word = take(rest, letters);
  const auto found = std::ranges::find_if(names, [&](auto name) { return name.starts_with(word); });
  if (word.size() < 3 || found == names.end()) return 0;
  text = rest;
  return static_cast<int>(found - names.begin()) + 1;
}

/// "z", "utc", "+01", "+0100" or "gmt+01:00".
std::optional<Seconds> parse_offset(std::string_view text) {
  if (skip(text, "z") || skip(text, "utc") || skip(text, "gmt")) {
    if (text.empty()) return 0s;
  }
  const std::string_view sign = take(text, "+-", 1);
  const int hours = to_int(take(text, digits, 2));
  skip(text, ":");
  const int minutes = std::max(0, to_int(take(text, digits, 2)));
  if (sign.empty() || hours < 0 || hours > 14 || minutes > 59 || !text.empty()) return std::nullopt;
  return (sign == "-" ? -1 : 1) * (hours * 1h + minutes * 1min);
}

}  // namespace

std::optional<Instant> unix_time_in_any_unit(double number) {
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const double seconds = number / per_second;
    if (seconds >= 6.3e8 && seconds <= 4e9) return Instant(Seconds(seconds));
  }
  return std::nullopt;
}

std::optional<WrittenTime> WrittenTime::parse(std::string_view text) {
  // Traces have millions of plain Unix times, which need none of what follows.
  if (const auto number = parse_integer(text)) {
    if (const auto time = from_number(static_cast<double>(*number))) return time;
  }
  std::string plain = lower_case(trim(text));
  for (const std::string_view space : {"\u00A0", "\u202F"}) {
    for (std::size_t at = 0; (at = plain.find(space)) != std::string::npos;) {
      plain.erase(at + 1, space.size() - 1).at(at) = ' ';
    }
  }
  std::string as_number = plain;
  std::ranges::replace(as_number, ',', '.');
  if (const auto number = parse_number(as_number)) {
    // A spreadsheet's 1.5E+09 has lost the time of day.
    constexpr std::size_t all_digits = 14;
    if (plain.size() < all_digits && plain.find('e') != std::string::npos) return std::nullopt;
    if (const auto time = from_number(*number)) return time;
  }
  WrittenTime time;
  std::string_view rest = plain;
  take(rest, "'");
  if (take_name(rest, weekday_names) > 0) take(rest, ",. ");
  if (!time.read_date(rest)) return std::nullopt;
  take(rest, ", t_");
  if (skip(rest, "at")) take(rest, " ");
  return rest.empty() || time.read_clock(rest) ? std::optional(time) : std::nullopt;
}

std::optional<WrittenTime> WrittenTime::from_number(double number) {
  constexpr double days_from_1900_to_1970 = 25569;
  WrittenTime time;
  time.order_ = DateOrder::year_first;
  if (number > days_from_1900_to_1970 && number < 100'000) {
    time.clock_ = Seconds(std::round((number - days_from_1900_to_1970) * 86400));
    return time;
  }
  if (const std::optional<Instant> unix_time = unix_time_in_any_unit(number)) {
    time.clock_ = unix_time->time_since_epoch();
  } else if (number >= 1e8 && number < 1e9) {  // seconds from 1973, above any date's eight digits
    time.clock_ = Seconds(number);
  } else if (number >= 2.5e11 && number < 1e12) {  // milliseconds, above any date's twelve
    time.clock_ = Seconds(number / 1000);
  } else {
    return std::nullopt;
  }
  time.offset_ = 0s;
  return time;
}

bool WrittenTime::read_date(std::string_view& text) {
  const bool compact = std::min(text.find_first_not_of(digits), text.size()) >= 8;
  for (std::size_t i = 0; i < date_.size(); ++i) {
    const std::string_view separator = i > 0 ? take(text, "-/., ") : "";
    if (const int month = i < 2 ? take_name(text, month_names) : 0; month > 0) {
      date_[i] = month;
      if (!order_) order_ = i == 0 ? DateOrder::month_first : DateOrder::day_first;
      continue;
    }
    const std::string_view field = take(text, digits, compact && i > 0 ? 2 : 4);
    if (field.empty()) return false;
    date_[i] = to_int(field);
    if (i == 0 && field.size() == 4) order_ = DateOrder::year_first;
    // Wherever dates have dots and end with the year, the day comes first.
    if (i == 2 && !order_ && separator == "." && field.size() == 4) order_ = DateOrder::day_first;
    for (const std::string_view ordinal : {"st", "nd", "rd", "th"}) skip(text, ordinal);
  }
  return true;
}

bool WrittenTime::read_clock(std::string_view text) {
  int hour = to_int(take(text, digits, 2));
  take(text, ":.h", 1);
  const int minute = to_int(take(text, digits, 2));
  take(text, ":.", 1);
  const int second = std::max(0, to_int(take(text, digits, 2)));
  const std::string_view decimals = take(text, ".,", 1).empty() ? "" : take(text, digits);
  const Seconds fraction(parse_number("0." + std::string(decimals) + "0").value_or(0));
  take(text, " ");
  if (const std::string_view half = take(text, "ap", 1); !half.empty()) {
    if (take(text, ".m").empty() || hour < 1 || hour > 12) return false;
    hour = hour % 12 + (half == "p" ? 12 : 0);
    take(text, " ");
  }
  clock_ = hour * 1h + minute * 1min + second * 1s + fraction;
  if (!text.empty()) offset_ = parse_offset(text);
  return hour >= 0 && minute >= 0 && minute < 60 && second <= 60 && clock_ <= 24h &&
         (text.empty() || offset_);
}

std::optional<Seconds> WrittenTime::day(DateOrder order) const {
  auto [first, second, third] = date_;
  if (order_.value_or(order) == DateOrder::month_first) std::swap(first, second);
  if (order_.value_or(order) == DateOrder::year_first) std::swap(first, third);
  const int year = third < 100 ? third + (third < 70 ? 2000 : 1900) : third;
  if (first > 31 || second > 12 || year < 1970 || year >= 2200) return std::nullopt;
  const auto date = std::chrono::year(year) / second / first;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch();
}

bool WrittenTime::ambiguous() const {
  return fits(DateOrder::day_first) && fits(DateOrder::month_first) &&
         day(DateOrder::day_first) != day(DateOrder::month_first);
}

std::optional<Instant> WrittenTime::instant(DateOrder order, const TimeZone& zone,
                                            Instant after) const {
  const std::optional<Seconds> midnight = day(order);
  if (!midnight) return std::nullopt;
  const Instant local(*midnight + clock_);
  if (offset_) return local - *offset_;
  const auto holds = [&](Instant time) { return time + zone.offset_at(time).from_utc == local; };
  const Instant early = local - zone.offset_at(local - 24h).from_utc;
  const Instant late = local - zone.offset_at(local + 24h).from_utc;
  return holds(late) && (!holds(early) || early <= after) ? late : early;
}

}  // namespace edsger
