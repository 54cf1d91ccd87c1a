#pragma once

#include <catch2/catch.hpp>

#include "test/detectors/motorway.hpp"
#include "test/fleet/fleet_server.hpp"

namespace edsger::test {

/// The values of one key in a list of objects, with spaces between.
inline std::string column_of(const Value& list, std::string_view key = "id") {
  Words words;
  for (const Value& item : list.items()) words.push_back(item.at(key).string());
  return fmt::format("{}", fmt::join(words, " "));
}

/// The option for a box that reaches about a metre beyond some points.
inline std::string box_around(const Drawing& map, std::string_view points) {
  constexpr double margin = 1e-5;
  graph::Box box;
  for (const char point : points) box.add(map.at(point));
  return fmt::format("bbox={},{},{},{}", box.min.lon() - margin, box.min.lat() - margin,
                     box.max.lon() + margin, box.max.lat() + margin);
}

/// Checks that an answer is a FeatureCollection whose properties a GIS can show in a table.
inline const Value& features_of(const Answer& answer) {
  REQUIRE(answer.status == 200);
  CHECK(answer.json.at("type").string() == "FeatureCollection");
  for (const Value& feature : answer.json.at("features").items()) {
    CHECK(feature.at("type").string() == "Feature");
    CHECK(std::ranges::count(feature.members(), "geometry", &Value::key) == 1);
    for (const Value& property : feature.at("properties").members())
      CHECK_FALSE((property.is_list() || property.is_table()));
  }
  return answer.json.at("features");
}

}  // namespace edsger::test
