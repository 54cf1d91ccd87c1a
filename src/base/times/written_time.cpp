#include "src/base/times/written_time.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "edsger/base/text.hpp"
#include "src/base/calendar_names.hpp"
#include "src/base/scanning.hpp"
#include "src/base/table_cells.hpp"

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

/// In lower case, and with plain spaces.
std::string plain_spelling(std::string_view text) {
  std::string plain = lower_case(narrowed(trim(text)));
  for (const std::string_view space : {"\u00A0", "\u202F"}) {
    for (std::size_t at = 0; (at = plain.find(space)) != std::string::npos;) {
      plain.erase(at + 1, space.size() - 1).at(at) = ' ';
    }
  }
  return plain;
}

/// Whether twelve digits are a date and a clock of six each, and not 201803021530.
bool is_packed_date_and_clock(std::string_view text) {
  const auto pair_at = [&](std::size_t at) { return to_int(text.substr(at, 2)); };
  const bool has_century = (pair_at(0) == 19 || pair_at(0) == 20) && pair_at(4) <= 12 &&
                           pair_at(6) <= 31 && pair_at(8) <= 24;
  return !has_century && pair_at(0) <= 31 && pair_at(2) <= 31 && pair_at(6) < 24 &&
         pair_at(8) < 60 && pair_at(10) < 60;
}

std::size_t count_digits(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::find_if(text, [](char c) { return c < '0' || c > '9'; }) - text.begin());
}

}  // namespace

std::optional<Seconds> offset_in_name(std::string_view name) {
  const std::string lower = lower_case(name);
  const std::size_t at = std::min(lower.find("utc"), lower.find("gmt"));
  if (at == std::string::npos) return std::nullopt;
  std::string offset = lower.substr(at, lower.find_first_of(")]", at) - at);
  std::erase(offset, ' ');
  return parse_offset(offset).value_or(0s);
}

std::optional<Instant> unix_time_in_any_unit(double number) {
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const double seconds = number / per_second;
    if (seconds >= 6.3e8 && seconds <= 4e9) return Instant(Seconds(seconds));
  }
  return std::nullopt;
}

std::optional<WrittenTime> WrittenTime::parse(std::string_view text) {
  // Traces have millions of plain Unix times, which need none of what follows.
  const bool is_packed =
      text.size() >= 12 && count_digits(text) == 12 && is_packed_date_and_clock(text);
  if (const auto number = is_packed ? std::nullopt : parse_integer(text)) {
    if (const auto time = from_number(static_cast<double>(*number))) return time;
  }
  const std::string plain = plain_spelling(text);
  std::string as_number = plain;
  std::ranges::replace(as_number, ',', '.');
  if (const auto number = is_packed ? std::nullopt : parse_number(as_number)) {
    // A spreadsheet's 1.5E+09 has lost the time of day.
    constexpr std::size_t all_digits = 14;
    if (plain.size() < all_digits && plain.find('e') != std::string::npos) return std::nullopt;
    if (const auto time = from_number(*number)) return time;
  }
  WrittenTime time;
  std::string_view rest = plain;
  take(rest, "'");
  if (take_name(rest, weekday_names) > 0) take(rest, ",. ");
  time.is_packed_ = is_packed || (count_digits(rest) == 6 && rest.find_first_of(" t_") == 6);
  if (!time.read_date(rest)) return std::nullopt;
  take(rest, ", t_");
  if (skip(rest, "at")) take(rest, " ");
  return rest.empty() || time.read_clock(rest) ? std::optional(time) : std::nullopt;
}

std::optional<WrittenTime> WrittenTime::parse_date(std::string_view text) {
  // A spreadsheet drops a leading zero, but its own count of days has five digits too.
  const int month = text.size() == 5 ? to_int(text.substr(1, 2)) : 0;
  const bool lacks_zero = (month >= 1 && month <= 12) || text.size() == 7;
  if (count_digits(text) != text.size() || (text.size() != 6 && !lacks_zero)) return parse(text);
  return parse((lacks_zero ? "0" : "") + std::string(text) + " 00:00");
}

std::optional<WrittenTime> WrittenTime::at_clock(std::string_view text) const {
  WrittenTime time = *this;
  if (is_unix_ || !time.read_clock(plain_spelling(text))) return std::nullopt;
  time.clock_ += std::chrono::floor<std::chrono::days>(clock_);  // of a spreadsheet's count
  return time;
}

WrittenTime WrittenTime::a_day_later() const {
  WrittenTime time = *this;
  time.clock_ += 24h;
  return time;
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
  time.is_unix_ = true;
  return time;
}

bool WrittenTime::read_date(std::string_view& text) {
  const bool compact = count_digits(text) >= 8;
  // No month is as high as a century.
  const bool ends_with_year = count_digits(text) == 8 && to_int(text.substr(4, 2)) >= 19;
  const std::size_t year_at = ends_with_year ? 2 : 0;
  for (std::size_t i = 0; i < date_.size(); ++i) {
    const std::string_view separator = i > 0 ? take(text, "-/., ") : "";
    if (const int month = i < 2 ? take_name(text, month_names) : 0; month > 0) {
      date_[i] = month;
      if (!order_) order_ = i == 0 ? DateOrder::month_first : DateOrder::day_first;
      continue;
    }
    const std::string_view field =
        take(text, digits, is_packed_ || (compact && i != year_at) ? 2 : 4);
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
