#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "src/graph/coordinate_system.hpp"

namespace edsger::graph {

/// A point as a file has it, which need not be a valid one.
struct WrittenPosition {
  double lon;
  double lat;
  /// If it came as a further coordinate.
  std::optional<double> unix_time;

  /// From two numbers or more. The third and the fourth may be a height, a time or both.
  static WrittenPosition from_numbers(std::span<const double> numbers);
};

using WrittenLine = std::vector<WrittenPosition>;

/// Groups of two to four numbers, each of which is ended by one of `group_ends`. Empty if the text
/// has anything else but blanks, separators and brackets.
std::optional<WrittenLine> parse_number_groups(std::string_view text, std::string_view group_ends);

/// Turns a line that has east and north in that system into degrees. Throws Error if it cannot.
void convert_to_degrees(WrittenLine& line, const CoordinateSystem& system);

/// Takes PostGIS's "SRID=28992;" off the start of WKT. Throws Error if that system is unknown.
CoordinateSystem take_srid(std::string_view& text, const CoordinateSystem& otherwise = {});

/// All the points of a geometry in WKT, whatever its type, in degrees. Empty if the text is none.
/// Throws Error if it has an SRID that cannot be honoured.
std::optional<WrittenLine> parse_wkt(std::string_view text, const CoordinateSystem& otherwise = {});

}  // namespace edsger::graph
