#include "src/routing/tour/tour.hpp"

#include <numeric>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "src/routing/tour/cycle.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

using StopOrder = std::vector<std::size_t>;

StopOrder in_order(std::size_t count) {
  StopOrder order(count);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

/// Points in a square, between which each direction has a detour of its own.
routing::Table random_table(std::size_t count, Dice& dice) {
  std::vector<std::pair<double, double>> points(count);
  for (auto& point : points) point = {dice.between(0, 1000), dice.between(0, 1000)};
  routing::Table table{std::vector<graph::Snap>(count), std::vector<graph::Snap>(count)};
  for (const auto& [x, y] : points) {
    for (const auto& [to_x, to_y] : points) {
      table.cells.push_back({Seconds(std::hypot(x - to_x, y - to_y) * dice.between(1, 1.4))});
    }
  }
  return table;
}

double seconds_of(const routing::Table& table, const StopOrder& order, bool roundtrip) {
  double sum = 0;
  for (std::size_t i = roundtrip ? 0 : 1; i < order.size(); ++i) {
    sum += table.cells[order[(i > 0 ? i : order.size()) - 1] * order.size() + order[i]]
               .duration.count();
  }
  return sum;
}

bool has_its_ends(const StopOrder& order, const routing::TourOptions& options) {
  const bool returns_to_last =
      options.roundtrip && options.fixed_destination && !options.fixed_source;
  if (returns_to_last) return order.front() == order.size() - 1;
  return (order.front() == 0 || !(options.fixed_source || options.roundtrip)) &&
         (order.back() == order.size() - 1 || !options.fixed_destination);
}

}  // namespace

TEST_CASE("A tour of few stops is the best by brute force", "[trip]") {
  Dice dice(1);
  for (const std::size_t count : {2, 3, 5, 8, 10}) {
    const routing::Table table = random_table(count, dice);
    for (int form = 0; form < 8; ++form) {
      const routing::TourOptions options{(form & 1) != 0, (form & 2) != 0, (form & 4) != 0};
      if (count == 10 && form != 1 && form != 6) continue;
      CAPTURE(count, form);
      double least = infinity;
      StopOrder any = in_order(count);
      do {
        if (!has_its_ends(any, options)) continue;
        least = std::min(least, seconds_of(table, any, options.roundtrip));
      } while (std::next_permutation(any.begin() + (count == 10 ? 1 : 0), any.end()));
      const StopOrder found = order_stops(table, options);
      CHECK(has_its_ends(found, options));
      CHECK(std::ranges::is_permutation(found, in_order(count)));
      CHECK(seconds_of(table, found, options.roundtrip) == Approx(least));
    }
  }
}

TEST_CASE("Local search comes near the best tour, and keeps the ends", "[trip]") {
  Dice dice(2);
  for (int round = 0; round < 10; ++round) {
    const routing::Table table = random_table(14, dice);
    routing::CostMatrix costs(14);
    for (std::size_t i = 0; i < table.cells.size(); ++i) {
      costs(i / 14, i % 14) = table.cells[i].duration.count();
    }
    CHECK(costs.of_cycle(search_cycle(costs)) <= 1.005 * costs.of_cycle(cheapest_cycle(costs)));
  }
  for (int form = 0; form < 16; ++form) {
    const std::size_t count = form < 8 ? 13 : 200;
    const routing::TourOptions options{(form & 1) != 0, (form & 2) != 0, (form & 4) != 0};
    const StopOrder found = order_stops(random_table(count, dice), options);
    CAPTURE(form);
    CHECK(has_its_ends(found, options));
    CHECK(std::ranges::is_permutation(found, in_order(count)));
  }
}

TEST_CASE("/trip orders the stops", "[trip][osrm]") {
  const auto map =
      Map::draw(R"(
      a---b---c---d---e
      |           |
      h---g-------f
  )",
                {{"abcdfgha", "highway=primary, oneway=yes"}, {"de", "highway=primary"}});
  const auto ask = [&](std::string_view stops, std::string_view options) {
    return map.get(fmt::format("/trip/v1/car/{}?{}", map.coordinates(stops), options));
  };
  const auto visited = [&](std::string_view stops, std::string_view options = "") {
    const Answer answer = ask(stops, options);
    if (answer.status != 200) return answer.code();
    std::string order(stops);
    for (std::size_t i = 0; i < stops.size(); ++i) {
      order.at(answer.json.at("waypoints").items()[i].at("waypoint_index").integer()) = stops[i];
    }
    return order;
  };
  CHECK(visited("bgec") == "bceg");
  CHECK(visited("bgec", "destination=last") == "cegb");
  CHECK(visited("bgec", "source=first&destination=last") == "begc");
  CHECK(visited("gbec", "roundtrip=false&source=first") == "gbce");
  CHECK(visited("ceb", "roundtrip=false") == "bce");

  const Answer answer = ask("bgec", "budget=600");
  const Value& trip = answer.json.at("trips").items()[0];
  CHECK(trip.at("legs").items().size() == 4);
  CHECK(trip.at("duration").number() == map.route("b", "cegb").duration());
  CHECK(trip.at("reliability").at("on_time_probability").number() == 1);

  CHECK(visited("b") == "InvalidOptions");
  CHECK(visited("bc", "source=last") == "InvalidQuery");
  CHECK(visited(std::string(201, 'b')) == "TooBig");
  map.report({.on = "de", .speed = 0_kmh, .kind = "closure"});
  CHECK(visited("bgec") == "NoTrips");
  CHECK_THAT(ask("bgec", "").message(), Catch::StartsWith("Coordinate 2 cannot be reached"));
}

TEST_CASE("/table serves VROOM and R", "[table][osrm]") {
  const auto map = Map::draw("a---b", {{"ab", "highway=primary"}});
  const std::string far = fmt::format("{},{}", map.at('b').lon() + 2, map.at('b').lat());
  const std::string near_and_far = fmt::format("/table/v1/car/{};{}", map.coordinates("a"), far);
  const Answer snapped = map.get(near_and_far);
  CHECK(snapped.json.at("destinations").items()[1].at("distance").number() > 100'000);
  CHECK(snapped.json.at("durations").items()[0].items()[1].number() ==
        map.route("a", "b").duration());
  CHECK_THAT(map.get(near_and_far + "?radiuses=35000;35000").message(),
             Catch::StartsWith("Could not find a matching segment for coordinate 1"));
  CHECK(map.get(fmt::format("/table/v1/car/{0};{0}", far)).code() == "NoSegment");

  map.engine().max_table_size = 2;
  CHECK(map.get("/table/v1/car/" + map.coordinates("abab") + "?sources=0").status == 200);
  CHECK_THAT(map.get("/table/v1/car/" + map.coordinates("aba")).message(),
             Catch::Contains("--max-table-size"));
}

}  // namespace edsger::test
