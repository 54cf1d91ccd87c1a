#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/routing/route.hpp"
#include "plugin/answers/reliability.hpp"
#include "plugin/directions/style.hpp"
#include "plugin/osrm/annotations.hpp"
#include "plugin/osrm/parameters.hpp"

// OSRM's result objects.

namespace edsger::plugin {

/// How a route is to be written.
struct RouteStyle {
  enum class Overview : std::uint8_t { simplified, full, none, by_legs };
  enum class Geometry : std::uint8_t { polyline, polyline6, geojson };

  /// From the options `overview`, `geometries`, `steps` and `annotations`, and those of directions.
  static RouteStyle take(Options& options);

  Overview overview = Overview::simplified;
  Geometry geometry = Geometry::polyline;
  bool steps = false;
  Annotations::Choice annotations;
  Reliability reliability;
  directions::Style directions;
};

/// Within about a pixel, on a screen that shows the whole line.
std::vector<graph::Coordinate> overview_of(std::span<const graph::Coordinate> line);

void write_geometry(JsonWriter& json, std::span<const graph::Coordinate> line,
                    RouteStyle::Geometry form);

void write_waypoints(JsonWriter& json, const graph::RoadGraph& roads,
                     std::span<const graph::Snap> snaps, WaypointStyle style = {});

/// These write members into an open object, so that a service can add its own.
void write_waypoint(JsonWriter& json, const graph::RoadGraph& roads, const graph::Snap& snap,
                    WaypointStyle style = {});
void write_figures(JsonWriter& json, Metres distance, Seconds duration, Seconds weight);
/// `query` is the one that the route answers.
void write_route(JsonWriter& json, const Call& call, const routing::Query& query,
                 const routing::Route& route, const RouteStyle& style);

}  // namespace edsger::plugin
