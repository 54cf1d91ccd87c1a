#pragma once

#include <fmt/core.h>

#include "test/support/map.hpp"

// A block of streets and the tables over it, for the tests of OSRM's services.

namespace edsger::test {

inline const std::string street = "highway=primary";
inline const std::string one_way = "highway=primary, oneway=yes";

inline Map block(const std::string& top = street, MapOptions options = {}) {
  return Map::draw(R"(
            p
      a---b-1-c---f
          |   |
          d---e
  )",
                   {{"ab", street}, {"bc", top}, {"cf", street}, {"bdec", street}},
                   std::move(options));
}

inline Answer table_of(const Map& map, std::string_view points, const std::string& options = "") {
  return map.get(fmt::format("/table/v1/car/{}?annotations=duration,distance&{}",
                             map.coordinates(points), options));
}

/// -1 for null.
inline double cell(const Answer& table, std::string_view figure, std::size_t row,
                   std::size_t column) {
  const Value& value = table.json.at(figure).items()[row].items()[column];
  return value.is_null() ? -1 : value.number();
}

}  // namespace edsger::test
