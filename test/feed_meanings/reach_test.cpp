#include <catch2/catch.hpp>

#include "plugin/store/repository.hpp"
#include "test/feed_meanings/road.hpp"

// Incidents that bind only some traffic, or may not happen.

namespace edsger::test::road {
namespace {

const Value& first_route(const Answer& answer) {
  return answer.json.at("routes").items()[0];
}

}  // namespace

TEST_CASE("A closure for through traffic lets in those whose trip starts or ends there",
          "[meanings]") {
  const Road map;
  const std::string inside = "5.005,52;5.03,52";
  const double usual = first_route(map.trip(inside)).at("duration").number();
  for (const std::string& body : {own("'kind': 'closure', 'through_traffic_only': true"),
                                  closure(xml("applicableForTrafficType", "throughTraffic"))}) {
    CAPTURE(body);
    CHECK(map.after(body) == "closed open");
    for (const char* algorithm : {"algorithm=live", "algorithm=edsger-star"}) {
      const Answer through = map.trip(Road::east, algorithm);
      CHECK(first_route(through).at("distance").number() > 5000);
      CHECK(first_route(map.trip(inside, algorithm)).at("duration").number() ==
            Approx(usual).margin(0.2));
      CHECK(first_route(map.trip("5.03,52;5.055,52", algorithm)).at("distance").number() < 2000);
      const Answer table =
          map.get(fmt::format("/table/v1/driving/{};5.03,52?{}", Road::east, algorithm));
      const auto row = table.json.at("durations").items()[0].items();
      CHECK(row[1].number() == Approx(first_route(through).at("duration").number()).margin(0.2));
      CHECK(row[2].number() == Approx(usual).margin(0.2));
    }
  }
  CHECK(first_route(map.trip(Road::east, "algorithm=static")).at("distance").number() < 5000);
  CHECK(map.after(own(
            "'kind': 'closure', 'through_traffic_only': true, 'start': '2026-06-22T15:00:00Z'")) ==
        "open open");
}

TEST_CASE("An announced closure counts with its chance", "[meanings]") {
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  const auto map =
      Map::draw("a---b---c", {{"abc", motorway_100}}, {.column = 250_m, .traffic = traffic});
  const auto announce = [&](double chance, std::string_view timing) {
    map.post_incidents(json(
        fmt::format("{{'id': 'bridge', 'kind': 'closure', 'geometry': {}, 'probability': {}, {}}}",
                    map.line("bc"), chance, timing)));
    return map.route("a", "c", "budget=300");
  };
  const double usual = map.route("a", "c").duration();
  const double wait = 600 - usual / 2;
  const std::string until = fmt::format("'end': '{}'", format_instant(noon + 600s));
  for (const double chance : {0.15, 0.4, 0.85}) {
    CAPTURE(chance);
    const RouteAnswer answer = announce(chance, until);
    const Value& reliability = answer.route().at("reliability");
    CHECK(answer.route().at("incidents").items()[0].at("probability_on_arrival").number() ==
          Approx(chance));
    CHECK(reliability.at("on_time_probability").number() == Approx(1 - chance).margin(0.01));
    if (traffic != "none") continue;
    CHECK(answer.duration() == Approx(usual + chance * wait).margin(1));
    CHECK(reliability.at("stddev").number() ==
          Approx(wait * std::sqrt(chance * (1 - chance))).epsilon(0.03));
    CHECK(reliability.at("p50").number() == Approx(usual + (chance > 0.5 ? wait : 0)).margin(2));
    CHECK(reliability.at("p90").number() == Approx(usual + wait).margin(2));
  }

  const RouteAnswer fading = announce(0.4, "'mean_remaining_s': 600");
  CHECK(fading.route().at("reliability").at("on_time_probability").number() ==
        Approx(1 - 0.4 * std::exp(-(300 - usual / 2) / 600)).margin(0.01));
  if (traffic != "none") return;
  const double there = 0.4 * std::exp(-usual / 2 / 600);
  CHECK(fading.duration() == Approx(usual + there * 600).margin(1));
  // One with no end would take for ever, however slight its chance.
  CHECK(announce(0.1, "'spillback': false").duration() == Approx(usual + 0.1 * 1800).margin(1));
}

TEST_CASE("Whom an incident binds, and its chance, outlive the server", "[meanings]") {
  const TemporaryFolder folder;
  const auto serve = [&](const std::string& vehicle) {
    auto map = std::make_unique<Road>(vehicle);
    map->engine().repository->attach(open_store(folder / "state", plugin::store::Access::write),
                                     24h, monday);
    return map;
  };
  const std::string body =
      own("'kind': 'closure', 'vehicles': [{'types': ['truck']}], 'through_traffic_only': true, "
          "'probability': 0.9");
  {
    const auto car = serve("car");
    for (int round = 0; round < 2; ++round) {
      CHECK_THAT(car->publish(body).json.at("skipped").items()[0].at("reason").string(),
                 Catch::Contains("only other vehicles: truck"));
    }
    CHECK(car->seen() == "open open");
  }
  const auto truck = serve("truck");
  CHECK(truck->seen() == "closed open");
  const Answer list = truck->get("/incidents/v1");
  const Value& incident = list.json.at("incidents").items()[0];
  CHECK(incident.at("state").at("probability").number() == 0.9);
  CHECK(incident.at("through_traffic_only").boolean());
  CHECK(incident.at("vehicles").items()[0].at("types").items()[0].string() == "truck");
}

TEST_CASE("A stored incident that names vehicles opens whole", "[meanings][released]") {
  const TemporaryFolder folder;
  const auto state = folder.write(
      "state", read_bytes(project_file("test/released/state-1-vehicles/state.sqlite")));
  const Road truck("truck");
  truck.engine().repository->attach(open_store(state, plugin::store::Access::write), 24h, monday);
  CHECK(truck.seen() == "closed open");
  const Answer list = truck.get("/incidents/v1");
  const Value& incident = list.json.at("incidents").items()[0];
  CHECK(incident.at("state").at("length_m").number() == Approx(1074).margin(1));
  CHECK(incident.at("vehicles").items()[1].at("height_m").at("at_least").number() == 3.2);
}

TEST_CASE("A closure for some vehicles is not certain for a vehicle of which nothing is known",
          "[meanings]") {
  const auto trucks = std::vector<traffic::VehicleGroup>{{{traffic::VehicleType::truck}}};
  traffic::VehicleGroup high;
  high[traffic::Measure::height].above = 3;
  CHECK(binds(trucks, graph::Vehicle()) == traffic::Binding::maybe);
  CHECK(binds(std::vector{high}, {traffic::VehicleType::truck}) == traffic::Binding::maybe);
  CHECK(traffic::binds({}, graph::Vehicle()) == traffic::Binding::yes);
}

TEST_CASE("Both carriageways of a motorway are closed, also across a wide median", "[meanings]") {
  const auto closed_sides = [](const char* tags) {
    const auto map = Map::draw(R"(
        a-------------------b
        d-------------------c
    )",
                               {{"ab", tags}, {"cd", tags}});
    map.post_incidents(json(fmt::format(
        "{{'id': 'r', 'kind': 'closure', 'geometry': {}, 'direction': 'both', 'radius_m': 30}}",
        map.line("ab"))));
    return map.get("/incidents/v1")
        .json.at("incidents")
        .items()[0]
        .at("state")
        .at("lines")
        .items()
        .size();
  };
  CHECK(closed_sides("highway=motorway") == 2);
  CHECK(closed_sides("highway=residential, oneway=yes") == 1);
}

}  // namespace edsger::test::road
