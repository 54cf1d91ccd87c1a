#pragma once

#include <atomic>
#include <thread>

#include <fmt/core.h>

#include "plugin/api/api.hpp"
#include "plugin/runtime/upkeep.hpp"

namespace edsger::fuzz {

struct RaceResult {
  int reads;
  /// Requests that failed, and lists that showed a part of a publication.
  int faults;
};

/// Asks for routes, lists and health on the example map while two feeds, posted incidents and the
/// weather change `rounds` times, and the bounds are tightened in the background.
inline RaceResult read_during_writes(plugin::Engine& engine, int rounds) {
  plugin::Host host(engine);
  const plugin::Api api(host);
  const plugin::Upkeep upkeep(host);
  std::atomic<int> reads = 0;
  std::atomic<int> faults = 0;
  const auto send = [&](const plugin::Request& request) {
    const plugin::Response response = api.answer(request);
    if (response.status != 200) ++faults;
    return response.body;
  };
  const auto incident = [](std::string_view id, int speed) {
    return fmt::format(R"({{"id": "{}", "location": [4.987, 52.335], "speed_kmh": {}}})", id,
                       speed);
  };

  const auto read = [&](const std::stop_token& stop) {
    do {
      send({.target = "/route/v1/car/4.987,52.335;5.46,52.48"});
      send({.target = "/health"});
      send({.target = "/conditions/v1"});
      const Value list = Value::parse_json(send({.target = "/incidents/v1"}), "the list");
      double difference = 0;  // between the two records of the feed "a"
      for (const Value& item : list.at("incidents").items()) {
        if (item.at("id").string() == "a:1") difference += item.at("speed_kmh").number();
        if (item.at("id").string() == "a:2") difference -= item.at("speed_kmh").number();
      }
      if (difference != 0) ++faults;
      ++reads;
    } while (!stop.stop_requested());
  };
  const auto publish = [&](const std::string& source) {
    for (int round = 0; round < rounds; ++round) {
      const int speed = 5 + round / 2 % 40;  // every other publication repeats the one before
      send({"PUT", "/feeds/v1/" + source,
            fmt::format(R"({{"incidents": [{}, {}]}})", incident("1", speed),
                        incident("2", speed))});
      send({"POST", "/incidents/v1", fmt::format(R"({{"incidents": [{}]}})", incident(source, 9))});
      send({"PUT", "/conditions/v1",
            round % 8 < 4 ? R"({"state": "rain"})" : R"({"state": "dry"})"});
      send({"DELETE", "/incidents/v1/" + source});
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  };
  {
    const std::array readers{std::jthread(read), std::jthread(read)};
    const std::array writers{std::jthread(publish, "a"), std::jthread(publish, "b")};
  }
  return {reads, faults};
}

}  // namespace edsger::fuzz
