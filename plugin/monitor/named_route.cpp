#include "plugin/monitor/named_route.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "edsger/graph/trace.hpp"
#include "plugin/answers/given_line.hpp"
#include "plugin/feeds/source_settings.hpp"

namespace edsger::plugin::monitor {
namespace {

using graph::Stretch;

Metres radius_in(const Value& table, Metres otherwise) {
  const Value* radius = table.find("radius_m");
  return radius != nullptr ? Metres(radius->number(1, 25'000)) : otherwise;
}

void read_bearings(const Value& list, std::span<routing::Location> locations) {
  constexpr Degrees tolerance = 60_deg;
  if (list.size() != locations.size())
    list.fail(fmt::format("has {} items for {} locations", list.size(), locations.size()));
  for (std::size_t i = 0; const Value& item : list.items()) {
    routing::Location& location = locations[i++];
    if (item.is_number()) {
      location.bearing = {Degrees(item.number(0, 360)), tolerance};
    } else if (!item.is_string() || item.string() != "any") {
      item.fail("expected degrees from north, or \"any\"");
    }
  }
}

std::vector<routing::Location> read_route_locations(const Value& table,
                                                    const graph::Dataset& dataset) {
  constexpr std::size_t most = 500;
  const Value& list = table.at("locations");
  if (list.size() < 2 || list.size() > most)
    list.fail(fmt::format("expected 2 to {} locations, each as [longitude, latitude]", most));
  const Metres radius = radius_in(table, 1_km);
  std::vector<routing::Location> locations;
  for (const Value& point : list.items()) {
    locations.push_back(
        {.point = traffic::read_coordinate(point), .radius = radius, .radius_is_given = true});
  }
  if (const Value* bearings = table.find("bearings")) read_bearings(*bearings, locations);
  for (std::size_t i = 0; i < locations.size(); ++i) {
    if (routing::find_waypoint(dataset, locations[i], {})) continue;
    list.items()[i].fail(
        fmt::format("no road{} lies within {:g} m (radius_m) of longitude {}, latitude {}",
                    locations[i].bearing ? " with that bearing" : "", radius.count(),
                    locations[i].point.lon(), locations[i].point.lat()));
  }
  return locations;
}

/// The legs as one road, which shows nothing of the points between them.
std::vector<Stretch> road_of_legs(const graph::RoadGraph& roads, const routing::Route& route) {
  std::vector<Stretch> road;
  for (const routing::Leg& leg : route.legs) {
    for (const routing::Drive& drive : leg.drives) {
      const graph::Heading heading = roads.edges[drive.edge].heading;
      if (!road.empty() && road.back().heading == heading && road.back().to == drive.from) {
        road.back().to = drive.to;
      } else if (!road.empty() || drive.to > drive.from) {
        road.push_back({heading, drive.from, drive.to});
      }
    }
  }
  while (!road.empty() && road.back().length() <= 0_m) road.pop_back();
  return road;
}

/// The quickest way with no traffic and at no time of day, so every start finds the same.
std::vector<Stretch> road_through(const Value& table, const Engine& engine,
                                  routing::Router& router) {
  if (const Value* form = table.find("geometries")) form->fail("goes with 'geometry'");
  routing::Query query{.algorithm = routing::Algorithm::free_flow,
                       .now = Instant(),
                       .assessed = false,
                       .continue_straight = true};
  query.locations = read_route_locations(table, engine.dataset);
  try {
    return road_of_legs(engine.dataset.roads(), router.route(engine.model, {}, query));
  } catch (const Error& error) {
    table.at("locations").fail(error.what());
  }
}

std::vector<Stretch> road_along(const Value& table, const graph::Dataset& dataset) {
  constexpr auto forms = std::to_array<std::string_view>({"polyline", "polyline6"});
  if (const Value* bearings = table.find("bearings")) bearings->fail("go with 'locations'");
  const Value* form = table.find("geometries");
  const Value& geometry = table.at("geometry");
  std::vector<graph::Coordinate> line;
  try {
    line = read_given_line(
        geometry, static_cast<RouteStyle::Geometry>(form != nullptr ? form->one_of(forms) : 0));
  } catch (const ApiError& error) {  // the other errors have their place
    geometry.fail(error.what());
  }
  const Metres radius = radius_in(table, given_line_radius);
  try {
    return trace_line(dataset, line, radius);
  } catch (const Error& error) {
    geometry.fail(fmt::format("it does not fit the map: {}", error.what()));
  }
}

}  // namespace

NamedRoute::NamedRoute(const Value& table, const Fleet& fleet, routing::Router& router)
    : name(table.key()), title(name) {
  constexpr std::size_t longest_title = 200;  // bytes
  if (!feeds::is_source_name(name)) {
    table.fail(fmt::format("the name of a route is {}; other text can be its 'title'",
                           feeds::source_name_form));
  }
  table.allow_only(
      {"locations", "bearings", "geometry", "geometries", "radius_m", "title", "profile"});
  if (const Value* given = table.find("title")) {
    title = given->string();
    if (title.size() > longest_title) given->fail(fmt::format("has over {} bytes", longest_title));
  }
  const std::size_t position = engine_of_table(fleet, table);
  profile = profile_word(fleet, position);
  engine = fleet[position];

  const bool has_geometry = table.find("geometry") != nullptr;
  if (has_geometry == (table.find("locations") != nullptr))
    table.fail("expected either 'locations' or 'geometry'");
  road = has_geometry ? road_along(table, engine->dataset) : road_through(table, *engine, router);
  for (const Stretch& stretch : road) {
    engine->dataset.roads().append_shape(stretch, line);
    length += stretch.length();
  }
  if (line.size() < 2) table.fail("the route goes nowhere");
}

std::vector<NamedRoute> read_named_routes(const Value& config, const Fleet& fleet) {
  constexpr std::size_t most = 1000;
  const Value* tables = config.find("routes");
  if (tables == nullptr) return {};
  if (tables->is_list()) tables->fail("expected a table for each route, as in [routes.NAME]");
  routing::Router router;
  std::vector<NamedRoute> routes;
  for (const Value& table : tables->members()) {
    if (routes.size() == most) table.fail(fmt::format("more than the limit of {} routes", most));
    routes.emplace_back(table, fleet, router);
  }
  return routes;
}

}  // namespace edsger::plugin::monitor
