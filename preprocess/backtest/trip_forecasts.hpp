#pragma once

#include "edsger/routing/route.hpp"
#include "preprocess/traces/matched_trips.hpp"
#include "preprocess/traces/recency.hpp"
#include "src/traffic/pace/road_speeds.hpp"

// What the router says of trips that were really driven. It knows no incidents.

namespace edsger::preprocess {

/// The percentiles that every route reports.
inline constexpr std::array<int, 4> scored_percentiles{50, 80, 90, 95};
using Percentiles = std::array<Seconds, scored_percentiles.size()>;

struct TripForecast {
  Instant departure;
  Seconds taken{0};
  Seconds free_flow{0};
  Seconds mean{0};
  /// The part of the mean that is for setting off and stopping.
  Seconds terminal{0};
  Percentiles percentiles{};
};

/// Whether a trip went straight to its end, so that its time can be held against a plan. It is
/// plain, or else longer than a plain trip may be and as direct.
bool is_direct(const MatchedTrip& trip);

/// Plans each trip from its first fix to its last, on several threads, and calls `visit(index,
/// route)` on one at a time and in a fixed order. A trip that has no route, or an end far from any
/// road, is left out.
void plan_trips(const traffic::Model& model, std::span<const TripSummary> trips, bool assessed,
                std::size_t threads,
                const std::function<void(std::size_t index, const routing::Route&)>& visit,
                const Progress& progress = no_progress);

/// For planned trips as /route answers, and for known paths as /evaluate does.
std::vector<TripForecast> forecast_trips(const traffic::Model& model,
                                         std::span<const MatchedTrip> trips, traffic::PathKind kind,
                                         std::size_t threads);

/// The loss that a percentile minimizes, given by how much the truth lay above it.
inline double pinball_loss(double excess, int percentile) {
  return excess * (percentile / 100.0 - (excess < 0 ? 1 : 0));
}

struct ForecastScore {
  explicit ForecastScore(std::span<const TripForecast> forecasts, const Recency& recency = {});

  std::size_t trips = 0;
  /// The means of the absolute error of p50: in seconds, and as a share of the time taken.
  double error_s = 0;
  double error_share = 0;
  /// The mean over the percentiles.
  double pinball_s = 0;
  /// The share of the trips that arrived within each percentile.
  std::array<double, scored_percentiles.size()> coverage{};
};

}  // namespace edsger::preprocess
