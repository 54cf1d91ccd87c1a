#include <fmt/core.h>

#include "plugin/answers/planning.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/osrm/trace.hpp"
#include "plugin/services/all.hpp"
#include "src/graph/match/matcher.hpp"
#include "src/routing/match/matched_route.hpp"

namespace edsger::plugin {
namespace {

constexpr std::size_t most_fixes = 5000;

struct Tracepoint {
  graph::MatchedFix fix;
  std::size_t matching;
  std::optional<std::size_t> waypoint;
};

/// Throws ApiError unless something is matched, and all the waypoints in one piece.
graph::Match match_or_refuse(const graph::Dataset& dataset, const TraceParameters& trace) {
  thread_local graph::Matcher matcher;
  graph::Match match = matcher.match(dataset, trace.fixes, trace.matching, trace.hints);
  if (match.fixes.empty() &&
      !comes_near_a_road(dataset, trace.fixes, trace.hints, trace.matching)) {
    throw ApiError(codes::no_segment,
                   "No coordinate has a road near it that fits the options; longitude comes first");
  }
  if (match.fixes.empty()) throw ApiError(codes::no_match, "No road joins any two of the points");
  if (!trace.waypoints.empty() && routing::unbroken_parts(match).size() > 1) {
    throw ApiError(codes::no_match, "The trace falls into pieces, and 'waypoints' needs it whole");
  }
  for (const std::size_t waypoint : trace.waypoints) {
    if (std::ranges::binary_search(match.fixes, waypoint, {}, &graph::MatchedFix::fix)) continue;
    throw ApiError(codes::no_match,
                   fmt::format("Coordinate {} is a waypoint, and cannot be matched", waypoint));
  }
  return match;
}

void write_tracepoints(JsonWriter& json, const graph::RoadGraph& roads, const graph::Match& match,
                       std::span<const graph::Fix> fixes, std::span<const Tracepoint> points,
                       WaypointStyle style) {
  json.begin_array();
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    if (points.empty() || points.front().fix.fix != i) {
      json.null();
      continue;
    }
    const auto& [fix, matching, waypoint] = points.front();
    write_waypoint(json.begin_object(), roads, routing::snap_of(roads, match, fix, fixes[i].point),
                   style);
    json.key("matchings_index").integer(static_cast<std::int64_t>(matching));
    json.key("waypoint_index");
    waypoint ? json.integer(static_cast<std::int64_t>(*waypoint)) : json.null();
    json.key("alternatives_count").integer(fix.alternatives).end_object();
    points = points.subspan(1);
  }
  json.end_array();
}

Response answer_match(Call& call) {
  call.allow_methods({"GET"});
  Options& options = call.url.options;
  const GeneralParameters general = take_general_parameters(call.url, 2, most_fixes);
  const TraceParameters trace = TraceParameters::take(options, general.locations);
  routing::Query query = take_departure(call);
  query.path = take_path(call.url.options);
  RouteStyle style = RouteStyle::take(options);
  const bool distribution = options.take_flag("distribution", false);
  const routing::PlanOptions wanted = take_time_options(call);
  options.refuse_the_rest();

  const graph::RoadGraph& roads = call.engine.dataset.roads();
  const graph::Match match = match_or_refuse(call.engine.dataset, trace);
  const auto parts = routing::unbroken_parts(match);
  return ok([&](JsonWriter& json) {
    std::vector<Tracepoint> tracepoints;
    json.key("matchings").begin_array();
    for (std::size_t i = 0; i < parts.size(); ++i) {
      std::vector<graph::MatchedFix> stops;
      for (const graph::MatchedFix& fix : trace.shown(parts[i])) {
        tracepoints.push_back({fix, i});
        if (!trace.is_waypoint(fix.fix)) continue;
        tracepoints.back().waypoint = stops.size();
        stops.push_back(fix);
      }
      const routing::Plan plan =
          plan_along_match(thread_planner(), call.engine.model, call.snapshot, query, wanted, match,
                           stops, trace.fixes);
      style.reliability = Reliability::of(plan, wanted, distribution);
      write_route(json.begin_object(), call, plan.query, plan.routes.front(), style);
      json.key("confidence")
          .number(routing::match_confidence(roads, match, parts[i], trace.fixes, trace.hints), 4)
          .end_object();
    }
    json.end_array();
    if (general.skip_waypoints) return;
    write_tracepoints(json.key("tracepoints"), roads, match, trace.fixes, tracepoints, general);
  });
}

bool is_short_trace(const Url& url) {
  constexpr std::size_t few = 100;
  return url.coordinate_count() <= few && !url.options.has("arrive_by");
}

}  // namespace

Service match_service() {
  return {"match", "v1", answer_match, is_short_trace};
}

}  // namespace edsger::plugin
