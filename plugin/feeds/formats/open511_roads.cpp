#include "plugin/feeds/formats/open511_roads.hpp"

#include <set>

#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "src/traffic/vehicle_group_json.hpp"

// An event has an entry in `roads` for each part of a road and each direction, but one geometry for
// them all. Where a part begins and ends is free text.

namespace edsger::plugin::feeds {
namespace {

enum class RoadState : std::uint8_t { unstated, closed, some_lanes_closed, alternating, open };

struct RoadEntry {
  Node node;
  std::string name;
  /// In either order. Empty if it names none.
  std::set<std::string> ends;
  RoadState state = RoadState::unstated;
  /// False if it is only about a sidewalk, a bike lane or parking.
  bool on_roadway = true;
  Report::Direction direction = Report::Direction::unknown;
  /// Set if the direction is stated.
  std::optional<Degrees> towards;

  bool closes() const { return on_roadway && state == RoadState::closed; }
  bool is_same_part(const RoadEntry& other) const {
    return name == other.name && (ends == other.ends || ends.empty() || other.ends.empty());
  }
  /// Whether both may be about one side of a road.
  bool may_meet(const RoadEntry& other) const {
    return !towards || !other.towards || graph::angle_between(*towards, *other.towards) <= 90_deg;
  }
  bool has_the_sides_of(const RoadEntry& other) const {
    return direction == Report::Direction::both ||
           (direction == other.direction && may_meet(other));
  }
};

bool affects_the_roadway(Node road, Record& record) {
  static const Vocabulary<bool> systems{{true, "ROAD"}, {false, "SIDEWALK BIKELANE PARKING"}};
  const std::vector<Node> named = road["impacted_systems"].children();
  bool affects = named.empty();
  for (const Node system : named) {
    affects = systems.read("impacted_system", system.text(), record).value_or(true) || affects;
  }
  return affects;
}

void read_road_direction(RoadEntry& road, Record& record) {
  // A road that "can't be given a direction" is affected as a whole.
  static const Vocabulary<Report::Direction> directions{{Report::Direction::both, "BOTH NONE"}};
  const std::string word = road.node.text_of("direction");
  // 511 SF Bay writes "Eastbound", and two such words for both sides.
  const std::vector<std::string_view> words = split(word, ' ');
  const std::optional<Degrees> first = compass_bearing(words.front());
  const std::optional<Degrees> last = compass_bearing(words.back());
  if (first && words.size() == 1) {
    road.direction = Report::Direction::stated;
    road.towards = first;
  } else if (first && last && words.size() == 3 && lower_case(words[1]) == "and" &&
             graph::angle_between(*first, *last) > 135_deg) {
    road.direction = Report::Direction::both;
  } else {
    road.direction = directions.read("direction", word, record).value_or(road.direction);
  }
  if (road.state != RoadState::alternating) return;
  // Both directions wait for the one lane, whichever of them has lost its own.
  road.direction = Report::Direction::both;
  road.towards.reset();
}

RoadEntry read_road_entry(Node node, Record& record) {
  static const Vocabulary<RoadState> states{{RoadState::closed, "CLOSED"},
                                            {RoadState::some_lanes_closed, "SOME_LANES_CLOSED"},
                                            {RoadState::alternating, "SINGLE_LANE_ALTERNATING"},
                                            {RoadState::open, "ALL_LANES_OPEN"}};
  static const WordList known =
      "name url link from to state direction lanes_open lanes_closed impacted_systems restrictions "
      // 511 SF Bay's, which have a plus in JSON.
      "+lane_type +lane_status +road_advisory +article lane_type lane_status road_advisory article";
  RoadEntry road{node, lower_case(node.text_of("name"))};
  road.ends = {lower_case(node.text_of("from")), lower_case(node.text_of("to"))};
  road.ends.erase("");
  road.on_roadway = affects_the_roadway(node, record);
  if (!road.on_roadway) return road;
  road.state = states.read("state", node.text_of("state"), record).value_or(RoadState::unstated);
  read_road_direction(road, record);
  node.report_unknown(known, record);
  return road;
}

/// A closure is laid on the whole geometry, so it must hold in every part of that.
void check_closure(const RoadEntry& closed, std::span<const RoadEntry> all, Record& record) {
  for (const RoadEntry& other : all) {
    const auto closes_it = [&](const RoadEntry& one) {
      return one.closes() && one.is_same_part(other) && one.has_the_sides_of(closed);
    };
    if (other.is_same_part(closed)) {
      if (other.state != RoadState::unstated && !other.closes() && other.may_meet(closed))
        record.doubt("it says that one side of a road is both closed and open");
    } else if (!(other.closes() && other.name != closed.name) &&
               std::ranges::none_of(all, closes_it)) {
      record.doubt("only a part of its roads is closed, and its one geometry does not show which");
    }
  }
  const std::string lanes =
      lower_case(closed.node.text_of(closed.node.xml() ? "lane_type" : "+lane_type"));
  if (closed.node["lanes_open"].number(0, 99) > 0 || (!lanes.empty() && lanes != "all lanes"))
    record.doubt("it says that a road is closed, and that some of its lanes are not");
}

/// Returns the vehicles that may not pass.
std::vector<traffic::VehicleGroup> read_restrictions(Node road, const SourceSettings& settings,
                                                     Impact& impact, Record& record) {
  using traffic::Measure;
  static const Vocabulary<std::optional<Measure>> measures{{std::nullopt, "SPEED"},
                                                           {Measure::width, "WIDTH"},
                                                           {Measure::height, "HEIGHT"},
                                                           {Measure::weight, "WEIGHT"},
                                                           {Measure::axle_load, "AXLE_WEIGHT"}};
  std::vector<traffic::VehicleGroup> banned;
  for (const Node restriction : road["restrictions"].children()) {
    const auto measure =
        measures.read("restriction_type", restriction.text_of("restriction_type"), record);
    if (!measure) continue;
    if (*measure) {
      const double size = restriction["value"].number(0, traffic::max_vehicle_size).value_or(0);
      if (banned.size() == traffic::max_vehicle_groups) throw Error("it has too many restrictions");
      banned.push_back(size > 0 ? vehicles_above(**measure, size) : perhaps_heavy_vehicles());
      continue;
    }
    std::optional<double> value = restriction["value"].number(0, settings.in_miles ? 240 : 400);
    if (value && settings.in_miles) *value *= kmh_per_mph;
    record.note(fmt::format("its speed limit is taken to be in {}, by the source's distance_unit",
                            settings.in_miles ? "mph" : "km/h"));
    if (const std::optional<Speed> limit = speed_limit(value, record))
      impact.speed = std::min(*limit, impact.speed.value_or(*limit));
  }
  return banned;
}

/// `effect` has the event's types and places.
Effect effect_on_road(Effect effect, const RoadEntry& road) {
  if (road.state != RoadState::unstated) {
    effect.impact.passage = road.closes() ? Impact::Passage::closed : Impact::Passage::open;
    effect.types.insert(effect.types.begin(), road.node.text_of("state"));
  }
  const std::optional<double> open = road.node["lanes_open"].number(0, 99);
  const std::optional<double> closed = road.node["lanes_closed"].number(0, 99);
  // One of the two gives no share. Taking turns costs far more than the share of a lane.
  if (open > 0 && closed > 0 && road.state != RoadState::alternating) {
    effect.impact.lanes_open = open;
    effect.impact.lanes_closed = closed;
  }
  for (Location& location : effect.locations) {
    location.direction = road.direction;
    if (road.towards) take_side_towards(location, *road.towards);
  }
  return effect;
}

}  // namespace

void read_open511_roads(Node event, const SourceSettings& settings, Record& record) {
  constexpr std::size_t most_roads = 64;
  std::vector<Node> nodes = event["roads"].children();
  if (nodes.size() > most_roads) throw Error("it has too many roads");
  if (nodes.empty()) nodes.emplace_back();
  std::vector<RoadEntry> roads;
  roads.reserve(nodes.size());
  for (const Node node : nodes) roads.push_back(read_road_entry(node, record));

  std::vector<Effect> effects;
  std::vector<Effect> bans;
  // Parts that are alike would each put the same incident on the whole geometry.
  std::set<std::tuple<RoadState, Report::Direction, std::optional<Degrees>, std::optional<double>,
                      std::optional<double>, std::optional<Speed>>>
      seen;
  for (const RoadEntry& road : roads) {
    if (!road.on_roadway) continue;
    if (road.closes()) check_closure(road, roads, record);
    Effect effect = effect_on_road(static_cast<const Effect&>(record), road);
    Impact& impact = effect.impact;
    if (auto banned = read_restrictions(road.node, settings, impact, record); !banned.empty())
      bans.push_back(ban(effect.locations, std::move(banned)));
    if (seen.emplace(road.state, road.direction, road.towards, impact.lanes_open,
                     impact.lanes_closed, impact.speed)
            .second)
      effects.push_back(std::move(effect));
  }
  if (effects.empty())
    return record.set_aside("it affects only a sidewalk, a bike lane or parking");
  if (!std::ranges::all_of(roads, [&](const auto& road) { return road.is_same_part(roads[0]); }))
    record.note("it has one geometry for several parts of roads, so each is laid on all of it");
  static_cast<Effect&>(record) = effects.front();
  record.further_effects.assign(effects.begin() + 1, effects.end());
  record.further_effects.insert(record.further_effects.end(), bans.begin(), bans.end());
}

}  // namespace edsger::plugin::feeds
