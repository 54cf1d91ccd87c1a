#pragma once

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/api/api.hpp"
#include "plugin/journeys/journeys.hpp"
#include "test/support/map.hpp"

namespace edsger::test {

/// A main road from the depot d past the stops p and q to t, a slower way round b-c, and the stop x
/// down a side street. The point z lies on no road. A column is 250 m.
inline Map round_map(MapOptions options = {}) {
  options.column = 250_m;
  return Map::draw(R"(
                  m-------n        z
                  |       |
      d---a---p---b---1---c---q---e---t
          |
          x
  )",
                   {{"dapb1cqet", "highway=primary, maxspeed=60, name=High Road"},
                    {"bmnc", "highway=secondary, maxspeed=50, name=Hill Road"},
                    {"ax", "highway=residential"}},
                   std::move(options));
}

inline double unix_seconds(Instant time) {
  return time.time_since_epoch().count();
}

/// A server in this process, with one van that is driven over a drawn map. No thread looks after
/// the journeys, so they are reviewed when they are read.
class Dispatch {
 public:
  explicit Dispatch(const Map& drawn) : map(drawn), host(drawn.engine()), api(host) {}

  Answer send(const plugin::Request& request) const { return Answer(api.answer(request)); }

  /// `more` are further members of the body, each after a comma.
  Answer plan(std::string_view points, std::string_view more = "", const std::string& id = "van") {
    place = map.at(points.front());
    return send({"PUT", "/journeys/v1/" + id,
                 fmt::format(R"({{"locations": {}{}}})", map.line(points), more)});
  }
  Value journey(const std::string& id = "van") const {
    const Answer answer = send({.target = "/journeys/v1/" + id});
    REQUIRE(answer.status == 200);
    return answer.json.at("journey");
  }
  Value stop(std::size_t position) const { return journey().at("stops").items()[position]; }
  double mean(std::size_t position) const {
    return stop(position).at("arrival").at("mean").number();
  }
  std::string status() const { return journey().at("status").string(); }

  static std::string row(graph::Coordinate point, Instant at, std::string_view vehicle = "van") {
    return fmt::format("{},{:.3f},{:.7f},{:.7f}\n", vehicle, unix_seconds(at), point.lon(),
                       point.lat());
  }
  Answer post(const std::string& rows) const {
    return send({"POST", "/positions/v1", "vehicle,time,lon,lat\n" + rows});
  }

  /// The van's fixes through some points, the last of them at the last point.
  std::string driving(std::string_view points, Seconds interval = 10s, Speed speed = 45_kmh) {
    std::string rows;
    for (const char point : points) {
      const graph::Coordinate from = std::exchange(place, map.at(point));
      const Seconds takes = distance(from, place) / speed;
      const double steps = std::ceil(takes / interval);
      for (int step = 1; step <= steps; ++step)
        rows += row(interpolate(from, place, step / steps), time += takes / steps);
    }
    return rows;
  }
  std::string standing(Seconds duration) {
    std::string rows;
    for (const Instant end = time + duration; time < end;) rows += row(place, time += 10s);
    return rows;
  }
  /// Each of these sends fixes, which must all be applied.
  void drive(std::string_view points, Seconds interval = 10s, Speed speed = 45_kmh) {
    apply(driving(points, interval, speed));
  }
  void stand(Seconds duration) { apply(standing(duration)); }
  void apply(const std::string& rows) const {
    const Answer answer = post(rows);
    for (const Value& skipped : answer.json.at("skipped").items())
      FAIL(skipped.at("reason").string());
  }

  /// The events since the last call, each as its type and any stop, with commas between.
  std::string news() {
    const std::string stream =
        api.answer({.target = "/events/v1?wait=false&after=" + last_event}).body;
    std::vector<std::string> found;
    for (const std::string_view line : split(stream, '\n')) {
      if (line.starts_with("id: ")) last_event = line.substr(4);
      if (!line.starts_with("data: ")) continue;
      const Value event = Value::parse_json(line.substr(6), "an event");
      found.push_back(event.at("type").string());
      if (const Value* position = event.find("stop"))
        found.back() += fmt::format(" {}", position->integer());
    }
    return fmt::format("{}", fmt::join(found, ", "));
  }

  /// What the server's thread would do until nothing is left.
  void look_after() {
    while (host.journeys->reviewer.work()) continue;
  }

  const Map& map;
  plugin::Host host;
  plugin::Api api;
  Instant time = noon;
  graph::Coordinate place;
  std::string last_event = "0";
};

}  // namespace edsger::test
