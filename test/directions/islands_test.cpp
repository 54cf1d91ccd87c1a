#include <catch2/catch.hpp>

#include "test/directions/told.hpp"

namespace edsger::test {
namespace {

/// A road from a to z, which parts at b and joins again at e. A column is 5 m, and a row 10 m.
constexpr auto narrow_island = R"(
                        c       d
    a-----------b                       e-----------z
                        f       g
)";
constexpr auto wide_island = R"(
                  c                   d
    a-----------b                       e-----------z
                  f                   g
)";

}  // namespace

TEST_CASE("A road that parts round an island has no step", "[directions]") {
  const std::string picture = GENERATE(narrow_island, wide_island);
  const std::string signs = GENERATE("name=High, ref=A4", "name=High", "ref=A4");
  const std::string one_way = GENERATE(", oneway=yes", "");
  const bool keeps_left = GENERATE(true, false);
  const std::string side = keeps_left ? ", driving_side=left" : "";
  const std::string main = "highway=primary, " + signs + side;
  const std::array others{main, "highway=primary_link, " + signs + side, "highway=primary" + side};
  const std::string& other = others.at(GENERATE(0, 1, 2));
  CAPTURE(picture, main, other, one_way);
  const auto map = Map::draw(picture,
                             {{"ab", main},
                              {"ez", main},
                              {keeps_left ? "bcde" : "bfge", main + one_way},
                              {keeps_left ? "egfb" : "edcb", other + one_way}},
                             {.column = 5_m});
  CHECK(told(map, "az").empty());
  CHECK(told(map, "za").empty());
  if (one_way.empty()) return;
  // To the driver who ends on it, it is the start of a dual carriageway.
  CHECK(told(map, keeps_left ? "ad" : "ag").empty());
}

TEST_CASE("A fork is told where it matters which side is taken", "[directions]") {
  const std::string main = named("High", "oneway=yes");
  const auto with = [&](const DrawnWay& other, const std::string& trip, MapOptions options = {}) {
    options.column = options.column == MapOptions().column ? 5_m : options.column;
    return told(
        Map::draw(narrow_island, {{"ab", main}, {"ez", main}, {"bcde", main}, other}, options),
        trip);
  };
  const std::string slower = main + ", maxspeed=10";
  CHECK(with({"bfge", slower}, "az").empty());
  CHECK(with({"bfge", slower}, "ad") == "fork slight left High");
  CHECK(with({"bfg", slower}, "az") == "fork slight left High");
  CHECK(with({"bfge", slower}, "az", {.column = 12_m}) == "fork slight left High");
  CHECK(with({"bfge", slower + ", maxheight=3"}, "az") == "fork slight left High");
  CHECK(with({"bfge", slower}, "az",
             {.relations = {{"from=bfge, via=e, to=ez",
                             "type=restriction, restriction=no_straight_on"}}}) ==
        "fork slight left High");
}

}  // namespace edsger::test
