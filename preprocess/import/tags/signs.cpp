#include "preprocess/import/tags/signs.hpp"

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

namespace edsger::preprocess {
namespace {

std::string as_list(std::string_view values, std::string_view separator) {
  std::string list;
  for (const std::string_view value : split(values, ';')) {
    if (!trim(value).empty()) list.append(list.empty() ? "" : separator).append(trim(value));
  }
  return list;
}

/// Such as "A1, A6: Almere, Lelystad".
std::string destinations(const Tags& tags, bool backward) {
  const bool main_direction = backward == (tags["oneway"] == "-1");
  const auto read = [&](const std::string& key) {
    const std::string_view directed = tags[key + (backward ? ":backward" : ":forward")];
    return as_list(directed.empty() && main_direction ? tags[key] : directed, ", ");
  };
  const std::string roads = read("destination:ref");
  std::string places = read("destination");
  if (places.empty()) places = read("destination:street");
  return roads + (roads.empty() || places.empty() ? "" : ": ") + places;
}

}  // namespace

std::string read_signs(const Tags& tags) {
  return std::string(tags["name"]) + '\0' + as_list(tags["ref"], "; ") + '\0' +
         destinations(tags, false) + '\0' + destinations(tags, true) + '\0' +
         as_list(tags["junction:ref"], "; ");
}

bool has_turn_lanes(const Tags& tags) {
  return std::ranges::any_of(
      tags, [](const auto& tag) { return tag.first == "turn" || tag.first.starts_with("turn:"); });
}

std::string TagRules::turn_lanes(const Tags& tags, Along along) {
  const bool backward = along == Along::backward;
  Permission opposite;
  limit_direction(tags, backward ? Along::forward : Along::backward, opposite);
  // On a two-way road, a tag with no direction lists the lanes of both.
  const auto directed = [&](const std::string& key) {
    const std::string_view value = tags[key + (backward ? ":backward" : ":forward")];
    return value.empty() && opposite.never() ? tags[key] : value;
  };
  const std::string_view arrows =
      directed("turn:lanes").empty() ? directed("turn") : directed("turn:lanes");
  if (arrows.empty()) return {};
  const auto lanes = split(arrows, '|');
  // A count of bus lanes does not say where they are. They lie at the kerb, and have no arrows.
  double bus_lanes = parse_number(directed("lanes:psv")).value_or(0) +
                     parse_number(directed("lanes:bus")).value_or(0);
  std::size_t count = lanes.size();
  for (; bus_lanes >= 1 && count > 1 && among(lanes[count - 1], {"", "none"}); --bus_lanes) --count;

  std::string text;
  for (std::size_t lane = 0; lane < count; ++lane) {
    std::string_view for_all_traffic;
    for (const std::string key : {"access", "vehicle", "motor_vehicle"}) {
      const std::string_view value = value_for_lane(directed(key + ":lanes"), lane);
      if (!value.empty()) for_all_traffic = value;
    }
    const Timetable use = lane_permission(tags, {along, lane}, "").timetable.given({&vehicle_.own});
    const bool barred = use.best() == graph::Passage::closed;
    if (barred && for_all_traffic == "no") continue;  // a lane for buses or bicycles
    const std::string words = as_list(lower_case(lanes[lane]), ";");
    text.append(text.empty() ? "" : "|")
        .append(barred ? "!" : "")
        .append(words.empty() ? "none" : words);
  }
  return text;
}

}  // namespace edsger::preprocess
