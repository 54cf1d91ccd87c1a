#pragma once

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "test/support/map.hpp"

// The map of cases/road.osm, and records on it: a two-way road along latitude 52, with a way round.
// A record lies on the road from longitude 5.02 to 5.04 unless it says otherwise.

namespace edsger::test::road {

/// A Monday, 12:00 in Amsterdam.
inline const Instant monday = parse_instant("2026-06-22T10:00:00Z").value();

inline std::string sample(std::string_view name) {
  return read_bytes(project_file("test/feed_meanings/cases") / name);
}

class Road : public Served {
 public:
  explicit Road(const std::string& vehicle = "car", Instant now = monday)
      : Served(project_file("test/feed_meanings/cases/road.osm"),
               {.vehicle = vehicle, .time_zone = "Europe/Amsterdam", .now = now}) {}

  Answer publish(const std::string& body, std::string_view source = "case?mode=snapshot") const {
    return send({"PUT", fmt::format("/feeds/v1/{}", source), body});
  }
  Answer trip(std::string_view points, std::string_view query = "algorithm=live") const {
    return get(fmt::format("/route/v1/driving/{}?{}", points, query));
  }
  /// "closed" if a driver goes round, "slower" than before any record, or else "open". First east,
  /// and then west.
  std::string seen() const { return drive(east, usual_east_) + ' ' + drive(west, usual_west_); }
  std::string after(const std::string& body) const {
    const Answer answer = publish(body);
    return answer.status == 200 ? seen() : answer.message();
  }

  static constexpr std::string_view east = "5.005,52;5.055,52";
  static constexpr std::string_view west = "5.055,52;5.005,52";

 private:
  std::string drive(std::string_view points, double usual) const {
    const RouteAnswer answer{trip(points)};
    if (answer.distance() > 5000) return "closed";
    return answer.duration() > usual + 0.2 ? "slower" : "open";
  }

  double usual_east_ = RouteAnswer{trip(east)}.duration();
  double usual_west_ = RouteAnswer{trip(west)}.duration();
};

/// `path` is the names of nested elements, with slashes between them.
inline std::string xml(std::string_view path, std::string_view content) {
  const std::string_view name = path.substr(0, path.find('/'));
  const std::string inner =
      name == path ? std::string(content) : xml(path.substr(name.size() + 1), content);
  return fmt::format("<{0}>{1}</{0}>", name, inner);
}

inline const std::string line = xml("gmlLineString/posList", "52 5.02 52 5.04");

inline std::string event(std::string_view type, std::string_view content,
                         std::string_view place = line) {
  return fmt::format(
      "<payload><publicationTime/><situation><situationRecord id='r' xsi:type='{}'>{}{}"
      "</situationRecord></situation></payload>",
      type, content, xml("locationReference", place));
}

inline std::string measure(std::string_view type, std::string_view content = "",
                           std::string_view place = line) {
  return event("RoadOrCarriagewayOrLaneManagement",
               xml("roadOrCarriagewayOrLaneManagementType", type) + std::string(content), place);
}

inline std::string closure(std::string_view content, std::string_view place = line) {
  return measure("roadClosed", content, place);
}

inline std::string described(std::string_view description) {
  return line + xml("supplementaryPositionalDescription", description);
}

inline std::string times(std::string_view specification) {
  return xml("validity/validityTimeSpecification", specification);
}

inline std::string for_vehicles(std::string_view conditions) {
  return xml("forVehiclesWithCharacteristicsOf", conditions);
}

/// Single quotes stand for double ones.
inline std::string json(std::string text) {
  std::ranges::replace(text, '\'', '"');
  return text;
}

inline constexpr std::string_view geojson =
    "{'type': 'LineString', 'coordinates': [[5.02, 52], [5.04, 52]]}";

inline std::string work_zone(std::string_view properties, std::string_view direction = "eastbound",
                             std::string_view type = "work-zone",
                             std::string_view version = "4.2") {
  return json(fmt::format(
      "{{'feed_info': {{'version': '{}'}}, 'features': [{{'id': 'r', 'geometry': {}, 'properties': "
      "{{'core_details': {{'event_type': '{}', 'direction': '{}'}}, {}}}}}]}}",
      version, geojson, type, direction, properties));
}

inline std::string cifs(std::string_view content, std::string_view type = "ROAD_CLOSED") {
  return fmt::format(
      "<incidents><incident id='r'><type>{}</type><polyline>52 5.02 52 5.04</polyline>{}"
      "</incident></incidents>",
      type, content);
}

inline std::string open511(std::string_view roads, std::string_view more = "'severity': 'MINOR'",
                           std::string_view type = "CONSTRUCTION") {
  return json(fmt::format(
      "{{'events': [{{'id': 'r', 'event_type': '{}', 'geography': {}, 'roads': [{}], {}}}]}}", type,
      geojson, roads, more));
}

inline std::string own(std::string_view members) {
  return json(
      fmt::format("{{'incidents': [{{'id': 'r', 'geometry': {}, {}}}]}}", geojson, members));
}

}  // namespace edsger::test::road
