#include "plugin/osrm/results.hpp"

#include "plugin/answers/encounters.hpp"
#include "plugin/answers/stops.hpp"
#include "plugin/answers/waits.hpp"
#include "plugin/directions/steps.hpp"
#include "plugin/osrm/polyline.hpp"
#include "src/routing/search/moves.hpp"

namespace edsger::plugin {
namespace {

using graph::Coordinate;

/// How far a leg drives on closed road, since it starts inside a closure.
Metres closed_at_start(const Call& call, const routing::Query& query, const routing::Route& route,
                       std::size_t leg) {
  Seconds time = query.departs_in;
  for (const routing::Leg& before : std::span(route.legs).first(leg))
    time += before.stay + before.duration;
  if (leg >= route.legs.size() || time == forever) return 0_m;
  return routing::Moves(call.engine.dataset, *call.snapshot.incidents, query)
      .closed_at_start(route.legs[leg], time + route.legs[leg].stay);
}

void write_legs(JsonWriter& json, const Call& call, const routing::Query& query,
                const routing::Route& route, const RouteStyle& style) {
  const graph::RoadGraph& roads = call.engine.dataset.roads();
  const graph::Access access(call.engine.dataset, query.vehicle.get(), query.excluded);
  std::vector<Seconds> times;
  if (style.steps)
    times = call.router.time_drives(call.engine.model, call.snapshot, query, route.legs);
  std::optional<Annotations> annotations;
  if (style.annotations.any()) annotations.emplace(call, query, route);

  json.begin_array();
  for (std::size_t i = 0, first_drive = 0; i < route.legs.size();
       first_drive += route.legs[i++].drives.size()) {
    const routing::Leg& leg = route.legs[i];
    const graph::Snap& from = route.waypoints[i];
    const graph::Snap& to = route.waypoints[i + 1];
    write_figures(json.begin_object(), leg.distance, leg.duration, leg.weight);
    write_arrival(json, query, route, i);
    if (style.steps) {
      directions::write_steps(
          json, call.engine.dataset, access,
          {leg, std::span(times).subspan(first_drive, leg.drives.size()), from, to,
           i + 1 == route.legs.size(), closed_at_start(call, query, route, i) > 0_m},
          style);
    } else {
      json.key("summary").string("").key("steps").begin_array().end_array();
    }
    if (annotations) annotations->write(json, style.annotations, i);
    if (style.overview == RouteStyle::Overview::by_legs) {
      write_geometry(json.key("geometry"), routing::Route{{from, to}, {leg}}.shape(roads),
                     style.geometry);
    }
    json.end_object();
  }
  json.end_array();
}

}  // namespace

RouteStyle RouteStyle::take(Options& options) {
  constexpr auto overviews =
      std::to_array<std::string_view>({"simplified", "full", "false", "by_legs"});
  constexpr auto geometries = std::to_array<std::string_view>({"polyline", "polyline6", "geojson"});
  RouteStyle style{static_cast<Overview>(options.take_word("overview", overviews)),
                   static_cast<Geometry>(options.take_word("geometries", geometries)),
                   options.take_flag("steps", false), Annotations::take_choice(options)};
  style.directions = directions::Style::take(options);
  style.steps = style.steps || style.directions.banners || style.directions.speech;
  return style;
}

std::vector<Coordinate> overview_of(std::span<const Coordinate> line) {
  constexpr double pixels = 1500;
  graph::Box box;
  for (const Coordinate point : line) box.add(point);
  return simplify(line, distance(box.min, box.max) / pixels);
}

void write_geometry(JsonWriter& json, std::span<const Coordinate> line, RouteStyle::Geometry form) {
  if (form != RouteStyle::Geometry::geojson) {
    json.string(encode_polyline(line, form == RouteStyle::Geometry::polyline ? 5 : 6));
    return;
  }
  json.begin_object().key("type").string("LineString").key("coordinates").begin_array();
  for (const Coordinate point : line) traffic::write_coordinate(json, point);
  json.end_array().end_object();
}

void write_waypoint(JsonWriter& json, const graph::RoadGraph& roads, const graph::Snap& snap,
                    WaypointStyle style) {
  json.key("name").string(roads.name(snap.link));
  traffic::write_coordinate(json.key("location"), snap.location);
  json.key("distance").number(snap.distance.count(), 2);
  if (style.generate_hints) json.key("hint").string("");
}

void write_waypoints(JsonWriter& json, const graph::RoadGraph& roads,
                     std::span<const graph::Snap> snaps, WaypointStyle style) {
  json.begin_array();
  for (const graph::Snap& snap : snaps) {
    write_waypoint(json.begin_object(), roads, snap, style);
    json.end_object();
  }
  json.end_array();
}

void write_figures(JsonWriter& json, Metres distance, Seconds duration, Seconds weight) {
  json.key("distance").number(distance.count(), 1);
  json.key("duration").number(duration.count(), 1);
  json.key("weight").number(weight.count(), 1);
}

void write_route(JsonWriter& json, const Call& call, const routing::Query& query,
                 const routing::Route& route, const RouteStyle& style) {
  const graph::RoadGraph& roads = call.engine.dataset.roads();
  write_figures(json, route.distance(), route.duration(), route.weight());
  json.key("weight_name").string("routability");
  if (style.directions.speech) json.key("voiceLocale").string(style.directions.wording->language());
  style.reliability.write(json, route.outlook);
  write_encounters(json, roads, route);
  write_waits(json, roads, route);
  if (const Metres closed = closed_at_start(call, query, route, 0); closed > 0_m) {
    json.key("starts_in_closure")
        .begin_object()
        .key("distance")
        .number(closed.count(), 1)
        .end_object();
  }
  if (style.overview <= RouteStyle::Overview::full) {
    const std::vector<Coordinate> line = route.shape(roads);
    write_geometry(json.key("geometry"),
                   style.overview == RouteStyle::Overview::full ? line : overview_of(line),
                   style.geometry);
  }
  write_legs(json.key("legs"), call, query, route, style);
}

}  // namespace edsger::plugin
