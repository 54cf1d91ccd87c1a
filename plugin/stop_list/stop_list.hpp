#pragma once

#include <array>
#include <chrono>
#include <map>
#include <optional>

#include "edsger/base/time.hpp"
#include "edsger/graph/geo.hpp"
#include "plugin/stop_list/notes.hpp"

// A round as a dispatcher pastes or saves it. docs/tours.md has the rules. Every message is shown
// to that dispatcher as it is.

namespace edsger::plugin::stop_list {

inline constexpr std::size_t most_bytes = 1 << 20;
inline constexpr std::size_t most_stops = 200;

using Day = std::chrono::sys_days;

/// By the dataset's clock, from 00:00 to 23:59. It may close on the day after it opens.
struct Window {
  std::optional<std::chrono::minutes> opens;
  std::optional<std::chrono::minutes> closes;
  /// On which it opens, or else closes.
  std::optional<Day> day;
};

/// A depot becomes one of the others once the order of the rows is known.
enum class Role : std::uint8_t { stop, start, end, depot };
inline constexpr auto role_names = std::to_array<std::string_view>({"stop", "start", "end"});

/// It has an address or a location.
struct Stop {
  RowNumber row = 0;
  std::string name;
  std::string address;
  std::optional<graph::Coordinate> location;
  std::optional<Seconds> service_time;
  Window window;
  Role role = Role::stop;
};

struct StopList {
  /// In the order of the round. There is at least one.
  std::vector<Stop> stops;
  std::optional<Day> date;
  /// The reason for each row that is no stop.
  std::map<RowNumber, std::string> skipped;
  Notes notes;
};

/// What settles the cells that may be read in several ways.
struct Setting {
  graph::Box map;
  const TimeZone& zone;
  Instant now;
};

/// Throws ApiError if the list is past a limit, and Error if it is not one round.
StopList read_stop_list(std::string_view bytes, const Setting& setting);

/// Such as "2026-12-26".
std::string iso_date(Day day);

}  // namespace edsger::plugin::stop_list
