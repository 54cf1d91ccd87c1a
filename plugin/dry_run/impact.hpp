#pragma once

#include "edsger/routing/router.hpp"

// What incidents do to one trip.

namespace edsger::plugin::dry_run {

/// From the mildest to the worst.
enum class Fate : std::uint8_t { unaffected, delayed, diverted, waits, cut_off };
inline constexpr auto fate_names =
    std::to_array<std::string_view>({"unaffected", "delayed", "diverted", "waits", "cut_off"});
inline constexpr auto fate_words =
    std::to_array<std::string_view>({"unaffected", "delayed on the same roads", "diverted",
                                     "waiting for the reopening", "cut off"});

/// A trip that would wait longer is not made, and counts as cut off.
inline constexpr Seconds longest_wait = std::chrono::hours(24);

/// As /route gives them.
struct Figures {
  Seconds duration;
  Seconds p90;
  Metres distance;
};

struct Impact {
  /// Both are 0 for a trip that is unaffected or cut off.
  Seconds delay() const { return has_loss() ? changed->duration - usual.duration : Seconds(0); }
  Metres extra_distance() const { return has_loss() ? changed->distance - usual.distance : 0_m; }
  bool has_loss() const { return fate != Fate::unaffected && fate != Fate::cut_off; }

  Fate fate = Fate::unaffected;
  Figures usual;
  /// With the incidents. Empty if there is then no route.
  std::optional<Figures> changed;
  /// The time that it expects to stand at closures.
  Seconds wait{0};
  /// Whether its usual route passes an incident's place, at whatever time.
  bool passes = false;
  /// From either end to its road, whichever is further.
  Metres off_road;
};

struct Cause {
  /// It lives as long as the snapshot.
  const traffic::Incident* incident;
  /// What it costs a trip that does not avoid it.
  Seconds cost;
};

struct Comparison {
  Impact impact;
  /// The costliest first.
  std::vector<Cause> causes;
  std::vector<graph::Stretch> usual_roads;
  /// The roads that it takes only because of the incidents, in driving order.
  std::vector<graph::Stretch> diversion;
};

/// Routes a trip without and with the incidents. Throws Error if it has no route even without.
Comparison compare(routing::Router& router, const traffic::Model& model,
                   const traffic::Snapshot& snapshot, const routing::Query& query);

}  // namespace edsger::plugin::dry_run
