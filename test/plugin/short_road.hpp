#pragma once

#include <functional>
#include <thread>

#include <fmt/core.h>

#include "test/support/http_client.hpp"
#include "test/support/map.hpp"

// For tests of a server that has next to nothing to route.

namespace edsger::test {

inline Map road(const std::string& name = "Old") {
  // The second map has other ids for the same road.
  std::vector<DrawnWay> ways{{"abc", "highway=primary, name=" + name}};
  if (name != "Old") ways.insert(ways.begin(), {"db", "highway=primary"});
  return Map::draw("a---b---c\n    |\n    d", ways);
}

inline std::string jam(const Map& map, const std::string& id) {
  return fmt::format(R"({{"incidents": [{{"id": "{}", "geometry": {}, "speed_kmh": 5}}]}})", id,
                     map.line("bc"));
}

inline bool eventually(const std::function<bool()>& holds) {
  for (int attempt = 0; attempt < 3000 && !holds(); ++attempt) std::this_thread::sleep_for(10ms);
  return holds();
}

/// The value of a sample, named with its labels. -1 if there is none.
inline double metric(HttpClient& client, const std::string& sample) {
  const std::string text = client.send({.target = "/metrics"}).body;
  const std::size_t found = text.find("\n" + sample + " ");
  return found == std::string::npos ? -1 : std::stod(text.substr(found + sample.size() + 2));
}

}  // namespace edsger::test
