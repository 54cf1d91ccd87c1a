#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/calendar/holiday_files.hpp"
#include "src/base/calendar_names.hpp"
#include "src/base/scanning.hpp"

namespace edsger {
namespace {

/// A run of digits or of letters, with the characters that follow it.
struct Token {
  std::string_view text;
  std::string_view gap;
};

std::vector<Token> tokens_of(std::string_view line) {
  constexpr std::string_view digits = "0123456789";
  constexpr std::string_view both = "0123456789abcdefghijklmnopqrstuvwxyz";
  std::vector<Token> tokens;
  for (std::size_t at = line.find_first_of(both); at < line.size();) {
    const std::string_view kind = line[at] <= '9' ? digits : both.substr(digits.size());
    const std::size_t end = std::min(line.find_first_not_of(kind, at), line.size());
    const std::size_t next = std::min(line.find_first_of(both, end), line.size());
    tokens.push_back({line.substr(at, end - at), line.substr(end, next - end)});
    at = next;
  }
  return tokens;
}

/// A date as it is written. Unless its order is `known`, the month may be the day.
struct WrittenDate {
  std::int64_t year, month, day;
  bool known;
};

std::optional<std::int64_t> month_named(std::string_view word) {
  for (std::size_t i = 0; i < month_names.size() && word.size() >= 3; ++i) {
    if (month_names.at(i).starts_with(word)) return i + 1;
  }
  return std::nullopt;
}

/// Takes a date from the front of the tokens, if one stands there.
std::optional<WrittenDate> take_written_date(std::span<const Token>& tokens) {
  const auto a = parse_integer(tokens[0].text);
  if (a && tokens[0].text.size() == 8) {
    tokens = tokens.subspan(1);
    return WrittenDate{*a / 10'000, *a / 100 % 100, *a % 100, true};
  }
  if (tokens.size() < 3) return std::nullopt;
  const auto b = parse_integer(tokens[1].text);
  const auto c = parse_integer(tokens[2].text);
  const std::string_view gap = trim(tokens[0].gap);
  const bool joined =
      a && b && c && (gap == "-" || gap == "/" || gap == ".") && gap == trim(tokens[1].gap);
  std::optional<WrittenDate> date;
  if (joined) {
    date = *a > 31 ? WrittenDate{*a, *b, *c, true} : WrittenDate{*c, *b, *a, gap == "."};
  } else if (const auto month = month_named(tokens[1].text); a && month && c) {
    date = *a > 31 ? WrittenDate{*a, *month, *c, true} : WrittenDate{*c, *month, *a, true};
  } else if (const auto first = month_named(tokens[0].text); first && b && c && *c > 31) {
    date = {*c, *first, *b, true};
  }
  if (date) tokens = tokens.subspan(3);
  return date;
}

struct ListLine {
  std::size_t number;
  std::vector<WrittenDate> dates;
  bool is_school = false;
  bool starts_with_digit = false;
};

ListLine read_list_line(std::string_view line, std::size_t number) {
  const std::vector<Token> all = tokens_of(line.substr(0, line.find('#')));
  ListLine found{number};
  found.starts_with_digit = !all.empty() && parse_integer(all[0].text);
  for (std::span<const Token> rest = all; !rest.empty();) {
    if (const auto date = take_written_date(rest)) {
      found.dates.push_back(*date);
    } else {
      found.is_school = found.is_school || rest[0].text == "sh" || rest[0].text == "school";
      rest = rest.subspan(1);
    }
  }
  return found;
}

}  // namespace

Holidays read_date_list(std::string_view text, std::string_view source, Holidays::Kind kind,
                        bool in_place) {
  std::string plain = lower_case(text);
  const char line_end = plain.find('\n') == std::string::npos ? '\r' : '\n';
  if (in_place)
    std::ranges::replace_if(
        plain, [](char c) { return c == ',' || c == ';'; }, line_end);
  std::vector<ListLine> lines;
  bool day_first = false;
  bool month_first = false;
  for (const std::string_view line : split(plain, line_end)) {
    for (const WrittenDate& date :
         lines.emplace_back(read_list_line(line, lines.size() + 1)).dates) {
      day_first = day_first || (!date.known && date.day > 12);
      month_first = month_first || (!date.known && date.month > 12);
    }
  }

  Holidays holidays;
  for (ListLine& line : lines) {
    const auto fail = [&](std::string_view cause) {
      throw Error(fmt::format("{}:{}: {}", source, line.number, cause));
    };
    // Titles and headers come before the first date. After it, a line without one is a mistake.
    if (line.dates.empty() && line.starts_with_digit && !holidays.empty()) {
      fail("expected a date such as 2027-12-25");
    }
    std::vector<Holidays::Day> days;
    for (auto& [year, month, day, known] : line.dates) {
      if (!known && day != month && day_first == month_first) {
        fail("the day and the month cannot be told apart; write dates as 2027-12-25");
      }
      if (!known && month_first) std::swap(day, month);
      const auto found = calendar_day(year, month, day);
      if (!found) fail(year < 100 ? "the year needs four digits" : "there is no such date");
      days.push_back(*found);
    }
    if (days.size() > 2) fail("expected one date on a line, or the first and last of a range");
    if (days.empty()) continue;
    if (days.back() < days.front()) fail("the range ends before it starts");
    holidays.add(line.is_school ? Holidays::Kind::school_holiday : kind,
                 {days.front(), days.back()});
  }
  return holidays;
}

}  // namespace edsger
