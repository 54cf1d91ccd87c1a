#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "edsger/graph/geo.hpp"
#include "src/graph/written_line.hpp"

namespace edsger::preprocess {

using graph::WrittenPosition;

/// The points of a line in JSON, in WKT, as "lon,lat;lon,lat" or as an encoded polyline. That has
/// five decimals or six, whichever puts it on the `map`. Empty if it is none of these. Throws Error
/// for an SRID that cannot be honoured.
std::optional<std::vector<WrittenPosition>> parse_positions(std::string_view text,
                                                            const graph::Box& map);

/// Whether a cell holds a list as JSON or PostgreSQL writes it.
inline bool is_list(std::string_view cell) {
  return cell.starts_with('[') || cell.starts_with('{');
}
/// Without brackets and quotes. Commas, semicolons or bars part them, or else spaces.
std::vector<std::string> items_of_list(std::string_view cell, bool has_several = true);

/// Whether a point lies in the box or within about 10 km of it.
bool is_near(const graph::Box& box, double lon, double lat);

}  // namespace edsger::preprocess
