#include "plugin/stop_list/clocks.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/stop_list/sheet.hpp"
#include "src/base/scanning.hpp"

namespace edsger::plugin::stop_list {
namespace {

constexpr std::size_t longest_time = 100;

/// In lower case, with plain spaces and hyphens.
std::string plain_time(std::string_view cell) {
  std::string text = lower_case(cell.substr(cell.starts_with('\'') ? 1 : 0));
  constexpr auto marks =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"\u202F", " "},
                                                                    {"\u2009", " "},
                                                                    {"‐", "-"},
                                                                    {"‑", "-"},
                                                                    {"–", "-"},
                                                                    {"—", "-"},
                                                                    {"−", "-"},
                                                                    {"~", "-"},
                                                                    {"à", "a"},
                                                                    {"À", "a"},
                                                                    {"é", "e"},
                                                                    {"É", "e"},
                                                                    {"è", "e"},
                                                                    {"ó", "o"}});
  for (const auto& [mark, plain] : marks) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != text.npos;)
      text.replace(at, mark.size(), plain);
  }
  return text;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

/// "0.375" is nine o'clock. With two decimals it may as well be minutes, or be rounded.
std::optional<Moment> parse_day_fraction(std::string_view decimals) {
  if (decimals.size() == 2 && !rank_among(decimals, "00 25 75")) return std::nullopt;
  const auto share = parse_number(fmt::format("0.{}", decimals));
  if (!share) return std::nullopt;
  const long minutes = std::lround(*share * 24 * 60);
  return Moment{.clock = fmt::format("{:02}:{:02}", minutes / 60, minutes % 60)};
}

std::optional<Moment> parse_clock(std::string_view text) {
  if (text == "noon" || text == "midday") return Moment{.clock = "12:00"};
  if (text == "midnight") return Moment{.clock = "00:00"};
  if (skip(text, "0.") || skip(text, "0,")) return parse_day_fraction(text);
  std::string_view hour = take_digits(text);
  std::string_view minute = "00";
  if (hour.size() == 3 || hour.size() == 4) {
    minute = hour.substr(hour.size() - 2);
    hour.remove_suffix(2);
  } else if (const std::size_t next = text.find_first_of("0123456789");
             next != text.npos && (rank_among(trim(text.substr(0, next)), ": . , h u uhr"))) {
    text.remove_prefix(next);
    minute = take_digits(text);
  }
  // "8.5" may be half past, or ten to nine without its zero.
  if (hour.empty() || hour.size() > 2 || minute.size() != 2) return std::nullopt;
  if (rank_among(key_of(text), "h hs hr hrs u uur uhr horas heures oclock m min")) text = {};
  if (trim(text) == "a" || trim(text) == "p") text = trim(text) == "a" ? "am" : "pm";
  Moment moment{.clock = fmt::format("{}:{}{}", hour, minute, text),
                .may_be_pm = text.empty() && !hour.starts_with('0') && parse_integer(hour) <= 12};
  // What looks like an offset west of Greenwich is the end of a window.
  if (text.find('-') != text.npos || !WrittenTime().at_clock(*moment.clock)) return std::nullopt;
  return moment;
}

std::optional<Moment> parse_plain_moment(std::string_view text) {
  text = trim(text);
  if (auto clock = parse_clock(text)) return clock;
  for (std::size_t at = 0; (at = text.find(' ', at + 1)) != text.npos;) {
    const auto day = WrittenTime::parse(text.substr(0, at));
    std::optional<Moment> clock = day ? parse_clock(trim(text.substr(at))) : std::nullopt;
    if (!clock || text.find(':') < at) continue;
    clock->dated = day->at_clock(clock->clock.value_or(""));
    if (clock->dated) return clock;
  }
  const std::optional<WrittenTime> whole = WrittenTime::parse(text);
  const std::size_t colon = text.find(':');
  const bool ends_a_window =
      colon != text.npos && text.find('-', colon) == colon + 3 && text.find('t') == text.npos;
  // Seconds since midnight would pass for a spreadsheet's count of days.
  if (!whole || ends_a_window || (text.size() == 5 && parse_integer(text))) return std::nullopt;
  const bool has_clock = colon != text.npos || whole->has_offset() || parse_number(text) > 1e10 ||
                         (std::ranges::count(text, '.') + std::ranges::count(text, ',') == 1 &&
                          text.find(' ') == text.npos) ||
                         text.find('t') == 8;
  return Moment{whole, has_clock ? std::optional<std::string>("") : std::nullopt};
}

/// Removes the first of some words, if the text starts with one and no letter follows it.
bool skip_word(std::string_view& text, std::string_view words) {
  for (const std::string_view word : split(words, '|')) {
    std::string_view rest = text;
    if (!skip(rest, word) || (word.back() >= 'a' && !rest.empty() && rest.front() >= 'a')) continue;
    text = trim(rest);
    return true;
  }
  return false;
}

/// "1-3pm" is in the afternoon, and "11-1pm" starts before it.
void share_the_afternoon(Span& span) {
  const std::string from = span.from.clock.value_or("");
  const std::string until = span.until.clock.value_or("");
  if (!span.from.may_be_pm || span.from.dated || until.find('p') == until.npos) return;
  const auto hour = [](std::string_view clock) {
    return parse_integer(take_digits(clock)).value_or(0) % 12;
  };
  if (hour(from) <= hour(until)) span.from = {.clock = from + "pm"};
}

}  // namespace

std::optional<Moment> parse_moment(std::string_view cell) {
  return cell.size() > longest_time ? std::nullopt : parse_plain_moment(plain_time(cell));
}

std::optional<Span> parse_span(std::string_view cell) {
  constexpr std::string_view from_words =
      "not before|from|after|between|>=|>|a partir das|a partir de|depois das|apos as|apos|das|"
      "desde|entre|de|vanaf|van|tussen|na|zwischen|von|ab|nach|apres|dalle|dopo le";
  constexpr std::string_view until_words =
      "not after|before|by|until|till|<=|<|-|ate as|ate|antes das|voor|tot|bis|vor|avant|"
      "jusqu'a|hasta las|hasta|antes de las|entro le";
  constexpr std::string_view joints =
      "--|-|..|/|to|until|till|and|ate|as|a|e|tot|en|bis|und|et|hasta|y|alle";
  if (cell.size() > longest_time) return std::nullopt;
  const std::string plain = plain_time(cell);
  std::string_view text = trim(plain);
  const auto clock_in = [](std::string_view part) {
    const std::optional<Moment> moment = parse_plain_moment(part);
    return moment && moment->clock ? moment : std::nullopt;
  };
  if (skip_word(text, until_words)) {
    const std::optional<Moment> until = clock_in(text);
    return until ? std::optional(Span{.until = *until}) : std::nullopt;
  }
  const bool is_led = skip_word(text, from_words);
  for (std::size_t at = 1; at < text.size(); ++at) {
    std::string_view rest = text.substr(at);
    if (!skip_word(rest, joints)) continue;
    const std::optional<Moment> from = clock_in(text.substr(0, at));
    const std::optional<Moment> until = clock_in(rest);
    if (!from || !(until || (rest.empty() && text[at] == '-'))) continue;
    Span span{*from, until.value_or(Moment())};
    share_the_afternoon(span);
    return span;
  }
  const std::optional<Moment> from = is_led ? clock_in(text) : std::nullopt;
  return from ? std::optional(Span{.from = *from}) : std::nullopt;
}

bool says_nothing(std::string_view cell) {
  const std::string key = key_of(plain_time(cell));
  return (key.empty() && cell.find_first_of("#?") == cell.npos) ||
         (!cell.starts_with('#') && rank_among(key, "na nan nat null none any anytime allday nvt"));
}

}  // namespace edsger::plugin::stop_list
