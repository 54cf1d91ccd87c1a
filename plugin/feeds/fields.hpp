#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/feeds/publication.hpp"

// The fields that several formats share. `name` is the field's, for the message of the Error that
// each throws if the text is wrong. Empty text is a field that was left out.

namespace edsger::plugin::feeds {

inline constexpr double kmh_per_mph = 1.609344;

std::string read_record_id(std::string_view text);

/// ISO 8601, or Unix seconds or milliseconds. A time with no offset is on the zone's clock, and a
/// date alone is the start of that day. Empty if it is none of these.
std::optional<Instant> parse_feed_time(std::string_view text, const TimeZone& zone);
/// The same, to the second.
std::optional<Instant> read_time(std::string_view name, std::string_view text,
                                 const TimeZone& zone);
/// Takes a year such as 0001 or 9999 as a start or an end that is not known. An end that is a date
/// alone includes that day.
Window read_window(std::string_view start, std::string_view end, const TimeZone& zone);
/// Ranges such as "09:00-11:00", with commas or blanks between them.
std::vector<Period::Hours> read_hours(std::string_view text);

std::optional<double> read_number(std::string_view name, std::string_view text, double lowest,
                                  double highest);
/// Numbers with blanks or commas between them.
std::vector<double> read_numbers(std::string_view name, std::string_view text);
graph::Coordinate to_coordinate(double lon, double lat);

/// Empty, with a note, if it is too low to be meant: publishers write 0 or 1 for no limit.
std::optional<Speed> speed_limit(std::optional<double> limit_kmh, Record& record);

}  // namespace edsger::plugin::feeds
