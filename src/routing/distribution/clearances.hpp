#pragma once

#include <span>
#include <vector>

#include "edsger/traffic/lifetime.hpp"
#include "src/routing/distribution/stratified_sampling.hpp"

namespace edsger::routing {

/// When one reported incident is on the road in each sample, in seconds from now.
class Clearances {
 public:
  void draw(const traffic::Lifetime& lifetime, Instant now, const Lattice& lattice);

  /// Until restore(), each sample's clock runs slower by its factor, from `clock` plus its lag on.
  void rescale(Seconds clock, std::span<const Seconds> lags, std::span<const float> factors);
  void restore();

  Seconds start() const { return start_; }
  /// By sample.
  std::span<const Seconds> gone() const { return gone_; }
  Seconds first_gone() const { return first_gone_; }
  Seconds last_gone() const { return last_gone_; }

 private:
  void find_extremes();

  Seconds start_{0};
  Seconds first_gone_{0};
  Seconds last_gone_{0};
  std::vector<Seconds> room_;  // it never shrinks
  std::span<Seconds> gone_;    // as much of `room_` as there are samples
  std::vector<Seconds> unscaled_;
};

}  // namespace edsger::routing
