#pragma once

#include <fmt/core.h>

#include "test/support/map.hpp"

namespace edsger::test {

inline std::span<const Value> steps_of(const Answer& answer) {
  return answer.json.at("routes").items()[0].at("legs").items()[0].at("steps").items();
}

/// The steps between departure and arrival, as "TYPE MODIFIER NAME" or "TYPE EXIT NAME". Those
/// that only leave a roundabout are left out.
inline std::string told(const Answer& answer) {
  if (answer.status != 200) return answer.code();
  const auto steps = steps_of(answer);
  std::string text;
  for (const Value& step : steps.subspan(1, steps.size() - 2)) {
    const Value& maneuver = step.at("maneuver");
    const std::string& type = maneuver.at("type").string();
    const Value* exit = type == "roundabout turn" ? nullptr : maneuver.find("exit");
    if (type.starts_with("exit ")) continue;
    text += fmt::format(
        "{}{} {}", text.empty() ? "" : "; ", type,
        exit != nullptr ? std::to_string(exit->integer()) : maneuver.at("modifier").string());
    if (!step.at("name").string().empty()) text += " " + step.at("name").string();
  }
  return text;
}

inline std::string told(const Map& map, std::string_view trip, const std::string& options = "") {
  return told(map.route(trip.substr(0, 1), trip.substr(1), "steps=true&" + options));
}

inline std::string named(const std::string& name, const std::string& more = "") {
  return "highway=secondary, name=" + name + (more.empty() ? "" : ", " + more);
}

}  // namespace edsger::test
