#pragma once

#include "src/routing/evaluate/propagation.hpp"

namespace edsger::routing {

/// Throws Error unless a query has no stops, or one for each waypoint.
void check_stops(const Query& query, std::size_t waypoints);

/// That of a search's figures. Where the profile has the same for both, it is the search's own.
traffic::PathKind path_of(const traffic::Model& model, const Query& query);

/// Turns a path, with its stops, into the laws of its arrivals. Every service asks this, so that
/// the same roads get the same figures. estimate.hpp has a cheaper answer. It serves one thread.
class Evaluator {
 public:
  /// Who asks, and in what traffic.
  struct Task {
    const traffic::Model& model;
    const traffic::Snapshot& snapshot;
    const Query& query;
    traffic::PathKind path;
    bool may_sample = true;  // if not, the grid's answer stands however dense the queues are
    UnderWay under_way;
  };

  /// What the model expects of some legs, whichever algorithm chose them.
  Outlook evaluate(const Task& task, std::span<const Leg> legs);
  /// The same, and it gives the legs their durations and stays by the query's algorithm. They come
  /// with those of a search, which prices every path as a planned one.
  Outlook assess(const Task& task, std::span<Leg> legs);

  /// As Router::time_drives.
  std::vector<Seconds> time_drives(const Task& task, std::span<const Leg> legs);

 private:
  /// When a leg ends since the departure, and the stay before it.
  struct LegTimes {
    Seconds end;
    Seconds stay;
  };

  void prepare(const Task& task, std::span<const Leg> legs);
  Outlook evaluate_with_expected_waits(const Task& task, std::span<const Leg> legs);
  /// Drives the steps by a cost rule, with the query's stops. Appends each drive's time to `times`.
  template <class Rule>
  void walk(const Query& query, Rule rule, std::vector<Seconds>* times = nullptr);

  Pricing pricing_;
  RouteSteps steps_;
  Course course_;
  Propagation propagation_;
  std::vector<LegTimes> legs_;  // of the last walk or evaluation
};

}  // namespace edsger::routing
