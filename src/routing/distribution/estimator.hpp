#pragma once

#include "src/routing/distribution/empirical_law.hpp"
#include "src/routing/distribution/route_sampler.hpp"

namespace edsger::routing {

/// Estimates the distribution of a route's duration by Monte Carlo: RouteSampler drives the route
/// in many samples of the traffic, and the distribution is that of their arrival times.
///
/// A first round of 1,024 samples tells how many are needed. Their mean also checks the search's
/// own estimate, which can be off where several incidents lie in a row. docs/reliability.md has the
/// bounds on the error. One object serves one thread.
class Estimator {
 public:
  struct Task {
    const traffic::Model& model;
    const traffic::Snapshot& snapshot;
    const Query& query;
    Pricing& pricing;  // of that query
    const RouteSteps& route;
    /// The route's legs, if they hold EDSGER*'s estimates. They are then corrected too.
    std::span<Leg> legs;
    /// A route whose corrected legs weigh this much is of no use, and gets no distribution.
    Seconds weight_to_beat = forever;
  };

  /// Takes what EDSGER* estimates for the route. Returns that corrected, with the distribution.
  Outlook assess(const Task& task, Outlook estimate);

 private:
  std::uint32_t affordable_samples() const;
  double further_incidents() const;
  double samples_for_the_mean(Seconds error, Seconds stddev, Seconds rare_delay) const;
  std::uint32_t samples_for_the_curve() const;
  Seconds longest_rare_delay(const traffic::Model& model, Instant now) const;
  void find_means(Seconds free_flow, Seconds rare_delay);
  Seconds deviation_of_losses() const;
  bool gather_copies(std::uint32_t wanted);
  void gather_times(std::uint32_t wanted);
  void find_arrivals(Instant now, std::uint32_t wanted, Outlook& outlook);
  void correct(std::span<Leg> legs) const;
  void correct(std::vector<Encounter>& encounters) const;

  CompressedRoute route_;
  RouteSampler sampler_;
  Seconds departure_{0};
  /// Since the departure. These are the means over the samples.
  std::vector<Seconds> leg_starts_;
  std::vector<Seconds> leg_ends_;
  /// How far an estimate may lie from the mean of the samples.
  Seconds slack_{0};
  std::vector<Seconds> times_;  // of arrival, in the samples that make the curve
  EmpiricalLaw law_;
};

}  // namespace edsger::routing
