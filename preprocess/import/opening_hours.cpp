#include "preprocess/import/opening_hours.hpp"

#include <cctype>
#include <charconv>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "src/base/calendar_names.hpp"
#include "src/base/scanning.hpp"

namespace edsger::preprocess {
namespace {

using graph::TimeRule;

constexpr auto holiday_names = std::to_array<std::string_view>({"ph", "sh"});
/// At the minutes that the syntax gives them where the place is unknown.
constexpr auto sun_names = std::to_array<std::string_view>({"dawn", "sunrise", "sunset", "dusk"});
constexpr std::array<unsigned, 4> sun_minutes{330, 360, 1080, 1110};

constexpr unsigned day_length = TimeRule::minutes_per_day;
using Range = std::pair<unsigned, unsigned>;

/// Reads rules of the form [dates] [weekdays] [hours] [off]. A function that fails to read its
/// part takes nothing from the text.
class Parser {
 public:
  explicit Parser(std::string_view text) : text_(trim(text)) {}

  std::optional<Times> parse() {
    for (bool overrides = false; !text_.empty(); overrides = take(";") || !take(",")) {
      if (!add_rule(overrides)) return std::nullopt;
    }
    return std::move(times_);
  }

 private:
  struct Date {
    unsigned year = 0;  // each is 0 if it is not given
    unsigned month = 0;
    unsigned day = 0;
  };

  bool take(std::string_view start) {
    if (!skip(text_, start)) return false;
    text_ = trim(text_);
    return true;
  }

  bool take_dash() { return take("-") || take("–"); }

  /// A name, or its first `least` letters or more.
  std::optional<unsigned> take_name(std::span<const std::string_view> names, std::size_t least) {
    const auto word = text_.substr(0, text_.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    for (unsigned i = 0; i < names.size() && word.size() >= least; ++i) {
      if (names[i].starts_with(word) && take(word)) return i;
    }
    return std::nullopt;
  }

  std::optional<unsigned> take_number(unsigned lowest, unsigned highest) {
    unsigned number = 0;
    const auto [end, error] = std::from_chars(text_.begin(), text_.end(), number);
    if (error != std::errc() || number < lowest || number > highest) return std::nullopt;
    take({text_.begin(), end});
    return number;
  }

  template <class Read>
  auto attempt(Read read) {
    const std::string_view before = text_;
    auto result = (this->*read)();
    if (!result) text_ = before;
    return result;
  }

  /// Items with commas between. A comma before anything else is left.
  template <class Read>
  std::vector<Range> take_list(Read read) {
    std::vector<Range> items;
    std::string_view after_last = text_;
    while (const std::optional<Range> item = attempt(read)) {
      items.push_back(*item);
      after_last = text_;
      take(",");
    }
    text_ = after_last;
    return items;
  }

  /// Not the hour of "Oct 10:00".
  std::optional<unsigned> read_day() {
    const auto day = take_number(1, 31);
    const bool hour = text_.size() > 1 && text_[0] == ':' && std::isdigit(text_[1] & 0x7f) != 0;
    return hour ? std::nullopt : day;
  }

  Date take_date() {
    Date date{take_number(1970, 2200).value_or(0)};
    if (date.year != 0 && text_.size() >= 6 && text_[0] == '-' && text_[3] == '-' && take("-")) {
      date.month = take_number(1, 12).value_or(0);  // as 2026-05-01
      take("-");
    } else if (const auto month = take_name(month_names, 3)) {
      date.month = *month + 1;
    }
    date.day = attempt(&Parser::read_day).value_or(0);
    return date;
  }

  std::optional<Range> read_dates() {
    Date first = take_date();
    if (first.month == 0) return std::nullopt;
    Date last = take_dash() ? take_date() : first;
    if (last.month == 0 && last.day == 0) return std::nullopt;
    if (last.month == 0) last.month = first.month;
    const unsigned from = 100 * first.month + std::max(first.day, 1U);
    const unsigned to = 100 * last.month + (last.day == 0 ? 31 : last.day);
    const unsigned new_years = to < from ? 1 : 0;
    if (first.year != 0 && last.year == 0) last.year = first.year + new_years;
    if (first.year == 0 && last.year != 0) first.year = last.year - new_years;
    return Range(10'000 * first.year + from, 10'000 * last.year + to);
  }

  /// The first day and the number of days.
  std::optional<Range> read_weekdays() {
    if (take_name(holiday_names, 2)) return Range(0, 0);
    const auto first = take_name(weekday_names, 2);
    const auto last = first && take_dash() ? take_name(weekday_names, 2) : first;
    if (!first || !last) return std::nullopt;
    return Range(*first, (*last + 7 - *first) % 7 + 1);
  }

  std::optional<unsigned> take_minute() {
    if (const auto event = take_name(sun_names, 4)) return sun_minutes.at(*event);
    const auto hour = take_number(0, 48);
    const auto minute = take(":") || take(".") ? take_number(0, 59) : 0;
    if (take(":")) take_number(0, 59);  // seconds
    return hour && minute ? std::optional(60 * *hour + *minute) : std::nullopt;
  }

  std::optional<Range> read_hours() {
    if (take("24/7")) return Range(0, day_length);
    const auto from = take_minute();
    const auto to = take_dash() ? take_minute() : std::nullopt;
    if (!from || !to || *from > day_length) return std::nullopt;
    return Range(*from, *to <= *from ? *to + day_length : *to);
  }

  bool add_rule(bool overrides) {
    const std::size_t before = text_.size();
    std::vector<Range> dates = take_list(&Parser::read_dates);
    take(":");
    const std::vector<Range> days = take_list(&Parser::read_weekdays);
    take(":");
    std::vector<Range> hours = take_list(&Parser::read_hours);
    if (text_.size() == before) return false;
    const bool off = take("off") || take("closed");

    unsigned weekdays = days.empty() ? TimeRule{}.weekdays : 0;
    for (const auto& [first, count] : days) {
      for (unsigned i = 0; i < count; ++i) weekdays |= 1U << (first + i) % 7;
    }
    if (weekdays == 0) return true;
    if (off && !(dates.empty() && hours.empty())) return false;
    // A rule replaces the earlier ones on its days. Mappers who list bare hours mean them all.
    if (off || (overrides && dates.empty() && !days.empty())) {
      for (TimeRule& rule : times_) rule.weekdays &= static_cast<std::uint8_t>(~weekdays);
      std::erase_if(times_, [](const TimeRule& rule) { return rule.weekdays == 0; });
    }
    if (off) return true;
    if (dates.empty()) dates.emplace_back(TimeRule{}.first_date, TimeRule{}.last_date);
    if (hours.empty()) hours.emplace_back(0, day_length);
    for (const auto& [first, last] : dates) {
      for (const auto& [from, to] : hours) {
        times_.push_back({first, last, static_cast<std::uint16_t>(from),
                          static_cast<std::uint16_t>(to), static_cast<std::uint8_t>(weekdays)});
      }
    }
    return true;
  }

  std::string_view text_;
  Times times_;
};

}  // namespace

std::optional<Times> parse_opening_hours(std::string_view text) {
  return trim(text).empty() ? std::nullopt : Parser(text).parse();
}

std::string older_times(const Tags& tags) {
  std::string text(tags["day_on"]);
  if (!tags["day_off"].empty()) text += fmt::format("-{}", tags["day_off"]);
  const auto starts = split(tags["hour_on"], ';');
  const auto ends = split(tags["hour_off"], ';');
  for (std::size_t i = 0; i < starts.size() && !starts[i].empty(); ++i) {
    text += fmt::format("{}{}-{}", i == 0 ? " " : ",", starts[i], i < ends.size() ? ends[i] : "");
  }
  return lower_case(text);
}

}  // namespace edsger::preprocess
