#include "edsger/routing/router.hpp"
#include "test/journeys/dispatch.hpp"
#include "test/support/simulated.hpp"

namespace edsger::test {

TEST_CASE("One arrival in ten comes before p10, and eight more before p90", "[plan][journeys]") {
  const Map map = round_map();
  map.report({.on = "qe", .speed = 10_kmh, .mean_remaining = 20min});
  routing::Query query{.now = noon, .departs_in = 10min, .stops = {{}, {300s}, {120s}, {}}};
  query.stops[1].service_stddev = 90s;
  for (const char point : std::string_view("dpqt")) query.locations.push_back({map.at(point)});
  const traffic::Model& model = map.engine().model;
  const auto snapshot = map.engine().state.snapshot();
  constexpr std::size_t samples = 10'000;
  const SimulatedTrips trips(model, *snapshot, query,
                             routing::Router().route(model, *snapshot, query), samples);

  const RouteAnswer answer = map.route(
      "d", "pqt", "depart_at=2026-03-10T12:10Z&service_times=0;300;120;0&service_stddevs=0;90;0;0");
  Dispatch van(map);
  van.plan("dpqt", R"(, "depart_at": "2026-03-10T12:10Z", "service_times": [0, 300, 120, 0],
                        "service_stddevs": [0, 90, 0, 0])");
  for (std::size_t leg = 0; leg < trips.arrivals.size(); ++leg) {
    const Value& arrival = answer.route().at("legs").items()[leg].at("arrival");
    const auto share_before = [&](std::string_view percentile) {
      const std::vector<double>& times = trips.arrivals[leg];
      const auto later = std::ranges::upper_bound(times, arrival.at(percentile).number());
      return static_cast<double>(later - times.begin()) / samples;
    };
    CHECK(share_before("p10") == Approx(0.1).margin(0.02));
    CHECK(share_before("p90") == Approx(0.9).margin(0.02));

    // A journey counts from now, and not from its departure.
    const Value stop = van.stop(leg);
    const double p10 = stop.at("arrival").at("p10").number();
    CHECK(p10 == Approx(600 + arrival.at("p10").number()).margin(0.11));
    const Answer customer = van.send({.target = stop.at("link").string()});
    CHECK(customer.json.at("stop").at("arrival").at("p10").number() == p10);
  }
}

}  // namespace edsger::test
