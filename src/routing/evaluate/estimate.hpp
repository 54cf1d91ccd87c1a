#pragma once

#include "src/routing/search/cost_rules.hpp"

// The evaluator's cheap answer. A table or an isochrone has too many paths to evaluate each, but
// its paths form a tree, along which the search's expected time and a few moments add up. An
// estimate from those comes with a bound on its error. Where that is over the budget, the path is
// evaluated.

namespace edsger::routing {

/// The error budget: the share by which an estimate may differ from the evaluation of the best
/// route. The figure of a mean may use half of that, and the choice of the route has the rest.
inline constexpr double mean_budget = 0.018;
inline constexpr double quantile_budget = 0.05;

/// Independent delays, each of which may or may not happen.
struct RandomDelays {
  /// One whose mean and mean square both count the trips that do not meet it.
  void add(double chance, double mean, double square) {
    // Most chances are so small that the logarithm's first two terms are enough.
    const double own =
        chance < 0.01 ? chance * (1 + chance / 2) : -std::log1p(-std::min(chance, 0.9999));
    *this += {static_cast<float>(own), static_cast<float>(mean),
              static_cast<float>(std::max(0.0, square - mean * mean))};
  }
  void operator+=(const RandomDelays& other) {
    *this = {hazard + other.hazard, mean_s + other.mean_s, variance_s2 + other.variance_s2};
  }
  /// A share of them.
  RandomDelays operator*(float share) const {
    return {hazard * share, mean_s * share, variance_s2 * share};
  }

  /// The chance of meeting none is exp(-hazard).
  float hazard = 0;
  float mean_s = 0;
  float variance_s2 = 0;
};

/// The queues on a length of a section with a chain, which usually takes some time, and is expected
/// to take `lost` more.
RandomDelays queues_on(const traffic::Model& model, std::size_t global_state, graph::SectionId id,
                       Seconds usual, Seconds lost);

/// What adds up along any roads, whatever came before them.
struct Tally {
  void operator+=(const Tally& other) {
    spread += other.spread;
    queues += other.queues;
    drift_s += other.drift_s;
  }
  /// That of a share of the roads.
  Tally operator*(float share) const { return {spread * share, queues * share, drift_s * share}; }

  /// Weighted by the usual time.
  traffic::MeanSpread spread;
  RandomDelays queues;
  /// By how much the usual time is above that of a table's bounds.
  float drift_s = 0;
};

/// What is kept of a path from the origin, beside its label.
struct Trail {
  using MeetingId = Id<struct MeetingTag>;

  Tally tally;
  /// The last incident on it; invalid if there is none.
  MeetingId met;
  graph::EdgeId first_edge;
  Metres driven;
};

struct PathEstimate {
  Seconds mean;
  /// For the confidence, or else the mean.
  Seconds quantile;
  /// Whether both are within the budget.
  bool stands = true;
  /// What is left of the mean's budget for the choice of the route.
  Seconds spare{0};
  /// The part of the mean that reported incidents add.
  Seconds by_incidents{0};
};

/// Estimates the paths from one origin at a time.
class Estimator {
 public:
  /// The pricing moves the labels. All must outlive the estimator.
  Estimator(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
            Pricing& pricing, std::optional<double> confidence);

  /// Forgets all trails.
  void clear() { meetings_.clear(); }

  /// Notes a drive that EDSGER* expects to take from `entered`, after its turn, until `left`.
  /// Returns what it usually takes then. The caller adds its length to the trail afterwards.
  Seconds note(Trail& trail, const Drive& drive, Seconds entered, Seconds left);

  /// Of a trip that ends with this label. Other rules than EDSGER* need no noted drives.
  PathEstimate estimate(const Trail& trail, const Label& label);

 private:
  /// What the incidents up to one add to the time's law, and to the errors, in seconds.
  struct Summary {
    RandomDelays delays;
    float mean_error = 0;
    float mean_bias = 0;  // the part whose sign is known
    float quantile_error = 0;
  };
  /// The way through one incident so far. Times count from the query's `now`.
  struct Meeting {
    const traffic::Lifetime* lifetime;
    Trail::MeetingId before;
    Tally on_arrival;
    double arrival;
    Metres reached;  // the length of the trail at its end
    float trip = 0;  // the widest of its roads' trip factors
    double usual = 0;
    double if_there = 0;  // the delay; infinite for a closure
    double expected = 0;  // the delay by EDSGER*
    std::optional<Summary> summary;
  };

  void note_incidents(Trail& trail, const Drive& drive, traffic::Spread spread, double entered,
                      double usual, double lost);
  Summary summarize(Trail::MeetingId id);
  Seconds quantile(double mean, traffic::Spread spread, RandomDelays delays, double& error) const;

  const traffic::Model& model_;
  const traffic::IncidentSet& incidents_;
  const traffic::Forecast& forecast_;
  const Query& query_;
  traffic::SpeedTimeline& speeds_;
  std::optional<double> confidence_;
  double normal_;  // the normal quantile of the confidence
  IdVector<Trail::MeetingId, Meeting> meetings_;
  /// The meetings of the drive at hand, and what each would cost alone.
  std::vector<Meeting> open_;
  std::vector<double> shares_;
};

}  // namespace edsger::routing
