#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/osrm/vehicle_options.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

std::size_t take_number(Options& options) {
  constexpr double most = 100;
  const double number = parse_number(options.take("number").value_or("1")).value_or(0);
  if (number < 1 || number != std::floor(number)) {
    throw ApiError(codes::invalid_options, "'number' must be a whole number, at least 1");
  }
  if (number > most) throw ApiError(codes::too_big, fmt::format("'number' is at most {}", most));
  return static_cast<std::size_t>(number);
}

Response answer_nearest(Call& call) {
  call.allow_methods({"GET"});
  const GeneralParameters general = take_general_parameters(call.url, 1, 1);
  const std::size_t number = take_number(call.url.options);
  const routing::Needs needs{.excluded = take_excluded(call.url.options),
                             .vehicle = take_vehicle(call)};
  call.url.options.refuse_the_rest();

  const graph::Dataset& dataset = call.engine.dataset;
  const auto snaps = routing::nearest_segments(dataset, general.locations.front(), number, needs);
  return ok([&](JsonWriter& json) {
    if (general.skip_waypoints) return;
    json.key("waypoints").begin_array();
    for (const graph::Snap& snap : snaps) {
      write_waypoint(json.begin_object(), dataset.roads(), snap, general);
      json.key("nodes").begin_array();
      for (const auto node : dataset.roads().osm_nodes(snap.link).subspan(snap.segment, 2)) {
        json.integer(static_cast<std::int64_t>(node));
      }
      json.end_array().end_object();
    }
    json.end_array();
  });
}

}  // namespace

Service nearest_service() {
  return {"nearest", "v1", answer_nearest, always_quick};
}

}  // namespace edsger::plugin
