#pragma once

#include "plugin/directions/manoeuvre.hpp"

namespace edsger::plugin::directions {

struct Lane {
  /// A bit for each Modifier that is painted on it. The lowest stands for a lane with no arrow.
  std::uint16_t arrows = 0;
  bool open = true;    // to this vehicle
  bool valid = false;  // the driver should be in it
  /// The arrow that makes it valid.
  Modifier followed{};

  bool has(Modifier arrow) const { return (arrows >> static_cast<unsigned>(arrow) & 1) != 0; }
  /// OSRM's words for the arrows, in its order.
  std::vector<std::string_view> indications() const;
};

/// The lanes before a junction, from the left.
struct JunctionLanes {
  std::size_t at;
  std::vector<Lane> lanes;
};

/// For the junctions of a path whose lanes are mapped, in order.
std::vector<JunctionLanes> find_lanes(const Path& path, std::span<const Manoeuvre> manoeuvres);

/// Empty if there are none at that junction.
std::span<const Lane> lanes_at(std::span<const JunctionLanes> all, std::size_t at);

// The stages of find_lanes.

/// From the text of a graph::Sign.
std::vector<Lane> parse_lanes(std::string_view text);
/// The middle of the angles that an arrow stands for.
Degrees angle_of(Modifier arrow, bool keeps_left);
/// Marks the lanes that lead to one of a junction's ways out. `exits` are the angles of all of
/// them, and `taken` is among those. Returns whether any lane does.
bool mark_valid_lanes(std::span<Lane> lanes, std::vector<Degrees> exits, Degrees taken,
                      bool keeps_left);

}  // namespace edsger::plugin::directions
