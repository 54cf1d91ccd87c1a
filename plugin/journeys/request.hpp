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

/// In bytes: of a journey or a vehicle, and of a stop.
inline constexpr std::size_t longest_name = 100;
inline constexpr std::size_t longest_stop_name = 200;

/// Whether it is short and fits on a line. `name_rule` says that in words.
bool is_name(std::string_view name, std::size_t longest = longest_name);
std::string name_rule(std::size_t longest = longest_name);

/// A text, or a whole number as a text. Throws Error unless it is a name.
std::string read_name(const Value& name, std::size_t longest = longest_name);

}  // namespace edsger::plugin::journeys
