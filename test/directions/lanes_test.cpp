#include <catch2/catch.hpp>

#include "test/directions/told.hpp"

namespace edsger::test {
namespace {

/// For each junction with lanes, an "x" for each valid one and a "." for each other.
std::string lanes_on(const Map& map, std::string_view trip) {
  const RouteAnswer answer = map.route(trip.substr(0, 1), trip.substr(1), "steps=true");
  std::string text;
  for (const Value& step : steps_of(answer)) {
    for (const Value& junction : step.at("intersections").items()) {
      if (junction.find("lanes") == nullptr) continue;
      if (!text.empty()) text += ' ';
      for (const Value& lane : junction.at("lanes").items())
        text += lane.at("valid").boolean() ? 'x' : '.';
    }
  }
  return text;
}

}  // namespace

TEST_CASE("The lanes that lead each way at a crossroads", "[directions]") {
  const auto [tags, vehicle, expected] = GENERATE(table<std::string, std::string, std::string>({
      {"turn:lanes:forward=left|through|through;right", "car", "x.. .xx ..x"},
      {"oneway=yes, turn:lanes=left||", "car", "x.. .xx ..x"},
      {"oneway=yes, turn:lanes=none|right", "car", "x. x. .x"},
      {"oneway=yes, turn:lanes=reverse;left|through|slight_right", "car", "x.. .x. ..x"},
      {"oneway=yes, turn:lanes=left|through|through|right, hgv:lanes=|no||", "truck",
       "x... ..x. ...x"},
      {"oneway=yes, turn:lanes=left|through|through|right, vehicle:lanes=||no|", "car",
       "x.. .x. ..x"},
      {"turn:lanes:backward=left|right", "car", "  "},
      {"turn:lanes=left|right", "car", "  "},
  }));
  CAPTURE(tags);
  const auto map =
      Map::draw("    l\n    |\na---b---s\n    |\n    r",
                {{"ab", named("In", tags)}, {"bs", named("In")}, {"lbr", named("Cross")}},
                {.vehicle = vehicle});
  CHECK(fmt::format("{} {} {}", lanes_on(map, "al"), lanes_on(map, "as"), lanes_on(map, "ar")) ==
        expected);
}

TEST_CASE("Lanes carry on past a stop line, and look ahead to the next turn", "[directions]") {
  const auto with_gap = [](Metres column) {
    return Map::draw("a---b-c---x\n      |\n  l---d---r",
                     {{"ab", named("In", "turn:lanes:forward=through|right|right")},
                      {"bcx", named("In")},
                      {"cd", named("Link", "turn:lanes:forward=left|right")},
                      {"ldr", named("End")}},
                     {.column = column});
  };
  CHECK(lanes_on(with_gap(20_m), "ar") == ".x. x.");
  CHECK(lanes_on(with_gap(20_m), "al") == "..x .x");
  CHECK(lanes_on(with_gap(20_m), "ax") == "x..");
  CHECK(lanes_on(with_gap(200_m), "al") == ".x");
}

}  // namespace edsger::test
