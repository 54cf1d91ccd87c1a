#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/feeds/readers.hpp"
#include "plugin/feeds/shapes.hpp"
#include "src/base/calendar_names.hpp"

// Waze's Closure and Incident Feed Specification. XML and JSON have the same fields.

namespace edsger::plugin::feeds {
namespace {

/// Each day has ranges such as "09:00-11:00,17:00-21:00".
void read_cifs_days(Node schedule, Record& record) {
  for (const Node day : schedule.children()) {
    const std::string name = lower_case(day.name());
    const auto weekday = std::ranges::find(weekday_names, name);
    if (weekday == weekday_names.end() && name != "everyday") {
      record.not_understood("the day", day.name());
      continue;
    }
    Period period{.hours = read_hours(day.text())};
    if (weekday != weekday_names.end()) {
      period.days.set(static_cast<std::size_t>(weekday - weekday_names.begin()));
    }
    if (record.validity.periods.size() == Validity::max_periods)
      throw Error("it has too many periods");
    if (!period.hours.empty()) record.validity.periods.push_back(std::move(period));
  }
}

void read_cifs_schedule(Node schedule, Record& record) {
  if (schedule.json() == nullptr || !schedule.json()->is_list())
    return read_cifs_days(schedule, record);
  for (const Node days : schedule.children()) read_cifs_days(days, record);
}

/// The schema asks for either field only if the road is not closed in full.
void read_cifs_lanes(Node incident, Record& record) {
  static const Vocabulary<bool> is_open{{true, "OPEN_LANE OPEN OPENED"},
                                        {false, "CLOSED_LANE CLOSE CLOSED"}};
  if (incident["lane_impact"]["total_closed_lanes"].number(0, 99) > 0) {
    record.impact.passage = Impact::Passage::open;
  }
  double open = 0;
  double closed = 0;
  Node lanes = incident["lanes"];
  if (lanes.json() != nullptr && lanes.json()->is_table()) lanes = lanes["lane"];
  for (const Node lane : lanes.children()) {
    const std::string type = lower_case(lane.text_of("type"));
    if (!type.empty() && type != "lane") continue;  // the schema's only word for a traffic lane
    (is_open.read("status", lane.text_of("status"), record).value_or(true) ? open : closed) += 1;
  }
  if (open + closed == 0) {
    if (!lanes.children().empty()) record.doubt("none of the lanes that it lists is for traffic");
    return;
  }
  record.impact.lanes_open = open;
  record.impact.lanes_closed = closed;
  if (open == 0 && lower_case(incident.text_of("type")) != "road_closed") {
    record.doubt("all the lanes that it lists are closed, and yet its type is not ROAD_CLOSED");
  }
}

void read_cifs_location(Node incident, Record& record) {
  static const Vocabulary<Report::Direction> directions{
      {Report::Direction::stated, "ONE_DIRECTION"}, {Report::Direction::both, "BOTH_DIRECTIONS"}};
  // The first version of the format has these inside "location".
  const auto located = [&](std::string_view name) {
    const std::string text = incident.text_of(name);
    return text.empty() ? incident["location"].text_of(name) : text;
  };
  incident["location"].report_unknown("street city polyline direction location_description",
                                      record);
  const std::vector<double> numbers = read_numbers("polyline", located("polyline"));
  if (numbers.empty()) throw Error("it has no polyline");
  const std::string direction = located("direction");
  record.locations.push_back(
      {place_along(to_wgs84("", numbers)),
       directions.read("direction", direction, record)
           .value_or(direction.empty() ? Report::Direction::stated : Report::Direction::unknown)});
}

void read_cifs_record(Node incident, const TimeZone& zone, Record& record) {
  static const WordList known =
      "id type subtype description polyline direction location starttime endtime schedule lanes "
      "lane_impact updatetime "
      // These do not narrow it.
      "creationtime parent_event source reference street city severity short_description "
      "location_description";
  record.id = read_record_id(incident.text_of("id"));
  record.version.time = parse_feed_time(incident.text_of("updatetime"), zone);
  record.types = {incident.text_of("subtype"), incident.text_of("type")};
  // A subtype says why a road is closed, and must not reopen it.
  if (lower_case(record.types[1]) == "road_closed" &&
      lower_case(record.types[0]).starts_with("hazard")) {
    std::swap(record.types[0], record.types[1]);
  }
  std::erase(record.types, "");
  if (record.types.empty()) throw Error("it has no type");
  record.description = incident.text_of("description");
  record.validity = {read_window(incident.text_of("starttime"), incident.text_of("endtime"), zone)};
  read_cifs_schedule(incident["schedule"], record);
  read_cifs_location(incident, record);
  read_cifs_lanes(incident, record);
  incident.report_unknown(known, record);
}

bool is_cifs_record(const Value& record) {
  const Value* location = record.find("location");
  return record.find("polyline") != nullptr || record.find("incident") != nullptr ||
         (location != nullptr && location->is_table() && location->find("polyline") != nullptr);
}

}  // namespace

bool is_cifs(const Document& document) {
  const Node root = document.root;
  if (root.xml()) return root.name() == "incidents";
  const Node list = root.member("incidents");
  // An empty list would otherwise be as much Edsger's.
  return list.is_list_of(is_cifs_record) &&
         (list.json()->size() > 0 || root["timestamp"] || document.settings.format == Format::cifs);
}

Publication read_cifs(const Document& document) {
  const Node root = document.root;
  Publication publication{Format::cifs, parse_feed_time(root.text_of("timestamp"), document.zone)};
  (root.xml() ? root : root["incidents"]).for_each_child([&](Node item) {
    if (root.xml() && item.name() != "incident") return;
    publication.add([&](Record& record) {
      read_cifs_record(item["incident"] ? item["incident"] : item, document.zone, record);
    });
  });
  return publication;
}

}  // namespace edsger::plugin::feeds
