#pragma once

#include <array>
#include <optional>

#include "edsger/graph/records.hpp"
#include "preprocess/import/tags/tags.hpp"

namespace edsger::preprocess {

/// The kinds of road that laws give speed limits for. A dual road has a carriageway for each
/// direction, and a motorroad is for motor vehicles alone.
enum class RoadType : std::uint8_t {
  living_street,
  cycle_street,
  urban_one_lane,
  urban,
  urban_motorway,
  rural,
  dual,
  motorroad,
  dual_motorroad,
  motorway
};
inline constexpr auto road_type_names = std::to_array<std::string_view>(
    {"living_street", "cycle_street", "urban_one_lane", "urban", "urban_motorway", "rural", "dual",
     "motorroad", "dual_motorroad", "motorway"});

/// The keys whose values may name the rule that sets a limit, as "DE:urban" does. The first that a
/// way has decides.
inline constexpr auto rule_keys = std::to_array<std::string_view>(
    {"maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic",
     "maxspeed:forward", "maxspeed:backward"});

/// What kind of road a way is in law, as far as its tags show.
class LegalRoad {
 public:
  /// How a posted number compares with the country's defaults.
  enum class Posted : std::uint8_t { nothing, as_in_town, above_town, above_rural };

  LegalRoad(const Tags& tags, graph::RoadClass road_class, Posted posted);

  /// A road that shows no sign of a town is taken to lie outside.
  RoadType type() const;
  /// The type whose limit a word such as "rural" or "nsl_dual" stands for on this road.
  std::optional<RoadType> type_named(std::string_view word) const;

 private:
  RoadType in_town() const { return one_lane_ ? RoadType::urban_one_lane : RoadType::urban; }
  RoadType as_motorroad() const { return dual_ ? RoadType::dual_motorroad : RoadType::motorroad; }
  RoadType out_of_town() const;

  bool motorway_;
  bool motorroad_;
  bool dual_;
  bool one_lane_;  // in each direction
  bool urban_;
  std::optional<RoadType> calmed_;  // a living street or a cycle street
};

}  // namespace edsger::preprocess
