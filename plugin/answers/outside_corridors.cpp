#include "plugin/answers/outside_corridors.hpp"

#include <fmt/core.h>

#include "src/graph/compact_trips.hpp"

namespace edsger::plugin {
namespace {

using graph::Snap;

/// Returns whether it has warned.
bool warn_of(JsonWriter& json, const graph::CompactTrips& trips, const Snap& from, const Snap& to) {
  if (trips.includes(from.point, to.point)) return false;
  json.key("warnings").begin_array().begin_object().key("code").string("OutsideCorridors");
  json.key("message").string(fmt::format(
      "The dataset was not pruned for a trip from {},{} to {},{}, so its best roads may be missing",
      from.point.lon(), from.point.lat(), to.point.lon(), to.point.lat()));
  json.end_object().end_array();
  return true;
}

}  // namespace

void warn_outside_corridors(JsonWriter& json, const graph::Dataset& dataset,
                            std::span<const Snap> points) {
  const auto trips = graph::CompactTrips::of(dataset);
  for (std::size_t i = 1; trips && i < points.size(); ++i) {
    if (warn_of(json, *trips, points[i - 1], points[i])) return;
  }
}

void warn_outside_corridors(JsonWriter& json, const graph::Dataset& dataset,
                            std::span<const Snap> sources, std::span<const Snap> destinations) {
  const auto trips = graph::CompactTrips::of(dataset);
  if (!trips) return;
  for (const Snap& from : sources) {
    for (const Snap& to : destinations) {
      if (warn_of(json, *trips, from, to)) return;
    }
  }
}

}  // namespace edsger::plugin
