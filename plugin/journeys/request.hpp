#pragma once

#include "plugin/journeys/followed.hpp"
#include "plugin/osrm/results.hpp"

namespace edsger::plugin::journeys {

inline constexpr std::size_t most_locations = 200;

/// The body of PUT /journeys/v1/{id}.
struct JourneyRequest {
  /// `form` is that of a polyline in it. `departure` holds if the body gives none. Throws Error.
  static JourneyRequest read(const std::string& id, const Value& body, RouteStyle::Geometry form,
                             Instant now, std::optional<Instant> departure = {});

  /// With no links.
  Booking booking;
  /// Without the booking's limits.
  routing::JourneyPlan plan;
  /// Empty unless the roads are given.
  std::vector<graph::Coordinate> line;
};

/// The option `offer`, with which a better route is accepted. Throws ApiError.
std::optional<std::uint32_t> take_offer(Options& options);

/// Of a journey or a vehicle.
inline constexpr std::string_view name_rule =
    "1 to 100 bytes of UTF-8, with no control character and no space at either end";
bool is_name(std::string_view name);

/// A text, or a whole number as a text. Throws Error unless it is short and fits on a line.
std::string read_name(const Value& name);

}  // namespace edsger::plugin::journeys
