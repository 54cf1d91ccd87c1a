#include <algorithm>

#include "edsger/base/text.hpp"
#include "src/base/calendar/calendar_values.hpp"
#include "src/base/scanning.hpp"
#include "src/base/upper_case.hpp"

// What the properties of a component mean for holidays.

namespace edsger::calendar {
namespace {

/// A line of the form NAME;PARAMETER="...";...:VALUE.
struct Property {
  std::string zone;
  bool and_future = false;
  std::string value;  // in upper case
};

Property split_property(std::string_view line) {
  Property property;
  std::size_t end = line.find_first_of(";:");
  const std::size_t last_colon = line.rfind(':');
  while (end < line.size() && line[end] == ';') {
    const std::size_t start = end + 1;
    const bool is_zone = upper_case(line.substr(start, 5)) == "TZID=";
    // Some programs do not quote a zone such as GMT+05:30. The date after it holds no colon.
    const std::size_t colons_from = is_zone ? last_colon : 0;
    for (bool quoted = false; ++end < line.size();) {
      quoted = quoted != (line[end] == '"');
      if (!quoted && (line[end] == ';' || (line[end] == ':' && end >= colons_from))) break;
    }
    std::string parameter(line.substr(start, end - start));
    std::erase(parameter, '"');
    if (is_zone) property.zone = parameter.substr(5, longest_zone_name);
    if (upper_case(parameter) == "RANGE=THISANDFUTURE") property.and_future = true;
  }
  if (end < line.size()) property.value = upper_case(trim(line.substr(end + 1)));
  return property;
}

Period parse_period(std::string_view text, const std::string& zone) {
  const auto ends = split(text, '/');
  Period period{parse_moment(ends.front(), zone)};
  if (ends.size() == 1) return period;
  if (ends.back().find('P') == std::string_view::npos) {
    period.end = parse_moment(ends.back(), zone);
  } else {
    period.end.emplace(period.start).time += parse_duration(ends.back());
  }
  return period;
}

/// From text such as +0100 or -033000.
std::chrono::seconds parse_offset(std::string_view text) {
  const bool west = skip(text, "-");
  skip(text, "+");
  const auto digits = parse_integer(std::string(text) + (text.size() == 4 ? "00" : ""));
  if (!digits || *digits < 0 || *digits >= 24'00'00)
    throw BadValue("a wrong offset from UTC; expected one such as +0100");
  return std::chrono::seconds(*digits / 1'00'00 * 3600 + *digits / 100 % 100 * 60 + *digits % 100) *
         (west ? -1 : 1);
}

void add_list_item(Component& component, std::string_view name, std::string_view item,
                   const std::string& zone) {
  if (name == "RDATE") component.added.push_back(parse_period(item, zone));
  if (name == "EXDATE") component.excepted.push_back(parse_moment(item, zone));
  if (name == "CATEGORIES") {
    component.is_school =
        component.is_school.value_or(false) || item == "SH" || item.starts_with("SCHOOL");
  }
}

void add_value(Component& component, std::string_view name, const Property& property) {
  const std::string& value = property.value;
  if (name == "DTSTART") component.start = parse_moment(value, property.zone);
  if (name == "DTEND") component.end = parse_moment(value, property.zone);
  if (name == "DURATION") component.duration = parse_duration(value);
  if (name == "RRULE") component.rules.push_back(parse_rule(value));
  if (name == "SEQUENCE") component.sequence = parse_integer(value).value_or(0);
  if (name == "TZOFFSETFROM") component.offset_before = parse_offset(value);
  if (name == "TZOFFSETTO") component.offset_after = parse_offset(value);
  if (name == "RECURRENCE-ID") {
    component.replaces = parse_moment(value, property.zone);
    component.replaces_later = property.and_future;
  }
  // Public calendars list days such as Mother's Day too, and call them observances.
  if ((name == "STATUS" && value == "CANCELLED") ||
      (name == "DESCRIPTION" && value.starts_with("OBSERVANCE"))) {
    component.is_void = true;
  }
  for (const std::string_view item : split(value, ',')) {
    if (!trim(item).empty()) add_list_item(component, name, trim(item), property.zone);
  }
}

}  // namespace

void add_property(Component& component, std::string_view name, std::string_view line,
                  std::size_t number) {
  const Property property = split_property(line);
  if (property.value.empty()) return;
  if (name == "UID") component.uid = line.substr(line.size() - property.value.size());
  try {
    add_value(component, name, property);
  } catch (const BadValue& fault) {
    if (!component.fault) component.fault = {number, fault.what()};
  }
}

}  // namespace edsger::calendar
