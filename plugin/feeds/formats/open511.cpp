#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/formats/open511_schedule.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/feeds/readers.hpp"
#include "plugin/feeds/shapes.hpp"
#include "src/traffic/vehicle_group_json.hpp"

// Open511 events, version 1, as JSON or XML. An event has one geometry, and an entry in `roads` for
// each road and direction. The order of a line's points means nothing.

namespace edsger::plugin::feeds {
namespace {

std::vector<Location> read_geography(Node geography) {
  if (geography.json() != nullptr) return read_json_shape(*geography.json(), {});
  const Element shape = geography.xml()[""];
  std::vector<Location> locations;
  if (shape.name().ends_with("Polygon")) return locations;
  const std::string_view single = shape.name().ends_with("Point") ? "Point" : "LineString";
  for (const Element part : geography.xml().find_all(single)) {
    locations.push_back({place_along(read_gml_points(part, shape.attribute("srsName")))});
  }
  return locations;
}

void set_open511_direction(Node road, std::vector<Location>& locations, Record& record) {
  static const Vocabulary<Report::Direction> directions{
      // A road that "can't be given a direction" is affected as a whole.
      {Report::Direction::both, "BOTH NONE"},
      {Report::Direction::stated, "N NE E SE S SW W NW"}};
  const std::string word = road.text_of("direction");
  const auto direction = directions.read("direction", word, record);
  for (Location& location : locations) {
    location.direction = direction.value_or(Report::Direction::unknown);
    if (const auto compass = compass_bearing(word); compass && direction)
      take_side_towards(location, *compass);
  }
}

void read_open511_restrictions(Node road, Effect& effect, Record& record) {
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
    if (!*measure) {
      record.note("its speed limit is taken to be in km/h");
      effect.impact.speed = speed_limit(restriction["value"].number(0, 400), record);
      continue;
    }
    const double size = restriction["value"].number(0, traffic::max_vehicle_size).value_or(0);
    if (banned.size() == traffic::max_vehicle_groups) throw Error("it has too many restrictions");
    banned.push_back(size > 0 ? vehicles_above(**measure, size) : perhaps_heavy_vehicles());
  }
  if (!banned.empty()) record.further_effects.push_back(ban(effect.locations, std::move(banned)));
}

bool affects_the_roadway(Node road, Record& record) {
  static const Vocabulary<bool> systems{{true, "ROAD"}, {false, "SIDEWALK BIKELANE PARKING"}};
  const std::vector<Node> named = road["impacted_systems"].children();
  bool affects = named.empty();
  for (const Node system : named) {
    affects = systems.read("impacted_system", system.text(), record).value_or(true) || affects;
  }
  return affects;
}

/// `effect` has the event's types and places.
Effect effect_on_road(Effect effect, Node road, Record& record) {
  using Passage = Impact::Passage;
  static const Vocabulary<Passage> states{
      {Passage::closed, "CLOSED"},
      {Passage::open, "SOME_LANES_CLOSED SINGLE_LANE_ALTERNATING ALL_LANES_OPEN"}};
  const std::string state = road.text_of("state");
  if (const auto passage = states.read("state", state, record)) {
    effect.impact.passage = *passage;
    // An accident that closes the road clears as an accident does.
    effect.cause =
        lower_case(effect.types.front()).find("accident") != std::string::npos ? "accident" : "";
    effect.types.insert(effect.types.begin(), state);
  }
  const std::optional<double> open = road["lanes_open"].number(0, 99);
  const std::optional<double> closed = road["lanes_closed"].number(0, 99);
  if (open > 0 && closed) {
    effect.impact.lanes_open = open;
    effect.impact.lanes_closed = closed;
  }
  set_open511_direction(road, effect.locations, record);
  read_open511_restrictions(road, effect, record);
  road.report_unknown(
      "name url link from to state direction lanes_open lanes_closed impacted_systems restrictions",
      record);
  return effect;
}

void read_open511_roads(Node event, Record& record) {
  constexpr std::size_t most_roads = 64;
  std::vector<Node> roads = event["roads"].children();
  if (roads.size() > most_roads) throw Error("it has too many roads");
  if (roads.empty()) roads.emplace_back();
  const Effect whole = record;
  std::vector<Effect> effects;
  for (const Node road : roads) {
    if (road.text_of("name") != roads.front().text_of("name") &&
        road.text_of("state") != roads.front().text_of("state")) {
      record.doubt("its roads are in different states, and share one geometry");
    }
    if (affects_the_roadway(road, record)) effects.push_back(effect_on_road(whole, road, record));
  }
  if (effects.empty())
    return record.set_aside("it affects only a sidewalk, a bike lane or parking");
  static_cast<Effect&>(record) = effects.front();
  record.further_effects.insert(record.further_effects.begin(), effects.begin() + 1, effects.end());
}

void read_open511_event(Node event, const TimeZone& zone, Record& record) {
  using Likelihood = Record::Likelihood;
  static const Vocabulary<bool> is_active{{true, "ACTIVE"}, {false, "ARCHIVED"}};
  static const Vocabulary<Likelihood> certainties{{Likelihood::certain, "OBSERVED"},
                                                  {Likelihood::likely, "LIKELY UNKNOWN"},
                                                  {Likelihood::possible, "POSSIBLE"}};
  static const WordList known =
      "id status updated headline description event_type event_subtypes certainty geography roads "
      "schedule timezone "
      // These do not narrow it. The last two are DriveBC's.
      "url link jurisdiction_url created severity grouped_events detour areas attachments "
      "+ivr_message +linear_reference_km";
  record.id = read_record_id(event.text_of("id"));
  record.version.time = parse_feed_time(event.text_of("updated"), zone);
  if (!is_active.read("status", event.text_of("status"), record).value_or(true)) {
    record.status = Record::Status::ended;
    return;
  }
  record.description = event.text_of(event["description"] ? "description" : "headline");
  record.likelihood = certainties.read("certainty", event.text_of("certainty"), record)
                          .value_or(Likelihood::certain);
  std::string subtypes;
  for (const Node subtype : event["event_subtypes"].children()) {
    subtypes += fmt::format("{}{:.100}", subtypes.empty() ? "" : " ", subtype.text());
  }
  record.types = {subtypes, event.text_of("event_type")};
  std::erase(record.types, "");
  if (record.types.empty()) throw Error("it has no event_type");
  record.locations = read_geography(event["geography"]);
  if (record.locations.empty()) return record.set_aside("it gives no point or line");
  read_open511_schedule(event, zone, record);
  event.report_unknown(known, record);
  read_open511_roads(event, record);
}

bool is_one_page_of_several(Node pagination) {
  const auto leads_on = [](Node link) { return link.xml().attribute("rel") == "next"; };
  return pagination["offset"].number(0, infinity) > 0 || !pagination.text_of("next_url").empty() ||
         std::ranges::any_of(pagination.children(), leads_on);
}

}  // namespace

bool is_open511(const Document& document) {
  if (document.root.xml()) return document.root.name() == "open511" && document.root["events"];
  return document.root.member("events").is_list_of([](const Value& event) {
    return event.find("event_type") != nullptr &&
           (event.find("geography") != nullptr || event.find("headline") != nullptr);
  });
}

Publication read_open511(const Document& document) {
  Publication publication{.format = Format::open511};
  document.root["events"].for_each_child([&](Node event) {
    publication.add([&](Record& record) { read_open511_event(event, document.zone, record); });
  });
  if (is_one_page_of_several(document.root["pagination"])) {
    publication.scope = Publication::Scope::records;
    publication.notes.emplace_back(
        "it is one page of several, so what it leaves out has not ended; ask for a higher 'limit'");
  }
  return publication;
}

}  // namespace edsger::plugin::feeds
