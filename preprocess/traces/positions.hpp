#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "edsger/graph/geo.hpp"

namespace edsger::preprocess {

/// A point as a file has it, which need not be a valid one.
struct WrittenPosition {
  double lon;
  double lat;
  /// If it came as a further coordinate.
  std::optional<double> unix_time;

  /// From two numbers or more. The third and the fourth may be a height, a time or both.
  static WrittenPosition from_numbers(std::span<const double> numbers);
};

/// Degrees with a decimal point or comma, and maybe a degree sign and a letter for the hemisphere.
std::optional<double> parse_degrees(std::string_view text);

/// The points of a line in JSON, in WKT, as "lon,lat;lon,lat" or as an encoded polyline. That has
/// five decimals or six, whichever puts it on the `map`. Empty if it is none of these.
std::optional<std::vector<WrittenPosition>> parse_positions(std::string_view text,
                                                            const graph::Box& map);

/// Whether a point lies in the box or within about 10 km of it.
bool is_near(const graph::Box& box, double lon, double lat);

}  // namespace edsger::preprocess
