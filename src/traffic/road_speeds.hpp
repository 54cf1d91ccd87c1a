#pragma once

#include "edsger/traffic/schedule.hpp"

// The one place that says how fast an edge is at a time, before any queue or incident.
//
// It works in *pace*: the time that a road takes, over its time at free flow. A pace of 2 is half
// the speed, and one below 1 is faster than free flow. A road's pace is its own level, times a
// curve through the week that it shares with roads like it, over its class's factor in the
// profile's period.

namespace edsger::traffic {

using CurveId = Id<struct CurveTag>;

/// Typical paces, laid over one dataset. As it is constructed, every road has free flow.
struct RoadPaces {
  static constexpr Seconds slot_length = std::chrono::minutes(15);
  static constexpr std::size_t slots_per_week = 7 * 24 * 4;
  /// From Monday 00:00 by the local clock.
  using Curve = std::array<float, slots_per_week>;
  struct Road {
    float level = 1;
    CurveId curve{0};
  };
  using RoadId = Id<Road>;

  IdVector<CurveId, Curve> curves;
  /// Headings that are alike share a road.
  IdVector<RoadId, Road> roads;
  std::vector<RoadId> road_of_heading;
};

/// All that the paces of one time rest on. It is a view, which RoadSpeeds::pace reads.
struct Paces {
  const float* of_curves;
  const graph::ByRoadClass<double>* speed_factors;
};

/// For each curve and class, its fastest value during some time.
struct LeastPaces {
  std::vector<float> of_curves;
  graph::ByRoadClass<double> speed_factors = graph::ByRoadClass<double>::all(1);

  operator Paces() const { return {of_curves.data(), &speed_factors}; }
};

/// Any number of threads may use it.
class RoadSpeeds {
 public:
  /// The schedule must outlive it.
  RoadSpeeds(const Schedule& schedule, TimeZone zone, RoadPaces paces);

  /// If not, every pace is 1 at all times.
  bool vary() const { return has_curves() || schedule_.slows_roads(); }
  bool has_curves() const { return !road_of_heading_.empty(); }
  /// No road ever has a lower pace.
  double lowest_pace() const { return lowest_pace_; }

  /// The paces at an instant, and until when they hold.
  std::pair<Paces, Instant> at(Instant instant) const;
  /// `to` may be `never`.
  LeastPaces least(Instant from, Instant to) const;

  double pace(const graph::Edge& edge, Paces paces) const {
    return own_pace(edge, paces) / (*paces.speed_factors)[edge.road_class];
  }
  /// Without the factor of the period.
  double own_pace(const graph::Edge& edge, Paces paces) const {
    if (!has_curves()) return 1;
    const RoadPaces::Road& road = roads_[road_of_heading_[edge.heading.index()]];
    return road.level * paces.of_curves[road.curve.index()];
  }

 private:
  /// A run of slots in which no curve changes.
  struct Run {
    Seconds end;  // since the start of the week
    std::vector<float> of_curves;
  };

  const Schedule& schedule_;
  TimeZone zone_;
  IdVector<RoadPaces::RoadId, RoadPaces::Road> roads_;
  std::vector<RoadPaces::RoadId> road_of_heading_;
  std::vector<Run> runs_;
  double lowest_pace_ = 1;
};

/// The speeds as one request sees them. Times are seconds since its `now`. It serves one thread.
class SpeedTimeline {
 public:
  /// A time in which no pace changes. It may have begun before `start`.
  struct Spell {
    Seconds start;
    Seconds end;
    Paces paces;
  };

  /// The speeds must outlive the use.
  void reset(const RoadSpeeds& speeds, Instant now);
  const RoadSpeeds& speeds() const { return *speeds_; }

  Spell at(Seconds time) { return last_.start <= time && time < last_.end ? last_ : find(time); }
  double pace(const graph::Edge& edge, Seconds time) { return speeds_->pace(edge, at(time).paces); }
  /// When a drive ends that starts at `time`, and would take `usual` at a pace of 1. The speed
  /// changes on the road when the spell does, so a later start never ends earlier.
  Seconds finish(const graph::Edge& edge, Seconds time, Seconds usual) {
    while (vary_) {
      const Spell spell = at(time);
      const double pace = speeds_->pace(edge, spell.paces);
      if (time + usual * pace <= spell.end) return time + usual * pace;
      usual -= (spell.end - time) / pace;
      time = spell.end;
    }
    return time + usual;
  }

 private:
  Spell find(Seconds time);

  const RoadSpeeds* speeds_ = nullptr;
  bool vary_ = false;
  Instant now_;
  Spell last_{};
  std::vector<Spell> known_;  // in order
};

}  // namespace edsger::traffic
