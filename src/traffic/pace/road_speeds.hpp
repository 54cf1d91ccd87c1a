#pragma once

#include "edsger/graph/dataset.hpp"
#include "edsger/traffic/path_kind.hpp"
#include "edsger/traffic/schedule.hpp"
#include "src/graph/details.hpp"
#include "src/traffic/measured/layer.hpp"
#include "src/traffic/pace/variation.hpp"

// How fast an edge usually is at a time, before any queue or incident.
//
// It works in *pace*: the time that a road takes, over its time at free flow. A pace of 2 is half
// the speed, and one below 1 is faster than free flow. A road's pace is its own level, times a
// curve through the week that it shares with roads like it, over its class's factor in the
// profile's period. What detectors measure today comes on top of that, and fades.

namespace edsger::traffic {

using CurveId = Id<struct CurveTag>;

template <class Value>
struct ByPathKind : std::array<Value, 2> {
  Value& operator[](PathKind kind) { return this->data()[static_cast<std::size_t>(kind)]; }
  const Value& operator[](PathKind kind) const {
    return this->data()[static_cast<std::size_t>(kind)];
  }
};

/// The typical wait at a turn, beyond the time that the vehicle profile gives it.
struct TurnDelay {
  static constexpr Seconds unit{0.5};
  static constexpr Seconds longest = 255 * unit;

  static TurnDelay of(Seconds delay) {
    return {static_cast<std::uint8_t>(std::lround(std::min(delay, longest) / unit))};
  }
  Seconds time() const { return units * unit; }

  std::uint8_t units = 0;
};

/// The share of the delay of setting off and stopping that counts. A trip of no length takes no
/// time.
inline double terminal_share(Metres driven) {
  return std::min(1.0, driven / 500_m);
}

/// Typical paces, laid over one dataset. As it is constructed, every road has free flow.
struct RoadPaces {
  static constexpr Seconds slot_length = std::chrono::minutes(15);
  static constexpr std::size_t slots_per_week = 7 * 24 * 4;
  /// From Monday 00:00 by the local clock.
  using Curve = std::array<float, slots_per_week>;
  struct Level {
    float pace = 1;  // where the curve is 1
    Spread spread;
    /// What it takes to set off on this road, and to stop on it.
    float start_s = 0;
    float end_s = 0;

    bool operator==(const Level&) const = default;
  };
  struct Road {
    CurveId curve{0};
    /// How far its speed rests on measurements, from 0 to 1.
    float measured_share = 0;
    ByPathKind<Level> levels{};
    /// Its speeds were fitted to a detector, and its spread is that of the Fading.
    bool has_detector = false;
    /// If there are any, they have the curves, the paces and the spreads.
    std::uint32_t first_piece = 0;
    std::uint32_t piece_count = 0;
  };
  using RoadId = Id<Road>;
  /// A part of a heading, from where the piece before it ends. The last has no end.
  struct Piece {
    float to_m;
    RoadId road;
  };

  IdVector<CurveId, Curve> curves;
  /// Headings that are alike share a road.
  IdVector<RoadId, Road> roads;
  std::vector<RoadId> road_of_heading;
  /// Empty, or one for each turn of the dataset.
  std::vector<TurnDelay> turn_delays;
  std::vector<Piece> pieces;
  Fading fading;
  /// The share of the trip factor's variance, in logarithms, that all legs of a round have in
  /// common.
  double shared_by_legs = 1;
};

/// All that the paces of one time rest on. It is a view, which RoadSpeeds::pace reads.
struct Paces {
  const float* of_curves;
  const graph::ByRoadClass<double>* speed_factors;
  PathKind kind = PathKind::planned;
  /// The steps of the measured layer, of which the fastest holds. Those of an instant are one step.
  MeasuredLayer::StepIndex first_step = 0;
  MeasuredLayer::StepIndex last_step = 0;
  /// Null if there are no measurements.
  const MeasuredLayer* measured = nullptr;
  /// For the speed limits that change with the clock. If it is `never`, each is at its highest.
  Instant time = never;
};

/// For each curve and class, its fastest value during some time.
struct LeastPaces {
  std::vector<float> of_curves;
  graph::ByRoadClass<double> speed_factors = graph::ByRoadClass<double>::all(1);

  MeasuredLayer::StepIndex first_step = 0;
  MeasuredLayer::StepIndex last_step = 0;
  std::shared_ptr<const MeasuredLayer> measured;

  operator Paces() const {
    return {of_curves.data(), &speed_factors, PathKind::planned,
            first_step,       last_step,      measured.get()};
  }
};

/// Any number of threads may use it.
class RoadSpeeds {
 public:
  /// The dataset and the schedule must outlive it.
  RoadSpeeds(const graph::Dataset& dataset, const Schedule& schedule,
             std::span<const Period> periods, RoadPaces paces);

  /// If not, every typical pace is 1 at all times.
  bool vary() const { return has_curves() || !timed_limits_.empty() || schedule_.slows_roads(); }
  bool has_curves() const { return !road_of_heading_.empty(); }
  const Fading& fading() const { return fading_; }
  double shared_by_legs() const { return shared_by_legs_; }
  /// No road ever has a lower typical pace.
  double lowest_pace() const { return lowest_pace_; }

  /// Whether any road's figures depend on the PathKind.
  bool tells_paths_apart() const { return tells_paths_apart_; }
  /// The highest typical pace that an edge has in the week.
  double highest_pace(const graph::Edge& edge) const {
    return pace(edge, 0_m, edge.length(), slowest_);
  }

  /// The paces at an instant, and until when they hold.
  std::pair<Paces, Instant> at(Instant instant, const MeasuredLayer* measured = nullptr) const;
  /// `to` may be `never`.
  LeastPaces least(Instant from, Instant to,
                   std::shared_ptr<const MeasuredLayer> measured = nullptr) const;

  /// The mean over a length of an edge.
  double pace(const graph::Edge& edge, Metres from, Metres to, Paces paces) const {
    return own_pace(edge, from, to, paces) / period_factor(edge, paces);
  }
  static double period_factor(const graph::Edge& edge, Paces paces) {
    return (*paces.speed_factors)[edge.road_class];
  }
  /// Without the factor of the period.
  double own_pace(const graph::Edge& edge, Metres from, Metres to, Paces paces) const {
    return is_uniform(edge, paces) ? typical_pace(edge, road(edge), paces)
                                   : mean_pace(edge, from, to, paces);
  }
  /// The mean over a length of an edge, weighted by time.
  Spread spread(const graph::Edge& edge, Metres from, Metres to, Paces paces) const {
    return is_uniform(edge, paces) ? road(edge).levels[paces.kind].spread
                                   : mean_spread(edge, from, to, paces);
  }
  /// Whether the edge has no pieces, neither typical nor measured.
  bool is_uniform(const graph::Edge& edge, Paces paces) const {
    return road(edge).piece_count == 0 &&
           (paces.measured == nullptr || !paces.measured->headings.find(edge.heading.index()));
  }
  /// Where the next piece starts, or `to` if that is sooner.
  Metres next_change(const graph::Edge& edge, Metres from, Metres to, Paces paces) const;
  /// How far the pace of a length of an edge rests on a fit, or on what is left of a measurement.
  double fitted_share(const graph::Edge& edge, Metres from, Metres to, Paces paces) const;
  const RoadPaces::Road& road(const graph::Edge& edge) const {
    return roads_[has_curves() ? road_of_heading_[edge.heading.index()] : RoadPaces::RoadId(0)];
  }

  /// Nothing if no turn leads from the one to the other.
  Seconds turn_delay(graph::EdgeId from, graph::EdgeId to) const {
    if (turn_delays_.empty()) return Seconds(0);
    for (std::size_t i = graph_.turns.first[from.index()]; i < graph_.turns.first[from.index() + 1];
         ++i) {
      if (graph_.turns.values[i].to == to) return turn_delays_[i].time();
    }
    return Seconds(0);
  }
  /// What setting off and stopping add to a trip. It counts at the end, so that it changes no
  /// route.
  Seconds terminal_delay(graph::EdgeId first, graph::EdgeId last, Metres driven,
                         PathKind kind) const {
    const float both = road(graph_.edges[first]).levels[kind].start_s +
                       road(graph_.edges[last]).levels[kind].end_s;
    return Seconds(both * terminal_share(driven));
  }
  /// The part of that which a moving vehicle still has before it. Whole trips show only the sum of
  /// both ends, and trips under way show that more of it lies at the start. docs/accuracy.md says
  /// how the two shares were chosen.
  Seconds stopping_delay(graph::EdgeId last, PathKind kind) const {
    const RoadPaces::Road& own = road(graph_.edges[last]);
    return Seconds(own.levels[kind].end_s * (own.measured_share > 0 ? 0.7 : 0.5));
  }

 private:
  /// A run of slots in which no curve changes.
  struct Run {
    Seconds end;  // since the start of the week
    std::vector<float> of_curves;
  };

  double typical_pace(const graph::Edge& edge, const RoadPaces::Road& own, Paces paces) const {
    const double pace =
        has_curves() ? own.levels[paces.kind].pace * paces.of_curves[own.curve.index()] : 1;
    const bool limited = !timed_limits_.empty() && paces.time != never &&
                         dataset_.details().has_timed_speed(graph_.edge_of(edge.heading));
    return limited ? under_timed_limit(edge, own, pace, paces.time) : pace;
  }
  double mean_pace(const graph::Edge& edge, Metres from, Metres to, Paces paces) const;
  Spread mean_spread(const graph::Edge& edge, Metres from, Metres to, Paces paces) const;
  /// Calls `visit(from, to, road, measured piece or null)` at least once, while it returns true.
  template <class Visit>
  void for_each_piece(const graph::Edge& edge, Metres from, Metres to, Paces paces,
                      Visit&& visit) const;

  double under_timed_limit(const graph::Edge& edge, const RoadPaces::Road& own, double pace,
                           Instant time) const;

  const graph::Dataset& dataset_;
  const graph::RoadGraph& graph_;
  const Schedule& schedule_;
  TimeZone zone_;
  IdVector<RoadPaces::RoadId, RoadPaces::Road> roads_;
  std::vector<RoadPaces::RoadId> road_of_heading_;
  std::vector<TurnDelay> turn_delays_;
  std::vector<RoadPaces::Piece> pieces_;
  Fading fading_;
  double shared_by_legs_;
  std::vector<Run> runs_;
  /// One rule for each time of day at which a speed limit may change.
  std::vector<graph::TimeRule> timed_limits_;
  double lowest_pace_ = 1;
  LeastPaces slowest_;  // with each curve and class at its slowest instead
  bool tells_paths_apart_ = false;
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

  /// The speeds and the measurements must outlive the use.
  void reset(const RoadSpeeds& speeds, Instant now, PathKind kind,
             const MeasuredLayer* measured = nullptr);
  const RoadSpeeds& speeds() const { return *speeds_; }

  Spell at(Seconds time) { return last_.start <= time && time < last_.end ? last_ : find(time); }
  double pace(const graph::Edge& edge, Metres from, Metres to, Seconds time) {
    return speeds_->pace(edge, from, to, at(time).paces);
  }
  /// When a drive ends that starts at `time`, and would take `usual` at a pace of 1. The speed
  /// changes on the road when the spell does, so a later start never ends earlier.
  Seconds finish(const graph::Edge& edge, Metres from, Metres to, Seconds time, Seconds usual) {
    while (vary_) {
      const Spell spell = at(time);
      const double pace = speeds_->pace(edge, from, to, spell.paces);
      if (time + usual * pace <= spell.end) return time + usual * pace;
      usual -= (spell.end - time) / pace;
      time = spell.end;
    }
    return time + usual;
  }

 private:
  Spell find(Seconds time);

  const RoadSpeeds* speeds_ = nullptr;
  const MeasuredLayer* measured_ = nullptr;
  bool vary_ = false;
  PathKind kind_{};
  Instant now_;
  Spell last_{};
  std::vector<Spell> known_;  // in order
};

}  // namespace edsger::traffic
