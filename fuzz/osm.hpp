#pragma once

#include <stdexcept>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/import/law/country_finder.hpp"
#include "preprocess/import/tags/tag_rules.hpp"
#include "src/base/scanning.hpp"

namespace edsger::fuzz {

/// A line such as "n 1 85000000 495000000 & key=value", "w 5 1 2 & highway=primary & lit=yes" or
/// "r 9 5 6 & boundary=administrative". The numbers are the id, and then a node's place, a way's
/// nodes or a relation's ways. This form spares the fuzzer libosmium.
struct OsmLine {
  explicit OsmLine(std::string_view line) : kind(line.empty() ? ' ' : line.front()) {
    const auto parts = split(line, '&');
    for (const std::string_view word : split(parts.front(), ' ')) {
      if (const auto number = parse_integer(word)) numbers.push_back(*number);
    }
    for (const std::string_view tag : std::span(parts).subspan(1)) {
      const std::size_t sign = tag.find('=');
      if (sign != std::string_view::npos)
        tags.add(trim(tag.substr(0, sign)), trim(tag.substr(sign + 1)));
    }
    if (numbers.size() < (kind == 'n' ? 3U : 2U)) kind = ' ';
  }

  graph::Coordinate place() const {
    return {static_cast<std::int32_t>(numbers[1] % 1'800'000'001),
            static_cast<std::int32_t>(numbers[2] % 900'000'001)};
  }
  std::span<const std::int64_t> members() const { return std::span(numbers).subspan(1); }

  char kind;
  std::vector<std::int64_t> numbers;
  preprocess::Tags tags;
};

/// Gives the finder all objects as the import does. Returns the places of the nodes.
inline std::map<std::int64_t, graph::Coordinate> show_objects(std::span<const OsmLine> lines,
                                                              preprocess::CountryFinder& finder) {
  std::map<std::int64_t, graph::Coordinate> places;
  for (const OsmLine& line : lines) {
    if (line.kind == 'n') places[line.numbers[0]] = line.place();
    if (line.kind != 'r') {
      finder.add_tags(line.tags);
      continue;
    }
    std::vector<preprocess::OsmFile::Member> members;
    for (const std::int64_t way : line.members()) members.push_back({true, way, "outer"});
    finder.add_outline(line.tags, members);
  }
  for (const OsmLine& line : lines) {
    if (line.kind != 'w') continue;
    std::vector<graph::OsmNodeId> nodes;
    for (const std::int64_t node : line.members()) nodes.push_back(graph::OsmNodeId{node});
    finder.boundaries().add_way(graph::OsmWayId{line.numbers[0]}, nodes, {});
  }
  finder.boundaries().end_ways();
  for (const auto& [id, place] : places) finder.boundaries().add_node(graph::OsmNodeId{id}, place);
  finder.end_objects();
  return places;
}

/// What must hold for any tags and boundaries: a road's speed is above zero and at most the
/// vehicle's top speed, a lorry keeps to the highest limit that the law gives it, and each road is
/// counted for one country. Anything else throws std::logic_error. Returns the number of roads.
inline std::size_t check_osm(std::string_view bytes) {
  using namespace preprocess;
  static const SpeedLaws laws = SpeedLaws::load("default");
  static const std::array vehicles{VehicleProfile::load("car"), VehicleProfile::load("truck")};
  std::vector<OsmLine> lines;
  for (const std::string_view line : split(bytes, '\n')) lines.emplace_back(line);
  CountryFinder finder(laws, {.time_zone = "UTC"});
  auto places = show_objects(lines, finder);

  std::int64_t roads = 0;
  try {
    for (const VehicleProfile& vehicle : vehicles) {
      Timetables timetables(vehicle.own);
      graph::Tally dropped;
      TagRules rules(vehicle, timetables, dropped);
      SpeedTagSets sets;
      for (const OsmLine& line : lines) {
        std::optional<WayUse> use = line.kind == 'w' ? rules.way(line.tags) : std::nullopt;
        if (!use) continue;
        const Tags tags = sets[sets.add(line.tags)];
        const SpeedLaw& law = finder.law_of(tags, places[line.numbers[1]]);
        rules.set_speeds(tags, law, *use);
        ++roads;
        const bool is_free = law.tags_may_raise || use->road_class == graph::RoadClass::ferry;
        const Speed legal = is_free ? unlimited : law.own_limit(vehicle, RoadType::motorway);
        const Speed speed = std::max(use->directions[0].speed, use->directions[1].speed);
        if (!(speed > 0_kmh && speed <= std::min(vehicle.top_speed, legal)))
          throw std::logic_error("a speed out of bounds on way " + std::to_string(line.numbers[0]));
      }
    }
  } catch (const Error&) {
    return 0;
  }
  std::int64_t counted = 0;
  for (const graph::CountryFinding& finding : finder.findings()) counted += finding.ways;
  if (counted != roads) throw std::logic_error("the countries' ways do not add up");
  return static_cast<std::size_t>(roads);
}

}  // namespace edsger::fuzz
