#pragma once

#include "src/routing/distribution/compressed_route.hpp"
#include "src/routing/distribution/stratified_sampling.hpp"

namespace edsger::routing {

/// Adds everyday variation to the Monte Carlo samples of a route.
///
/// The samples are driven without it, and at the end of each *phase* the driving time of each is
/// multiplied by one lognormal factor. A route with no incident is one phase. Another begins where
/// it matters just when a vehicle comes, as at a closure or a stop. The phases share the trip
/// factor. Each has a local factor of its own, which is correlated with the one before.
class VariationSampler {
 public:
  /// The time of a sample is the clock plus its lag.
  struct Times {
    Seconds clock;
    std::span<Seconds> lags;
  };

  /// How many dimensions of the lattice it takes.
  static std::size_t dimensions(const CompressedRoute& route) {
    return route.phase_count() > 1 ? route.phase_count() + 1 : route.phase_count();
  }

  /// Begins the route's first phase. It takes the dimension `trip_dimension`, and any more from
  /// `further_dimension` on. The route must outlive the use.
  void start(const CompressedRoute& route, Times times, std::size_t trip_dimension,
             std::size_t further_dimension);
  /// `first` is one of the route's blocks.
  void begin_phase(const CompressedRoute::Block& first, Times times);
  /// Each sample's factor in the phase at hand, as it is if the phase's incidents stay.
  std::span<const float> foreseen_factors();
  /// Both are called round the driving of a block that may be closed, since a wait does not vary.
  void before_closure(Times times);
  void after_closure(const CompressedRoute::Block& block, Times times);
  /// Adds the variation of the phase at hand to the lags.
  void vary(Times times) const;
  /// For a route of one phase: each sample's normal moves on by that share of all strata.
  void shift_normals(double share);
  /// For a route of one phase: the standard deviation that it gives a drive.
  Seconds deviation(Seconds drive) const {
    return drive * std::sqrt(traffic::log_variance(usual_.mean(), drive));
  }
  /// Does what vary() does for good. The lags may then be moved at will, until the next phase is
  /// begun.
  void end_phase(Times times);

 private:
  void add_to_phase(const CompressedRoute::Block& block);
  void draw_local();

  const CompressedRoute* route_ = nullptr;
  std::size_t trip_dimension_ = 0;
  std::vector<float> trip_normals_;
  /// Of the last phase that had any driving, and its length.
  std::vector<float> local_normals_;
  Seconds local_length_{0};
  std::optional<std::size_t> local_dimension_;  // empty if the route is one phase

  // Of the phase at hand.
  traffic::MeanSpread usual_;
  /// Of the roads on which a sample may lose time to queues, weighted by that time.
  traffic::MeanSpread delayed_;
  /// By sample: what its time would be if it had only waited since the phase began.
  std::vector<Seconds> idle_;
  Seconds waits_{0};  // that all samples have, beside those
  std::vector<float> factors_;
};

}  // namespace edsger::routing
