#pragma once

#include "test/support/map.hpp"

namespace edsger::test {

inline const std::string main_road = "highway=primary";

inline Instant time_at(const std::string& time) {
  return parse_instant(time + "Z").value();
}

/// s-a-b-t is straight, with the tags on `a1b`, and a-c-d-b goes round.
inline Map bypass(const std::string& tags, MapOptions options = {}) {
  return Map::draw(R"(
          c-------d
          |       |
      s---a---1---b---t
  )",
                   {{"sa", main_road},
                    {"a1b", tags.starts_with("highway=") ? tags : main_road + ", " + tags},
                    {"bt", main_road},
                    {"acdb", main_road}},
                   std::move(options));
}

/// Whether a trip from s to t goes straight.
inline bool goes_straight(const Map& map, const std::string& options = "") {
  const std::string via = map.route("s", "t", options).via();
  if (via != "sa1bt" && via != "sacdbt") throw Error("the route is " + via);
  return via == "sa1bt";
}

}  // namespace edsger::test
