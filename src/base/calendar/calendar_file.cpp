#include "src/base/calendar/calendar_file.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/upper_case.hpp"

// libical reads the values, but not the lines. Its parser knows no line numbers, garbles a TZID
// that follows another parameter, and drops without a word all but 500 dates of a list.

namespace edsger::calendar {

CalendarFile parse_calendar(std::string_view text, std::string_view source) {
  const auto lines = split(text, text.find('\n') == std::string_view::npos ? '\r' : '\n');
  CalendarFile file;
  std::optional<Component> open;
  std::string zone;
  std::size_t depth = 0;  // of alarms and the like within the open component
  for (std::size_t i = 0; i < lines.size();) {
    const std::size_t number = i + 1;
    const auto without_end = [&] {
      return lines[i].substr(0, lines[i].find_last_not_of('\r') + 1);
    };
    std::string unfolded(without_end());
    // A long line is folded onto further ones that start with a space.
    while (++i < lines.size() && (lines[i].starts_with(' ') || lines[i].starts_with('\t')))
      unfolded += without_end().substr(1);

    const std::string_view line = trim(unfolded);
    const std::string name = upper_case(line.substr(0, line.find_first_of(";:")));
    const std::string_view value = trim(line.substr(line.find(':') + 1));
    const std::string kind = name == "BEGIN" || name == "END" ? upper_case(value) : "";
    if (kind != "VEVENT" && kind != "STANDARD" && kind != "DAYLIGHT") {
      if (!open && name == "TZID") file.zones[zone = value.substr(0, longest_zone_name)].clear();
      if (!open && name == "X-WR-TIMEZONE") file.home_zone = value;
      if (name == "BEGIN") ++depth;
      if (name == "END" && depth > 0) --depth;
      if (open && depth == 0) add_property(*open, name, line, number);
    } else if (name == "BEGIN") {
      open.emplace().line = number;
      depth = 0;
    } else if (open) {
      (kind == "VEVENT" ? file.events : file.zones[zone]).push_back(std::move(*open));
      open.reset();
    }
  }
  if (open)
    throw Error(
        fmt::format("{}:{}: the calendar is cut short inside an event", source, open->line));
  return file;
}

}  // namespace edsger::calendar
