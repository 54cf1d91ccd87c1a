#pragma once

#include <vector>

#include "src/routing/distribution/crossing.hpp"

namespace edsger::routing {

/// Drives a course in every future, step by step. Times are seconds from now.
///
/// In most futures a step is *steady*: its sections are clear, the global state does not change,
/// and incidents only clear. With no incident that costs nothing for each future, and with some it
/// is a short formula. Only the other futures are followed event by event, so the work grows with
/// the chance of a disruption.
class Convoy {
 public:
  /// The forecast is of the same model and conditions. All must outlive the use.
  void reset(const traffic::Model& model, const traffic::Conditions& conditions,
             traffic::Forecast& forecast, const Course& course, Instant now);
  /// The number of futures is a power of two, and at least 256.
  void drive(Seconds departure, std::uint32_t futures);

  // What the last drive gave.
  std::uint32_t futures() const { return static_cast<std::uint32_t>(lags_.size()); }
  Seconds time(Future future) const { return clock_ + lags_[future]; }
  std::span<const Seconds> mean_leg_ends() const { return leg_ends_; }
  /// By future: about what steps took over their steady time in the present global state.
  std::span<const Seconds> losses() const { return losses_; }
  /// The share of the futures whose time rests on more than clearances and one global change.
  double disturbed_share() const;
  /// Both by the course's incidents.
  std::span<const double> chances_on_arrival() const { return chances_; }
  Seconds mean_delay(std::size_t incident) const { return delays_[incident] / futures(); }

 private:
  /// The step that is being driven, as it is while it is steady.
  struct Steady {
    /// With no incident, by global state.
    std::array<Seconds, traffic::max_joint_states> crossings;
    Seconds crossing;  // in the present global state
    Seconds fastest;   // of those that are no standstill
    Seconds slowest;
    Seconds until;
    /// Those that may slow it, slowest first.
    std::vector<Course::Limit> limits;
    /// For how long after its entry a future's sections are watched. No steady crossing is longer.
    Seconds reach;

    Seconds slowed() const { return limits.empty() ? Seconds(0) : limits.front().crossing; }
  };

  void drive_step(const Course::Step& step);
  void find_steady(const Course::Step& step);
  template <class Gone>
  Seconds steady_exit(Seconds entry, Seconds usual, Gone gone) const;
  void watch(graph::SectionId section, std::uint32_t bit);
  Seconds known_until(Future future) const {
    return min_time(steady_.until, time(future) + steady_.reach);
  }
  void settle_leavers();
  void settle(Future future);
  void pass_incidents();
  Background::GlobalTracks global_of(Future future) const;
  double chance_of_meeting(const Clearances& incident) const;

  const traffic::Model* model_ = nullptr;
  const Course* course_ = nullptr;
  traffic::Timeline* timeline_ = nullptr;
  Instant now_;
  std::size_t global_now_ = 0;
  Background background_;
  StepCrossing crossing_;
  std::vector<Clearances> clearances_;  // by incident; any more are kept for their memory

  Seconds clock_{0};
  Seconds earliest_{0};  // bounds on the times of all futures
  Seconds latest_{0};
  Steady steady_{};
  std::vector<Future> threatened_;                   // those with a threat
  std::vector<std::pair<Future, Seconds>> settled_;  // with their lags after the step
  // By future.
  std::vector<Seconds> lags_;  // behind the clock
  std::vector<double> left_;   // of the step, between two incidents
  std::vector<StepCrossing::Threats> threats_;
  std::vector<Seconds> losses_;
  std::vector<std::uint8_t> met_disruption_;
  std::vector<Background::GlobalTracks> globals_;  // as far as they may have left the present state
  std::vector<Seconds> usual_;  // the steady crossings of those, if the step has a section

  std::vector<Seconds> leg_ends_;
  std::vector<double> chances_;
  std::vector<Seconds> delays_;  // of all futures together
};

}  // namespace edsger::routing
