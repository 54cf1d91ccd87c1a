#pragma once

#include "src/routing/evaluate/stage_times.hpp"

namespace edsger::routing {

/// Carries a grid of arrival times along a course, stage by stage. The work is linear in the route,
/// and nothing is drawn at random. docs/reliability.md has the method. It serves one thread.
class Propagation {
 public:
  /// Gives an outlook its encounters and arrivals; with no stops, only the last has a law. Returns
  /// false if queues are too dense to be taken as independent. The pricing is that of the query.
  bool run(const traffic::Model& model, const traffic::Conditions& conditions, const Query& query,
           Pricing& pricing, const Course& course, Outlook& outlook);

 private:
  void stay(const Stop& stop);
  void meet_queues(const Course::Stage& stage);
  void add_delays(double ahead, double hidden, Blur blur);
  void drive(const Course::Stage& stage, std::span<Encounter> encounters);
  void drive_open_road(Cell cell);
  void change_regime(Cell cell, const StageTimes::Spell* driven = nullptr, double exposed = 1);
  Arrival arrive(const Stop* stop, bool with_law);

  const Course* course_ = nullptr;
  traffic::SpeedTimeline* speeds_ = nullptr;
  Instant now_;
  double departure_ = 0;
  ArrivalGrid grid_;
  QueueDelays queues_;
  StageTimes times_;
  std::size_t next_passage_ = 0;
  /// By regime: the delays that are small enough to be added as cumulants.
  std::vector<Cumulants> small_delays_;
};

}  // namespace edsger::routing
