#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "edsger/graph/records.hpp"
#include "edsger/graph/vehicle.hpp"

namespace edsger::preprocess {

using Words = std::set<std::string, std::less<>>;
template <class Value>
using ByWord = std::map<std::string, Value, std::less<>>;

enum class DrivingSide : std::uint8_t { automatic, right, left };
inline constexpr auto driving_side_names =
    std::to_array<std::string_view>({"auto", "right", "left"});

/// Which roads a vehicle may use, and how fast. docs/vehicle-profiles.md describes the file.
struct VehicleProfile {
  struct Road {
    Speed speed;         // where no limit is tagged
    double limit_share;  // of a tagged limit
    bool has_sections;
    bool needs_permission;  // an access tag must name the vehicle
  };

  /// Takes the name of a built-in profile or the path of a file. Throws Error if it is wrong.
  static VehicleProfile load(const std::string& name_or_path);

  std::string name;
  graph::ByRoadClass<std::optional<Road>> roads;

  /// OSM's transport modes, from the most specific to the most general.
  std::vector<std::string> modes;
  /// Other modes whose bans also bind, unless a tag names one of the vehicle's own.
  std::vector<std::string> barred_with;
  Words allowed_access;
  Words restricted_access;
  /// Those of the restricted values that keep out the traffic to other addresses too.
  Words private_access;
  Words restricted_services;
  Seconds restricted_penalty;
  Words open_barriers;
  Words gates;
  /// Tags that close a way unless an access tag names the vehicle, as "key=value".
  Words closing_tags;

  graph::Vehicle own;
  /// The speed limits for vehicles with a trailer bind it.
  bool has_trailer_limits = false;
  /// The dataset keeps the roads that a vehicle of this size can use, for requests that give
  /// theirs.
  graph::Vehicle smallest;

  /// Tags that make a way one-way unless it says otherwise, as "key=value".
  Words implied_one_way;
  double alternating_share;

  Speed top_speed;
  ByWord<Speed> named_limits;
  ByWord<Speed> surface_speeds;
  ByWord<Speed> smoothness_speeds;
  ByWord<Speed> track_speeds;

  Seconds right_angle_turn;
  Seconds across_traffic;
  Seconds u_turn;
  Seconds traffic_signals;
  Seconds gate;
  DrivingSide driving_side;

  Metres longest_section;
};

}  // namespace edsger::preprocess
