#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "plugin/directions/path.hpp"

// From a path to what its driver is told. docs/directions.md gives the rules in plain words.

namespace edsger::plugin::directions {

enum class Type : std::uint8_t {
  none,
  depart,
  arrive,
  turn,
  continues,
  end_of_road,
  new_name,
  fork,
  merge,
  on_ramp,
  off_ramp,
  notification,
  roundabout,
  rotary,
  roundabout_turn,
  exit_roundabout,
  exit_rotary,
};

/// OSRM's words.
inline constexpr auto type_names = std::to_array<std::string_view>(
    {"", "depart", "arrive", "turn", "continue", "end of road", "new name", "fork", "merge",
     "on ramp", "off ramp", "notification", "roundabout", "rotary", "roundabout turn",
     "exit roundabout", "exit rotary"});

/// From the left to the right. The dataset's word for "as drawn" stands for none.
using Modifier = graph::ManoeuvreRule::Direction;

inline constexpr auto modifier_names =
    std::to_array<std::string_view>({"", "sharp left", "left", "slight left", "straight",
                                     "slight right", "right", "sharp right", "uturn"});

inline std::string_view name_of(Type type) {
  return type_names.at(static_cast<std::size_t>(type));
}
inline std::string_view name_of(Modifier modifier) {
  return modifier_names.at(static_cast<std::size_t>(modifier));
}

Modifier modifier_of(Degrees angle);

struct Manoeuvre {
  Type type = Type::none;
  Modifier modifier{};
  /// The position of its junction, and of the first drive after it.
  std::size_t at = 0;
  /// The last junction that belongs to it. It names the road after that one.
  std::size_t onto = at;
  int exit = 0;  // of a roundabout; 0 if there is none to take
  /// The map says what to call it, so no rule may change it.
  bool is_mapped = false;
  /// The junction at which the turn is complete, if it is drawn over several.
  std::size_t turned = at;

  bool enters_ring() const { return type >= Type::roundabout && type <= Type::roundabout_turn; }
  bool concerns_ring() const { return type >= Type::roundabout; }
};

/// Manoeuvres within a few car lengths are one to the driver.
inline constexpr Metres one_junction = 30_m;

/// From `depart` to `arrive`. A junction where the way on is obvious has none.
std::vector<Manoeuvre> find_manoeuvres(const Path& path, bool with_ring_exits);

// Its stages, each in a file of its own.

/// What one junction calls for, by itself and whatever the roads are named. It is not on a ring.
Manoeuvre judge_junction(const Path& path, std::size_t at);

/// Whether a junction is where a leg enters a roundabout, passes through one, or starts on one.
bool meets_ring(const Path& path, std::size_t at);
/// Adds the manoeuvres of that roundabout, and returns the junction where the leg leaves it.
std::size_t add_roundabout(const Path& path, std::size_t at, bool with_exit,
                           std::vector<Manoeuvre>& found);

/// Makes one of the manoeuvres that a driver takes for one, between `depart` and `arrive`.
void combine(const Path& path, std::vector<Manoeuvre>& manoeuvres);

/// Whether a leg only follows its road where that parts into two carriageways, or they join.
bool follows_parting_road(const Junction& junction);
/// The arm that passes an island on its other side, ahead or behind, and is open too. Null if there
/// is none.
const Arm* other_side_of_island(const Path& path, std::size_t at);

/// If `branch` is a slip lane or a turn lane beside `main`, the node where it meets the road that
/// `main` crosses. Both lead away from one junction.
std::optional<graph::NodeId> end_of_slip_lane(const graph::RoadGraph& roads, const Arm& branch,
                                              const Arm& main);

}  // namespace edsger::plugin::directions
