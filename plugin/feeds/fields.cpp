#include "plugin/feeds/fields.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"

namespace edsger::plugin::feeds {
namespace {

std::optional<double> year_of(std::string_view time) {
  time = trim(time);
  return time.size() > 4 && time[4] == '-' ? parse_number(time.substr(0, 4)) : std::nullopt;
}

bool is_date(std::string_view text) {
  return text.size() == 10 && text[4] == '-' && text[7] == '-';
}

/// XML Schema allows a plus sign.
std::optional<double> parse_signed(std::string_view text) {
  return parse_number(text.substr(text.starts_with('+') ? 1 : 0));
}

}  // namespace

std::string read_record_id(std::string_view text) {
  text = trim(text);
  if (text.empty() || text.size() > traffic::max_id_bytes) {
    throw Error(fmt::format("it needs an id of 1 to {} bytes", traffic::max_id_bytes));
  }
  return valid_utf8(text);
}

std::optional<Instant> parse_feed_time(std::string_view text, const TimeZone& zone) {
  text = trim(text);
  if (const std::optional<double> number = parse_number(text)) {
    // A smaller number is more likely a date, such as 20260630, than a time before 1974.
    if (*number < 1e8) return std::nullopt;
    return parse_instant(fmt::format("{:.3f}", *number < 1e11 ? *number : *number / 1000));
  }
  std::string time(text);
  if (is_date(time)) time += "T00:00";
  // XML Schema allows the hour 24.
  const std::size_t midnight = time.find("T24:00");
  if (midnight != std::string::npos) time.replace(midnight, 3, "T00");
  const std::chrono::days later(midnight != std::string::npos);
  if (const std::optional<Instant> exact = parse_instant(time)) return *exact + later;
  const std::optional<Instant> local = parse_instant(time + "Z");
  return local ? std::optional(from_local_time(*local + later, zone)) : std::nullopt;
}

std::optional<Instant> read_time(std::string_view name, std::string_view text,
                                 const TimeZone& zone) {
  if (trim(text).empty()) return std::nullopt;
  const std::optional<Instant> time = parse_feed_time(text, zone);
  if (!time || *time < Instant() || !parse_instant(format_instant(*time))) {
    throw Error(
        fmt::format("{} '{:.40}': expected a time such as 2026-06-21T17:30:00+02:00", name, text));
  }
  return std::chrono::floor<std::chrono::seconds>(*time);
}

Window read_window(std::string_view start, std::string_view end, const TimeZone& zone) {
  Window window;
  if (year_of(start).value_or(2000) > 1970) {
    window.start = read_time("the start", start, zone).value_or(Instant());
  }
  if (year_of(end).value_or(2000) < 2199) {
    const std::string time = fmt::format("{}{}", trim(end), is_date(trim(end)) ? "T24:00" : "");
    window.end = read_time("the end", time, zone).value_or(never);
  }
  return window;
}

std::vector<Period::Hours> read_hours(std::string_view text) {
  std::string packed;  // with no blanks beside a hyphen, and commas for the others
  for (const std::string_view piece : split(text, '-')) {
    packed += fmt::format("{}{}", packed.empty() ? "" : "-", trim(piece));
  }
  std::ranges::replace(packed, ' ', ',');
  std::vector<Period::Hours> hours;
  for (const std::string_view range : split(packed, ',')) {
    if (range.empty()) continue;
    const auto ends = split(range, '-');
    if (ends.size() != 2 || hours.size() == Period::max_hours) {
      throw Error(fmt::format("schedule '{:.40}': expected hours such as 09:00-11:00", text));
    }
    hours.push_back({TimeOfDay::parse(ends[0]), TimeOfDay::parse(ends[1])});
  }
  return hours;
}

std::optional<double> read_number(std::string_view name, std::string_view text, double lowest,
                                  double highest) {
  text = trim(text);
  if (text.empty()) return std::nullopt;
  const auto number = parse_signed(text);
  if (!number || *number < lowest || *number > highest) {
    throw Error(
        fmt::format("{} '{:.40}': expected a number from {} to {}", name, text, lowest, highest));
  }
  return number;
}

std::vector<double> read_numbers(std::string_view name, std::string_view text) {
  const auto separates = [](char letter) {
    return letter == ',' || (letter >= 0 && letter <= ' ');
  };
  std::vector<double> numbers;
  for (auto start = text.begin(); start != text.end();) {
    const auto end = std::find_if(start, text.end(), separates);
    if (const std::string_view word(start, end); !word.empty()) {
      const auto number = parse_signed(word);
      if (!number) throw Error(fmt::format("{}: '{:.40}' is not a number", name, word));
      numbers.push_back(*number);
    }
    if (numbers.size() > 3 * traffic::max_line_points) {
      throw Error(fmt::format("{}: more than {} points", name, traffic::max_line_points));
    }
    start = std::find_if_not(end, text.end(), separates);
  }
  return numbers;
}

graph::Coordinate to_coordinate(double lon, double lat) {
  const auto point = graph::Coordinate::from_degrees(lon, lat);
  if (!point) throw Error(fmt::format("latitude {}, longitude {} is not on Earth", lat, lon));
  return *point;
}

std::optional<Speed> speed_limit(std::optional<double> limit_kmh, Record& record) {
  constexpr double walking_pace = 5;
  if (!limit_kmh) return std::nullopt;
  if (*limit_kmh >= walking_pace) return kmh(*limit_kmh);
  record.note(fmt::format("a speed limit of {:.0f} km/h is taken for none", *limit_kmh));
  return std::nullopt;
}

}  // namespace edsger::plugin::feeds
