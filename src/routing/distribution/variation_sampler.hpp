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

  /// It takes the dimension `trip_dimension`, and any more from `further_dimension` on.
  void start(const CompressedRoute& route, Times times, std::size_t trip_dimension,
             std::size_t further_dimension);
  /// Both are called for each block, round the driving of it. The first returns whether it moved
  /// the lags.
  bool before(const CompressedRoute::Block& block, Times times);
  void after(const CompressedRoute& route, const CompressedRoute::Block& block, Times times);
  /// Adds the variation of the phase at hand to the lags.
  void vary(Times times) const;
  /// Does that for good. The lags may then be moved at will, until the next phase is begun.
  void end_phase(Times times);
  void begin_phase(Times times);

 private:
  /// Fills `local` with the normal variates of the local factor of the phase at hand.
  void draw_local(std::vector<float>& local) const;

  std::vector<float> trip_normals_;
  /// Of the last phase that had any driving, and its length.
  std::vector<float> local_before_;
  Seconds length_before_{0};
  std::optional<std::size_t> local_dimension_;  // empty if the route is one phase
  traffic::MeanSpread usual_;
  /// Of the roads on which a sample may lose time to queues.
  traffic::MeanSpread delayed_;
  /// By sample: what its time would be if it had only waited since the phase began.
  std::vector<Seconds> idle_;
  Seconds waits_{0};  // that all samples have, beside those
};

}  // namespace edsger::routing
