#pragma once

#include <fmt/format.h>

#include "test/support/map.hpp"

// A small map, and the records and requests that tests of live traffic send to it.

namespace edsger::test {

using Words = std::vector<std::string>;

inline Map town(MapOptions options = {}) {
  return Map::draw(R"(
      a---b-q-c---f
          |   |
          d---e
  )",
                   {{"abcf", "highway=primary, ref=@A1"}, {"bdec", "highway=secondary"}},
                   std::move(options));
}

inline std::string incident(const Map& map, std::string_view id, std::string_view on,
                            std::string_view more = R"("kind": "closure")") {
  return fmt::format(R"({{"id": "{}", "geometry": {}, {}}})", id, map.line(on), more);
}

inline std::string list(const Words& records, std::string_view more = "") {
  return fmt::format(R"({{{}"incidents": [{}]}})", more, fmt::join(records, ","));
}

inline std::string record(const Map& map, std::string_view id, int version, std::string_view on,
                          std::string_view more = "") {
  std::string points;
  for (const char point : on)
    points += fmt::format("{} {} ", map.at(point).lat(), map.at(point).lon());
  return fmt::format(
      "<situationRecord xsi:type='Accident' id='{}' version='{}'>{}<groupOfLocations>"
      "<gmlLineString><posList>{}</posList></gmlLineString></groupOfLocations></situationRecord>",
      id, version, more, points);
}

inline std::string datex_feed(std::string_view method, const std::string& records,
                              Seconds age = 0s) {
  return fmt::format(
      "<d2LogicalModel><exchange><updateMethod>{}</updateMethod></exchange><payloadPublication>"
      "<publicationTime>{}</publicationTime><situation id='s'>{}</situation></payloadPublication>"
      "</d2LogicalModel>",
      method, format_instant(noon - age), records);
}

inline Answer put(const Served& map, const std::string& source, const std::string& body) {
  return map.send({"PUT", "/feeds/v1/" + source, body});
}

inline std::string reason(const Answer& answer) {
  const auto skipped = answer.json.at("skipped").items();
  return skipped.empty() ? "" : skipped[0].at("reason").string();
}

inline Words ids_in(const Answer& answer) {
  Words found;
  for (const Value& item : answer.json.at("incidents").items()) {
    found.push_back(item.at("id").string());
  }
  return found;
}

inline Words ids(const Served& map) {
  return ids_in(map.get("/incidents/v1"));
}

}  // namespace edsger::test
