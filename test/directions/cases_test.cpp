#include <cmath>

#include <catch2/catch.hpp>

#include "edsger/base/text.hpp"
#include "test/directions/told.hpp"

// The maps of cases/, each of which once got wrong directions. Each is also tried turned to other
// bearings, and in a mirror for traffic that keeps left.

namespace edsger::test {
namespace {

struct Form {
  double turned_by;  // radians
  bool mirrored;

  /// About the point near which the maps lie.
  std::pair<double, double> place(double lon, double lat) const {
    constexpr double narrowing = 0.6157;  // of a degree of longitude there
    const double x = (lon - 5) * narrowing * (mirrored ? -1 : 1);
    const double y = lat - 52;
    return {5 + (x * std::cos(turned_by) - y * std::sin(turned_by)) / narrowing,
            52 + x * std::sin(turned_by) + y * std::cos(turned_by)};
  }

  std::string words(std::string text) const {
    for (std::size_t at = 0; mirrored && at < text.size(); ++at) {
      const bool left = text.compare(at, 4, "left") == 0;
      if (left || text.compare(at, 5, "right") == 0)
        text.replace(at, left ? 4 : 5, left ? "right" : "left");
    }
    return text;
  }

  Answer route(const std::string& name, const std::array<double, 4>& ends) const {
    std::string xml = words(read_bytes(project_file("test/directions/cases/" + name + ".osm")));
    for (std::size_t at = 0; (at = xml.find("lon=", at)) != std::string::npos; ++at) {
      const std::size_t length = xml.find('>', at) - at;
      const auto parts = split(std::string_view(xml).substr(at, length), '"');
      const auto [lon, lat] = place(*parse_number(parts[1]), *parse_number(parts[3]));
      xml.replace(at, length, fmt::format(R"(lon="{:.7f}" lat="{:.7f}")", lon, lat));
    }
    const TemporaryFolder folder;
    const Served map(
        folder.write("map.osm", xml),
        {.vehicle = words("format_version=1\nbased_on='car'\nturns.driving_side='right'")});
    const auto [a, b] = place(ends[0], ends[1]);
    const auto [c, d] = place(ends[2], ends[3]);
    return map.get(fmt::format("/route/v1/car/{:.7f},{:.7f};{:.7f},{:.7f}?steps=true", a, b, c, d));
  }
};

}  // namespace

TEST_CASE("Junctions are told as a driver sees them", "[directions]") {
  const auto [name, ends, right] = GENERATE(table<std::string, std::array<double, 4>, std::string>({
      {"left-onto-dual-carriageway-unsaid",
       {5, 51.9982025, 4.9956227, 52.0001438},
       "turn left Park Avenue"},
      {"motorways-join-without-merge",
       {5.0014591, 51.9979329, 5.0175093, 52},
       "merge slight left Coast Motorway"},
      {"needless-fork-at-turn-lane", {5, 52, 5.006566, 52}, ""},
      {"needless-fork-at-turn-lane", {5, 52, 5.0034289, 52.0017975}, "turn left Cross Street"},
      {"needless-fork-on-main-road", {5, 52, 5.0053112, 52.0010335}, ""},
      {"needless-fork-on-main-road", {5, 52, 5.0058364, 52}, "turn straight Rose Close"},
      {"roundabout-exit-at-entry-node",
       {4.9989786, 51.9986519, 5.001605, 51.9990114},
       "roundabout 1 Quay Road"},
      {"roundabout-exit-at-entry-node",
       {4.9989786, 51.9986519, 5.0029182, 52},
       "roundabout 2 East Road"},
      {"roundabout-exit-at-entry-node",
       {4.9989786, 51.9986519, 5, 52.0017975},
       "roundabout 3 North Road"},
      {"roundabout-skipped-u-turn",
       {5.0002043, 51.9982025, 4.9997957, 51.9982025},
       "roundabout 3 Mill Lane"},
      {"slip-lane-never-says-turn", {5, 52, 5.0029182, 51.9977532}, "turn right Hill Road"},
      {"straight-at-a-right-angle", {5, 52, 5.0029182, 52.0017975}, "new name left Church Road"},
      {"two-branches-one-instruction", {5, 52, 5.0055592, 51.9992361}, "turn slight right"},
      {"two-branches-one-instruction", {5, 52, 5.0048734, 51.9986609}, "turn right"},
      {"u-turn-not-called-u-turn", {5, 52, 5, 52.0002157}, "continue uturn Ring Road"},
      {"u-turn-not-called-u-turn",
       {5.0051069, 52, 5.0051069, 52.0002157},
       "continue uturn Ring Road"},
  }));
  for (const Form form : {Form{0, false}, Form{1.5, false}, Form{4, true}}) {
    CAPTURE(name, form.turned_by);
    CHECK(told(form.route(name, ends)) == form.words(right));
  }
}

TEST_CASE("The cases of tags", "[directions]") {
  constexpr std::array across{5.0, 52.0, 5.013132, 52.0};
  const Form form = GENERATE(Form{0, false}, Form{2, true});
  const RouteAnswer advised{form.route("advisory-speed-by-direction", across)};
  CHECK(advised.route().at("reliability").at("free_flow").number() >= 108);
  CHECK(RouteAnswer{form.route("raised-kerb", across)}.distance() == Approx(1700).margin(10));
  CHECK(RouteAnswer{form.route("road-narrower-than-the-car", across)}.distance() ==
        Approx(1700).margin(10));
  CHECK_THAT(told(form.route("no-left-turn-also-bans-right", {5, 51.9973038, 5.0043773, 52})),
             Catch::Contains(form.words(" right")));
  // The way to the left is by a U-turn at the end of the road.
  CHECK(RouteAnswer{form.route("no-left-turn-also-bans-right", {5, 51.9973038, 4.9956227, 52})}
            .distance() == Approx(1200).margin(10));

  const Answer tunnel = form.route("tunnel-and-toll-classes-lost", across);
  const auto passed = steps_of(tunnel)[0].at("intersections").items();
  REQUIRE(passed.size() == 3);
  CHECK(passed[1].at("classes").items()[0].string() == "toll");
  CHECK(passed[1].at("classes").items()[1].string() == "tunnel");
  CHECK(passed[2].find("classes") == nullptr);
}

}  // namespace edsger::test
