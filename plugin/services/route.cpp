#include "plugin/answers/outside_corridors.hpp"
#include "plugin/answers/planning.hpp"
#include "plugin/answers/policy_results.hpp"
#include "plugin/answers/stops.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

constexpr std::size_t most_coordinates = 500;

Response answer_route(Call& call) {
  call.allow_methods({"GET"});
  const GeneralParameters general = take_general_parameters(call.url, 2, most_coordinates);
  routing::Query query = take_query(call, general.locations);
  query.stops = take_stops(call, query);
  query.path = take_path(call.url.options);
  Options& options = call.url.options;
  RouteStyle style = RouteStyle::take(options);
  const bool distribution = options.take_flag("distribution", false);
  routing::PlanOptions wanted = take_plan_options(call, query);
  if (!wanted.corridor) take_corridor_options(options);  // they set only what `corridor` adds
  wanted.waypoints = take_waypoints(options, query.locations.size());
  constexpr auto straight = std::to_array<std::string_view>({"default", "false", "true"});
  query.continue_straight = straight.at(options.take_word("continue_straight", straight)) == "true";
  options.refuse_the_rest();
  check_halts_are_listed(query, wanted.waypoints);
  for (std::size_t i = 0; i < query.locations.size(); ++i) {
    if (!std::ranges::binary_search(wanted.waypoints, i)) query.locations[i].under_way = true;
  }

  const traffic::Model& model = call.engine.model;
  const std::vector<routing::Plan> plans =
      thread_planner().plan_each(model, call.snapshot, query, wanted);
  const routing::Plan& best = plans.front();
  std::vector<graph::Snap> points;  // with those that only shape the route
  for (const routing::Location& location : query.locations)
    points.push_back({.point = location.point});
  return ok([&](JsonWriter& json) {
    warn_outside_corridors(json, model.dataset(), points);
    json.key("routes").begin_array();
    for (const routing::Plan& plan : plans) {
      const routing::Route& route = plan.routes.front();
      style.reliability = Reliability::of(plan, wanted, distribution);
      write_route(json.begin_object(), call, plan.query, route, style);
      write_missed_windows(json, plan.query, route, wanted.waypoints);
      json.end_object();
    }
    json.end_array();
    if (best.corridor) write_corridor_size(json.key("corridor"), model, *best.corridor);
    if (general.skip_waypoints) return;
    write_waypoints(json.key("waypoints"), model.roads(), best.routes.front().waypoints, general);
  });
}

/// One search for each of a few legs.
bool is_plain(const Url& url) {
  constexpr std::size_t few = 10;
  const Options& options = url.options;
  const std::string_view alternatives = options.peek("alternatives", "false");
  return url.coordinate_count() <= few && (alternatives == "false" || alternatives == "0") &&
         options.peek("corridor") != "true" && options.peek("objective", "mean") == "mean" &&
         options.peek("arrive_by").empty() && options.peek("avoid").empty();
}

}  // namespace

Service route_service() {
  return {"route", "v1", answer_route, is_plain};
}

}  // namespace edsger::plugin
