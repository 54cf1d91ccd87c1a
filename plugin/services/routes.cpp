#include <fmt/format.h>

#include "plugin/answers/encounters.hpp"
#include "plugin/answers/geojson.hpp"
#include "plugin/answers/map_view.hpp"
#include "plugin/monitor/route_board.hpp"
#include "plugin/monitor/route_times.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin {
namespace {

using monitor::NamedRoute;
using monitor::RouteTimes;

/// A GIS shows no list or object in a table, so these stand for `reliability` and `incidents`.
void write_flat_outlook(JsonWriter& json, const routing::Outlook& outlook) {
  json.key("stddev").number(outlook.travel_time.stddev().count(), 1);
  write_percentiles(json, outlook.travel_time);
  json.key("fitted_share").number(outlook.fitted_share, 3);
  std::vector<std::string_view> ids;
  for (const routing::Encounter& encounter : outlook.encounters)
    ids.emplace_back(encounter.incident->report.id);
  json.key("incident_count").integer(std::ssize(ids));
  json.key("incident_ids").string(fmt::format("{}", fmt::join(ids, ", ")));
}

void write_named_route(JsonWriter& json, const NamedRoute& route, const RouteTimes& times) {
  json.key("name").string(route.name).key("title").string(route.title);
  json.key("profile").string(route.profile);
  json.key("distance").number(route.length.count(), 1);
  json.key("closed").boolean(times.closed);
  json.key("duration").number(times.outlook.mean.count(), 1);
  json.key("usual").number(times.usual.count(), 1);
  json.key("free_flow").number(times.outlook.free_flow.count(), 1);
  json.key("in_an_hour").number(times.in_an_hour.count(), 1);
}

/// All of them, or the one that the path names.
Response answer_routes(Call& call) {
  constexpr auto overviews = std::to_array<std::string_view>({"full", "simplified", "false"});
  call.allow_methods({"GET"});
  const MapView view = MapView::take(call);
  const std::string_view overview = overviews.at(call.url.options.take_word("overview", overviews));
  call.url.options.refuse_the_rest();

  const auto board = call.host.route_board();
  std::span<const NamedRoute> wanted = board->routes();
  if (const std::string& name = call.url.rest; !name.empty()) {
    const NamedRoute* one = board->find(name);
    if (one == nullptr) {
      throw ApiError(codes::not_found,
                     fmt::format("There is no named route '{}'{}", name,
                                 name.find('/') != name.npos ? "; to plan one, ask /route" : ""));
    }
    wanted = {one, 1};
  }
  // All routes of a dataset are timed in the same traffic.
  std::map<const Engine*, std::shared_ptr<const traffic::Snapshot>> snapshots;
  return view.answer("routes", call.now, [&](JsonWriter& json) {
    for (const NamedRoute& route : wanted) {
      cancellation_point();
      if (!view.shows(route.line)) continue;
      auto& snapshot = snapshots[route.engine.get()];
      if (!snapshot) snapshot = route.engine->state.snapshot();
      const RouteTimes times(route, *snapshot, call.now, call.router);
      view.begin_item(json, route.name);
      write_named_route(json, route, times);
      if (view.is_geojson()) {
        write_flat_outlook(json, times.outlook);
      } else {
        Reliability().write(json, times.outlook);
        write_encounters(json, route.engine->dataset.roads(), times.outlook.encounters, route.road);
      }
      view.geometry(json);
      if (overview == "false") {
        json.null();
      } else {
        write_place(json, overview == "full" ? route.line : overview_of(route.line));
      }
      json.end_object();
    }
  });
}

}  // namespace

Service routes_service() {
  return {"routes", "v1", answer_routes};
}

}  // namespace edsger::plugin
