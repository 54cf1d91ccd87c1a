#pragma once

#include <vector>

#include "edsger/routing/route.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {

/// What every service of OSRM takes: {profile}/{coordinates}[.json] and the general options.
struct GeneralParameters {
  std::vector<routing::Location> locations;
  bool skip_waypoints;
};

/// Throws ApiError, also for fewer than `least` or more than `most` coordinates.
GeneralParameters take_general_parameters(Url& url, std::size_t least, std::size_t most);

/// How far ahead a trip may be planned.
inline constexpr Seconds planning_horizon = std::chrono::days(31);
/// An option that is a time within that horizon, and at most `slack` before now.
std::optional<Instant> take_future_time(Call& call, std::string_view name, Seconds slack);

/// A query with no locations, from the options `algorithm` and `depart_at`.
routing::Query take_departure(Call& call);
/// The same for these locations, and with `exclude`, `avoid` and the vehicle's size.
routing::Query take_query(Call& call, std::vector<routing::Location> locations);

/// OSRM's classes of road, with their flags in an edge.
inline constexpr auto osrm_classes = std::to_array<std::pair<std::string_view, std::uint8_t>>(
    {{"toll", graph::Edge::toll},
     {"motorway", graph::Edge::motorway},
     {"ferry", graph::Edge::ferry},
     {"restricted", graph::Edge::restricted},
     {"tunnel", graph::Edge::tunnel}});
std::uint8_t take_excluded(Options& options);

/// An option that lists positions below `count`. All of them if it is left out.
std::vector<std::size_t> take_indices(Options& options, std::string_view name, std::size_t count);
/// The positions of the coordinates at which legs begin and end.
std::vector<std::size_t> take_waypoints(Options& options, std::size_t count);

/// A bit for each of `words` that an option's list names.
unsigned read_words(std::string_view name, std::string_view list,
                    std::span<const std::string_view> words);

/// "LON,LAT;...", "polyline(...)" or "polyline6(...)".
std::vector<graph::Coordinate> parse_coordinates(std::string_view text);

}  // namespace edsger::plugin
