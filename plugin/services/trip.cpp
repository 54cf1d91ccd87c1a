#include <numeric>

#include "plugin/answers/planning.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"
#include "src/routing/tour/tour.hpp"

namespace edsger::plugin {
namespace {

constexpr std::size_t most_trip_stops = 200;

routing::TourOptions take_tour_options(Options& options) {
  return {options.take_flag("roundtrip", true),
          options.take_word("source", std::to_array<std::string_view>({"any", "first"})) == 1,
          options.take_word("destination", std::to_array<std::string_view>({"any", "last"})) == 1};
}

std::vector<std::size_t> find_order(const Call& call, const routing::Query& query,
                                    const routing::TourOptions& options) {
  std::vector<std::size_t> all(query.locations.size());
  std::iota(all.begin(), all.end(), 0);
  try {
    return order_stops(call.router.table(call.engine.model, call.snapshot, query, {all, all}),
                       options);
  } catch (const routing::NoTour& error) {
    throw ApiError(codes::no_trips, error.what());
  }
}

/// In the order of the request.
void write_trip_waypoints(JsonWriter& json, const graph::RoadGraph& roads,
                          const routing::Route& route, std::span<const std::size_t> order) {
  json.begin_array();
  for (std::size_t stop = 0; stop < order.size(); ++stop) {
    const std::ptrdiff_t position = std::ranges::find(order, stop) - order.begin();
    write_waypoint(json.begin_object(), roads, route.waypoints.at(position));
    json.key("trips_index").integer(0).key("waypoint_index").integer(position).end_object();
  }
  json.end_array();
}

Response answer_trip(Call& call) {
  call.allow_methods({"GET"});
  Options& options = call.url.options;
  const GeneralParameters general = take_general_parameters(call.url, 2, most_trip_stops);
  routing::Query query = take_query(call, general.locations);
  const routing::TourOptions tour = take_tour_options(options);
  RouteStyle style = RouteStyle::take(options);
  const bool distribution = options.take_flag("distribution", false);
  const routing::PlanOptions wanted = take_time_options(call);
  options.refuse_the_rest();

  const std::vector<std::size_t> order = find_order(call, query, tour);
  query.locations.clear();
  for (const std::size_t stop : order) query.locations.push_back(general.locations[stop]);
  if (tour.roundtrip) query.locations.push_back(general.locations[order.front()]);
  const routing::Plan plan = thread_planner().plan(call.engine.model, call.snapshot, query, wanted);
  const routing::Route& route = plan.routes.front();
  style.reliability = Reliability::of(plan, wanted, distribution);
  return ok([&](JsonWriter& json) {
    write_route(json.key("trips").begin_array().begin_object(), call, plan.query, route, style);
    json.end_object().end_array();
    if (general.skip_waypoints) return;
    write_trip_waypoints(json.key("waypoints"), call.engine.dataset.roads(), route, order);
  });
}

}  // namespace

Service trip_service() {
  return {"trip", "v1", answer_trip};
}

}  // namespace edsger::plugin
