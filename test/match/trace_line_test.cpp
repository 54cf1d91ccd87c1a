#include <catch2/catch.hpp>

#include "edsger/graph/trace.hpp"
#include "test/support/map.hpp"

namespace edsger::test {
namespace {

double metres_traced(const Map& map, std::string_view points, Metres radius = 30_m) {
  std::vector<graph::Coordinate> line;
  for (const char point : points) line.push_back(map.at(point));
  Metres length;
  for (const graph::Stretch& stretch : trace_line(map.engine().dataset, line, radius))
    length += stretch.length();
  return std::round(length.count());
}

}  // namespace

TEST_CASE("A drawn line takes banned turns, and never runs against a one-way road", "[match]") {
  const auto map = Map::draw(
      R"(
      a---b-p-q-c
          |
          d
  )",
      {{"ab", "highway=primary"}, {"bc", "highway=primary, oneway=yes"}, {"bd", "highway=primary"}},
      {.relations = {{"from=ab, via=b, to=bd", "type=restriction, restriction=no_right_turn"}}});
  CHECK(metres_traced(map, "ad") == 200);
  CHECK(metres_traced(map, "apq") == 200);
  CHECK_THROWS_WITH(metres_traced(map, "aqpc"), Catch::Contains("no road leads from"));
}

TEST_CASE("A drawn line follows one link however it winds, and a wide radius reaches far",
          "[match]") {
  const auto map = Map::draw(R"(
      a---------------b       e       x
                      |
      d---------------c
  )",
                             {{"dcba", "highway=primary, oneway=yes"}});
  CHECK(metres_traced(map, "da") == 900);
  CHECK_THROWS_WITH(metres_traced(map, "de"), Catch::Contains("no road within 30 m"));
  CHECK(metres_traced(map, "xa", 500_m) == 400);
}

}  // namespace edsger::test
