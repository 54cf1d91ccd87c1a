#pragma once

#include "src/routing/journey/navigator.hpp"

namespace edsger::routing {

/// A fix, with what else its tracker said.
struct TrackerFix : graph::Fix {
  std::optional<Degrees> bearing;
  std::optional<Speed> speed;
  std::optional<Metres> accuracy;
};

enum class FixUse : std::uint8_t {
  applied,
  repeated,      // it has the time of another
  too_old,       // it is older than all that are still held
  before_plan,   // it is from before the journey was planned
  out_of_reach,  // no vehicle gets there from the fix before it in that time
};

/// Moves a journey on by one fix. follower.cpp keeps it on the map, and follower_stops.cpp notices
/// what it does at its stops.
class Follower {
 public:
  /// All must outlive it.
  Follower(const Navigator& navigator, Journey& journey, JourneyNews& news, const TrackerFix& fix)
      : navigator_(navigator),
        roads_(navigator.roads),
        journey_(journey),
        plan_(*journey.plan),
        log_(journey.log),
        track_(journey.track),
        news_(news),
        fix_(fix) {}

  FixUse follow();

 private:
  /// Over a longer time between two fixes, the way that a vehicle took is a guess.
  static constexpr Seconds longest_gap = std::chrono::minutes(3);
  /// How far a vehicle's fixes scatter while it stands.
  static constexpr Metres scatter = 30_m;

  /// Where the matcher has the vehicle, and its way there from the fix before if that is known.
  struct Matched {
    Position position;
    std::optional<JourneyLeg> way;
  };
  struct UsualTime {
    Seconds time{0};
    /// No incident or known queue lies on those roads.
    bool is_undisturbed = true;
  };

  FixUse take_late();
  bool is_within_reach();
  void add_to_trace();
  void tell(JourneyEvent::Type type, Instant time, std::optional<std::size_t> stop = {});

  void move_on();
  bool settle_doubt();
  bool move_along_route();
  bool move_to(Position position);
  void leave_route(const Waypoint& vehicle);
  void advance(Metres along);
  std::optional<Matched> match() const;
  std::optional<JourneyLeg::Projection> project(const JourneyLeg& leg, Metres along,
                                                const graph::Fix& seen) const;
  UsualTime usual_time(const JourneyLeg& leg, Metres from, Metres to) const;
  void note_pace(UsualTime usual);

  bool is_at(std::size_t stop, graph::Coordinate point) const {
    return plan_.stops[stop].distance_to(point) <= plan_.radius;
  }
  bool has_left_stop();
  bool next_stop_is_here(graph::Coordinate point) const;
  void notice_arrival();
  void notice_halt_at_a_stop();
  bool pass_stops(const std::optional<Position>& position);
  void pass_unseen(std::span<const Seconds> drives);
  void correct_visits(const graph::Fix& before, const graph::Fix& after);
  void arrive(std::size_t stop, const graph::Fix& fix);
  void reorder_for(std::size_t stop, bool was_skipped, Instant time);
  void leave(Instant time);
  void begin_leg(Instant time, graph::Coordinate from);
  void skip(std::size_t stop, Instant time);
  void drop_first_leg();

  const Navigator& navigator_;
  const graph::RoadGraph& roads_;
  Journey& journey_;
  const JourneyPlan& plan_;
  JourneyLog& log_;
  JourneyTrack& track_;
  JourneyNews& news_;
  const TrackerFix& fix_;

  /// The newest fix before this one. If there is none, it is the origin, infinitely long ago.
  graph::Fix previous_;
  Seconds gap_{0};
  bool was_driving_ = false;
};

}  // namespace edsger::routing
