#pragma once

#include <array>
#include <memory>
#include <string>

#include "src/graph/match/match.hpp"
#include "src/routing/journey/journey_leg.hpp"

// A journey is a trip that is followed while it is driven. It is a plain value in four parts, which
// change at very different rates. docs/journeys.md describes what happens to it.

namespace edsger::routing {

/// The origin, or a place that a journey is to visit.
struct JourneyStop : Stop {
  graph::Coordinate point;
  /// Where the route ends that leads to it.
  graph::Coordinate on_road;

  Metres distance_to(graph::Coordinate other) const {
    return std::min(graph::distance(point, other), graph::distance(on_road, other));
  }
};

/// What was asked for. It never changes.
struct JourneyPlan {
  /// The origin comes first. There are at least two.
  std::vector<JourneyStop> stops;
  Instant departure;
  /// When it was made, and when it then expected to reach the last stop.
  Instant made;
  Instant expected_end;
  /// A vehicle that is this near a stop is at it.
  Metres radius = 50_m;
  /// The roads were given, so there is no advice, and a vehicle that leaves them is led back.
  bool keeps_to_roads = false;
  // As in a Query.
  traffic::PathKind path = traffic::PathKind::planned;
  std::uint8_t excluded = 0;
  std::shared_ptr<const graph::Vehicle> vehicle;
};

/// The only part that refers to a dataset.
struct JourneyRoads {
  bool has_advice() const { return !better.empty() && !doubted; }

  /// One to each stop that is yet to be visited, in order. Empty if no road leads to one of them.
  std::vector<JourneyLeg> legs;
  /// The advice, if there is any. Its legs begin where those above do, or else the doubted one.
  std::vector<JourneyLeg> better;
  /// What was left of the first leg when the newest fix strayed from it. The next fix shows whether
  /// the vehicle has left it, or that fix was wild.
  std::optional<JourneyLeg> doubted;
};

/// What a leg was expected to take when it began.
struct Promise {
  static constexpr std::array<int, 4> levels{50, 80, 90, 95};

  Instant start;
  std::array<Seconds, levels.size()> percentiles;

  bool operator==(const Promise&) const = default;
};

struct Visit {
  bool is_pending() const { return !arrived && !skipped; }
  bool operator==(const Visit&) const = default;

  std::optional<Instant> arrived;
  std::optional<Instant> left;
  bool skipped = false;
  /// The last that was said of its window is that it is at risk.
  bool at_risk = false;
  /// For the leg that leads here.
  std::optional<Promise> promise;
};

/// What has happened, and what has been told.
struct JourneyLog {
  bool operator==(const JourneyLog&) const = default;

  /// One for each stop.
  std::vector<Visit> visits;
  /// The stop that the vehicle was last at, and whether it is still there.
  std::size_t last_stop = 0;
  bool at_stop = true;
  /// It has left its route since then.
  bool strayed = false;
  bool silent = false;
  /// The ids of those ahead.
  std::vector<std::string> incidents;
  /// How many better routes there have been.
  std::uint32_t offers = 0;
};

/// What every fix changes.
struct JourneyTrack {
  bool operator==(const JourneyTrack&) const = default;

  /// The newest few, in order of time.
  std::vector<graph::Fix> fixes;
  /// Those in a row that the vehicle could not have reached from the newest.
  std::vector<graph::Fix> jumps;
  /// Where it is on the first leg.
  Metres along;
  /// The first fix at the place from which it has not moved since.
  std::optional<graph::Fix> halt;
  /// The newest fix at the stop that it is at, and whether the one after that lay elsewhere.
  std::optional<graph::Fix> at_stop;
  bool seen_away = false;
  /// Of all its driving on undisturbed roads: the time that it took, and the usual time.
  Seconds taken{0};
  Seconds usual{0};
  /// The fixes of this leg that are yet to be handed over as a TracePart, and when the leg began.
  /// There are none if that was not seen.
  std::vector<graph::Fix> trace;
  Instant trace_start;
};

struct Journey {
  enum class Status : std::uint8_t { planned, driving, at_stop, finished };

  Status status() const;
  /// The first that is yet to be visited. Empty once the journey is finished.
  std::optional<std::size_t> next_stop() const;
  /// The time that its figures count from: the clock's, or that of a later fix.
  Instant as_of(Instant now) const {
    return track.fixes.empty() ? now : std::max(now, track.fixes.back().time);
  }
  /// When the vehicle should leave the stop that it was last at.
  Instant due_to_leave() const;
  /// From when a fix is to be expected: the time of the last, or the end of a stay.
  Instant due_to_report() const;
  /// When the last arrival was, if there has been one.
  std::optional<Instant> last_arrival() const { return log.visits[log.last_stop].arrived; }
  /// What its pace so far says of the rest: a factor on the time of all further driving.
  double pace() const;
  /// A copy that takes the place of the roads, to be changed.
  JourneyRoads& edit_roads();

  std::shared_ptr<const JourneyPlan> plan;
  std::shared_ptr<const JourneyRoads> roads;
  JourneyLog log;
  JourneyTrack track;
};

inline constexpr auto journey_status_names =
    std::to_array<std::string_view>({"planned", "driving", "at_stop", "finished"});

struct JourneyEvent {
  enum class Type : std::uint8_t {
    planned,
    departed,
    arrived,
    left,
    skipped,
    finished,
    deleted,
    left_route,
    route_changed,
    better_route,
    better_route_withdrawn,
    incident,
    incident_cleared,
    window_at_risk,
    window_safe,
    silent,
    heard_again,
  };

  Type type;
  Instant time;
  std::optional<std::size_t> stop;
  /// Of an arrival whose leg is scored.
  std::optional<Promise> promise;
  std::string incident;
  /// An incident's expected delay, or what a better route saves.
  std::optional<Seconds> seconds;
  std::optional<double> on_time;
};

inline constexpr auto journey_event_names = std::to_array<std::string_view>(
    {"planned", "departed", "arrived", "left", "skipped", "finished", "deleted", "left_route",
     "route_changed", "better_route", "better_route_withdrawn", "incident", "incident_cleared",
     "window_at_risk", "window_safe", "silent", "heard_again"});

/// Some fixes of a leg, for a later fit.
struct TracePart {
  /// The start of the leg, which all its parts share.
  Instant start;
  std::vector<graph::Fix> fixes;
  /// It ends with the arrival.
  bool is_last = false;
};

/// What a change to a journey has to tell.
struct JourneyNews {
  std::vector<JourneyEvent> events;
  std::vector<TracePart> traces;
};

}  // namespace edsger::routing
