#include <fmt/core.h>

#include "edsger/graph/segments.hpp"
#include "edsger/graph/trace.hpp"
#include "plugin/answers/given_line.hpp"
#include "plugin/answers/planning.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

using graph::Coordinate;
using graph::Stretch;

std::vector<graph::OsmNodeId> read_nodes(const Value& list) {
  check_point_count(list.size());
  std::vector<graph::OsmNodeId> nodes;
  // OSRM writes some ids as 1.1e+10.
  list.for_each_item([&](const Value& node) {
    nodes.push_back(graph::OsmNodeId{std::llround(node.number(-9e15, 9e15))});
  });
  return nodes;
}

std::vector<Stretch> read_road(const Call& call, RouteStyle::Geometry form) {
  const Value body = call.json_body();
  body.allow_only({"nodes", "geometry"});
  const Value* nodes = body.find("nodes");
  if ((nodes == nullptr) == (body.find("geometry") == nullptr))
    body.fail("expected either 'nodes' or 'geometry'");
  const auto ids = nodes != nullptr ? read_nodes(*nodes) : std::vector<graph::OsmNodeId>();
  const auto line =
      nodes != nullptr ? std::vector<Coordinate>() : read_given_line(body.at("geometry"), form);
  try {
    const graph::Dataset& dataset = call.engine.dataset;
    auto road = nodes != nullptr ? trace_nodes(dataset.roads(), ids)
                                 : trace_line(dataset, line, given_line_radius);
    if (road.empty()) throw Error("it goes nowhere");
    return road;
  } catch (const Error& error) {
    throw ApiError(codes::no_match,
                   fmt::format("The route does not fit the map: {}", error.what()));
  }
}

Response answer_evaluate(Call& call) {
  call.allow_methods({"POST"});
  if (call.url.take_segment().empty() || !call.url.rest.empty())
    throw ApiError(codes::invalid_url, "Expected /evaluate/v1/{profile}");
  routing::Query query = take_departure(call);
  query.path = take_path(call.url.options);
  RouteStyle style = RouteStyle::take(call.url.options);
  const bool distribution = call.url.options.take_flag("distribution", false);
  const routing::PlanOptions wanted = take_time_options(call);
  const WaypointStyle waypoints = WaypointStyle::take(call.url.options);
  call.url.options.refuse_the_rest();

  const std::vector<Stretch> road = read_road(call, style.geometry);
  const routing::Plan plan =
      thread_planner().plan_along(call.engine.model, call.snapshot, query, road, wanted);
  const routing::Route& route = plan.routes.front();
  style.reliability = Reliability::of(plan, wanted, distribution);
  return ok([&](JsonWriter& json) {
    write_route(json.key("routes").begin_array().begin_object(), call, plan.query, route, style);
    json.key("violations").begin_array();
    for (const routing::Violation& violation : plan.violations) {
      json.begin_object().key("type").string(violation.banned_turn ? "banned_turn" : "closed");
      traffic::write_coordinate(json.key("location"), violation.location);
      json.end_object();
    }
    json.end_array().end_object().end_array();
    if (waypoints.skip_waypoints) return;
    write_waypoints(json.key("waypoints"), call.engine.dataset.roads(), route.waypoints, waypoints);
  });
}

}  // namespace

Service evaluate_service() {
  return {"evaluate", "v1", answer_evaluate};
}

}  // namespace edsger::plugin
