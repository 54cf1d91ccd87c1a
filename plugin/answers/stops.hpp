#pragma once

#include "plugin/service.hpp"

// Service times and time windows, and the arrivals that they give. docs/tours.md describes them.

namespace edsger::plugin {

inline constexpr Seconds longest_service = std::chrono::hours(24);

/// Throws ApiError if a stop's window is impossible.
void check_window(const routing::Stop& stop, std::size_t coordinate, Instant now);

/// From `service_times` and `time_windows`, for the query's locations and departure. Empty if the
/// request has neither.
std::vector<routing::Stop> take_stops(Call& call, const routing::Query& query);

/// Throws ApiError if the vehicle halts anywhere but at the positions where legs end.
void check_halts_are_listed(const routing::Query& query, std::span<const std::size_t> waypoints);

/// Writes `arrival` into an open object, for a route that departs after some time.
void write_arrival(JsonWriter& json, const routing::Arrival& arrival, const routing::Stop& stop,
                   Seconds before);
/// Writes a leg's `arrival` into its open object, if the query has stops.
void write_arrival(JsonWriter& json, const routing::Query& query, const routing::Route& route,
                   std::size_t leg);

/// Writes `missed_windows` into an open object, if the query has windows. `coordinates` has the
/// position in the request of each of the route's waypoints.
void write_missed_windows(JsonWriter& json, const routing::Query& query,
                          const routing::Route& route, std::span<const std::size_t> coordinates);

}  // namespace edsger::plugin
