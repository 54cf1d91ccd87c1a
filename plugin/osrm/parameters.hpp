#pragma once

#include <vector>

#include "edsger/routing/route.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {

/// What an answer has of its waypoints.
struct WaypointStyle {
  /// From the options `skip_waypoints` and `generate_hints`.
  static WaypointStyle take(Options& options);

  bool skip_waypoints = false;
  bool generate_hints = true;
};

/// What every service of OSRM takes: {profile}/{coordinates}[.json] and the general options.
struct GeneralParameters : WaypointStyle {
  std::vector<routing::Location> locations;
};

/// Throws ApiError, also for fewer than `least` or more than `most` coordinates.
GeneralParameters take_general_parameters(Url& url, std::size_t least, std::size_t most);

/// Reads an option with `count` elements, one for each coordinate. `read(element, position)`
/// returns false if the element is wrong. It is not called for an empty one.
void take_elements(Options& options, std::string_view name, std::string_view expected,
                   std::size_t count,
                   const std::function<bool(std::string_view, std::size_t)>& read);
/// The same with `read(element, item)`.
template <class Item, class Read>
void take_for_each(Options& options, std::string_view name, std::string_view expected,
                   std::span<Item> items, Read&& read) {
  take_elements(options, name, expected, items.size(),
                [&](std::string_view text, std::size_t i) { return read(text, items[i]); });
}

/// How far ahead a trip may be planned.
inline constexpr Seconds planning_horizon = std::chrono::days(31);
/// A client's "now" may be this far behind ours.
inline constexpr Seconds clock_skew = std::chrono::minutes(5);
/// An option that is a time within the horizon, and at most `slack` before now.
std::optional<Instant> take_future_time(Call& call, std::string_view name, Seconds slack);

/// A query with no locations, from the options `algorithm` and `depart_at`.
routing::Query take_departure(Call& call);
/// The same for these locations, and with `exclude`, `avoid` and the vehicle's size.
routing::Query take_query(Call& call, std::vector<routing::Location> locations);

/// `path`. Empty if it is not given, since each service has its own default.
std::optional<traffic::PathKind> take_path(Options& options);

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
