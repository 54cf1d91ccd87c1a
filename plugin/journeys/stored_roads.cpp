#include "plugin/journeys/stored_roads.hpp"

#include <fmt/format.h>

#include "plugin/osrm/polyline.hpp"
#include "src/routing/journey/start.hpp"

namespace edsger::plugin::journeys {
namespace {

using routing::JourneyLeg;

/// A dataset's file ends with its checksum.
std::string checksum_of(const graph::Dataset& dataset) {
  return fmt::format("{:02x}", fmt::join(dataset.file().bytes().last(8), ""));
}

void write_legs(JsonWriter& json, const graph::RoadGraph& roads, std::span<const JourneyLeg> legs) {
  json.begin_array();
  for (const JourneyLeg& leg : legs) {
    json.begin_object().key("from").integer(static_cast<std::int64_t>(leg.from_stop));
    json.key("to").integer(static_cast<std::int64_t>(leg.to_stop));
    json.key("line").string(encode_polyline(leg.shape(roads), 6));
    json.key("start").number(leg.start.count()).key("end").number(leg.end.count());
    json.key("edges").begin_array();
    for (const graph::EdgeId edge : leg.edges) json.integer(edge.index());
    json.end_array().end_object();
  }
  json.end_array();
}

/// Reads the legs of one list. One that does not fit the map is left without its edges.
struct LegReader {
  LegReader(const Value& list, const Followed& followed, bool same_map) {
    const Engine& engine = *followed.engine;
    const std::int64_t last_stop = std::ssize(followed.journey.plan->stops) - 1;
    for (const Value& row : list.items()) {
      JourneyLeg& leg = legs.emplace_back();
      leg.from_stop = row.at("from").integer(0, last_stop);
      leg.to_stop = row.at("to").integer(1, last_stop);
      if (same_map) {
        read_edges(row, engine.dataset.roads(), leg);
        continue;
      }
      const auto line = decode_polyline(row.at("line").string(), 6);
      if (!line) row.at("line").fail("not a polyline");
      try {
        leg = trace_leg(*LiveNavigator(engine), *line, leg.from_stop, leg.to_stop);
      } catch (const Error&) {
        all_fit = false;
      }
    }
  }

  static void read_edges(const Value& row, const graph::RoadGraph& roads, JourneyLeg& leg) {
    leg.edges.reserve(row.at("edges").size());
    for (const Value& edge : row.at("edges").items())
      leg.edges.emplace_back(edge.integer(0, std::ssize(roads.edges) - 1));
    leg.start = Metres(row.at("start").number());
    leg.end = Metres(row.at("end").number());
  }

  std::vector<JourneyLeg> legs;
  bool all_fit = true;
};

void plan_missing_legs(Followed& followed) {
  routing::Journey& journey = followed.journey;
  std::vector<JourneyLeg>& legs = journey.edit_roads().legs;
  legs.erase(std::remove_if(legs.begin() + 1, legs.end(),
                            [](const JourneyLeg& leg) { return leg.edges.empty(); }),
             legs.end());
  const LiveNavigator navigator(*followed.engine);
  std::optional<routing::Waypoint> vehicle;
  if (!legs.front().edges.empty()) {
    vehicle =
        navigator->waypoint_at(legs.front().position_at(navigator->roads, journey.track.along));
  } else if (!journey.log.at_stop && !journey.track.fixes.empty()) {
    vehicle = routing::find_waypoint(
        followed.engine->dataset, {.point = journey.track.fixes.back().point, .under_way = true});
  }
  legs = navigator->connect(journey, journey.as_of(navigator->now), vehicle);
  journey.track.along = 0_m;
}

}  // namespace

void write_roads(JsonWriter& json, const graph::Dataset& dataset,
                 const routing::JourneyRoads& roads) {
  json.key("dataset").string(checksum_of(dataset));
  write_legs(json.key("legs"), dataset.roads(), roads.legs);
  write_legs(json.key("better"), dataset.roads(), roads.better);
  write_legs(json.key("doubted"), dataset.roads(),
             roads.doubted ? std::span(&*roads.doubted, 1) : std::span<const JourneyLeg>());
}

void read_roads(const Value& row, Followed& followed) {
  const bool same_map = row.at("dataset").string() == checksum_of(followed.engine->dataset);
  LegReader own(row.at("legs"), followed, same_map);
  LegReader better(row.at("better"), followed, same_map);
  LegReader doubted(row.at("doubted"), followed, same_map);
  routing::JourneyRoads roads{std::move(own.legs)};
  if (own.all_fit && better.all_fit && better.legs.size() == roads.legs.size())
    roads.better = std::move(better.legs);
  if (own.all_fit && doubted.all_fit && !doubted.legs.empty() && !roads.legs.empty())
    roads.doubted = std::move(doubted.legs.front());
  followed.stored_roads = followed.journey.roads =
      std::make_shared<const routing::JourneyRoads>(std::move(roads));
  if (!own.all_fit) plan_missing_legs(followed);
}

}  // namespace edsger::plugin::journeys
