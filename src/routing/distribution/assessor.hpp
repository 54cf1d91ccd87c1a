#pragma once

#include "src/routing/distribution/convoy.hpp"

namespace edsger::routing {

/// Works out the law of a route's duration, and corrects the search's estimate of its mean where
/// that is off. docs/reliability.md has the method and its bounds. One object serves one thread.
class Assessor {
 public:
  /// Corrects the mean. `outlook` holds what EDSGER* estimates for the legs, and the forecast is
  /// the query's.
  void assess(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
              traffic::Forecast& forecast, std::span<const Leg> legs, Outlook& outlook);
  /// Adds the distribution to the outlook that was last assessed, and corrects its encounters.
  void complete(Outlook& outlook);

  /// Corrects the legs that were last assessed in the same way, if they hold EDSGER*'s estimates.
  void correct(std::span<Leg> legs) const;

 private:
  std::uint32_t affordable_futures() const;
  double further_incidents() const;
  double futures_for_the_mean(Seconds error, Seconds stddev, Seconds rare_delay) const;
  std::uint32_t futures_for_the_curve() const;
  Seconds longest_rare_delay(const traffic::Model& model, Instant now) const;
  void find_means(Seconds free_flow, Seconds rare_delay);
  void gather_times(std::uint32_t wanted);
  TravelTime travel_time(std::uint32_t wanted);
  void correct(std::vector<Encounter>& encounters) const;

  Course course_;
  Convoy convoy_;
  Seconds departure_{0};
  /// How many futures the distribution needs. Empty if nothing is random.
  std::optional<std::uint32_t> for_the_curve_;
  /// Since the departure. Empty if the estimates stand.
  std::vector<Seconds> leg_ends_;
  /// How far an estimate may lie from the mean of the futures.
  Seconds slack_{0};
  std::vector<Seconds> times_;  // of arrival, in the futures that make the curve
  std::vector<float> delays_;
  std::vector<float> spare_;
};

}  // namespace edsger::routing
