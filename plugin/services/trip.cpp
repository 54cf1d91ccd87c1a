#include "plugin/answers/outside_corridors.hpp"
#include "plugin/answers/planning.hpp"
#include "plugin/answers/stops.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"
#include "src/routing/tour/tour_plan.hpp"

namespace edsger::plugin {
namespace {

constexpr std::size_t most_trip_stops = 200;

routing::TourOptions take_tour_options(Options& options) {
  return {options.take_flag("roundtrip", true),
          options.take_word("source", std::to_array<std::string_view>({"any", "first"})) == 1,
          options.take_word("destination", std::to_array<std::string_view>({"any", "last"})) == 1};
}

routing::TourPlan find_tour(const Call& call, const routing::Query& query,
                            const routing::TourOptions& tour, const routing::PlanOptions& options) {
  try {
    return plan_tour(thread_planner(), call.engine.model, call.snapshot, query, tour, options);
  } catch (const routing::NoTour& error) {
    throw ApiError(codes::no_trips, error.what());
  }
}

/// In the order of the request.
void write_trip_waypoints(JsonWriter& json, const graph::RoadGraph& roads,
                          const routing::Route& route, std::span<const std::size_t> order,
                          WaypointStyle style) {
  json.begin_array();
  for (std::size_t stop = 0; stop < order.size(); ++stop) {
    const std::ptrdiff_t position = std::ranges::find(order, stop) - order.begin();
    write_waypoint(json.begin_object(), roads, route.waypoints.at(position), style);
    json.key("trips_index").integer(0).key("waypoint_index").integer(position).end_object();
  }
  json.end_array();
}

Response answer_trip(Call& call) {
  call.allow_methods({"GET"});
  Options& options = call.url.options;
  const GeneralParameters general = take_general_parameters(call.url, 2, most_trip_stops);
  routing::Query query = take_query(call, general.locations);
  query.stops = take_stops(call, query);
  query.path = take_path(call.url.options);
  const routing::TourOptions tour = take_tour_options(options);
  RouteStyle style = RouteStyle::take(options);
  const bool distribution = options.take_flag("distribution", false);
  const routing::PlanOptions wanted = take_time_options(call);
  options.refuse_the_rest();

  const routing::TourPlan found = find_tour(call, query, tour, wanted);
  const routing::Plan& plan = found.plan;
  const routing::Route& route = plan.routes.front();
  style.reliability = Reliability::of(plan, wanted, distribution);
  return ok([&](JsonWriter& json) {
    write_route(json.key("trips").begin_array().begin_object(), call, plan.query, route, style);
    write_missed_windows(json, plan.query, route, found.order);
    json.end_object().end_array();
    warn_outside_corridors(json, call.engine.dataset, route.waypoints);
    if (general.skip_waypoints) return;
    write_trip_waypoints(json.key("waypoints"), call.engine.dataset.roads(), route,
                         std::span(found.order).first(general.locations.size()), general);
  });
}

}  // namespace

Service trip_service() {
  return {"trip", "v1", answer_trip};
}

}  // namespace edsger::plugin
