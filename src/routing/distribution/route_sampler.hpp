#pragma once

#include <functional>
#include <vector>

#include "src/routing/distribution/block_simulator.hpp"
#include "src/routing/distribution/variation_sampler.hpp"

namespace edsger::routing {

/// Drives a route in every Monte Carlo sample at once, block by block. Times are seconds from now.
///
/// A sample's time is one common clock plus its own lag. In most samples a block is *steady*: its
/// sections are clear, the global state does not change, and incidents can only clear. With no
/// incident, a steady block moves the clock and touches no sample. With incidents it is a short
/// formula, which runs on the processor's vectors. Only the other samples go to BlockSimulator, so
/// the work grows with the chance of a disruption.
class RouteSampler {
 public:
  /// The pricing is of the same model and conditions. All must outlive the use.
  void reset(const traffic::Model& model, const traffic::Conditions& conditions, Pricing& pricing,
             const CompressedRoute& route, Instant now);
  /// Is told the time of each sample at the end of a leg, if the route has stops.
  using OnArrival = std::function<void(std::size_t leg, std::span<const Seconds> times)>;
  /// The number of samples is a power of two, and at least 256.
  void drive(Seconds departure, std::uint32_t samples, const OnArrival& on_arrival = {});

  // What the last drive gave.
  std::uint32_t samples() const { return static_cast<std::uint32_t>(lags_.size()); }
  /// The everyday variation of the last phase is left out if it does not move the mean.
  Seconds time(Sample sample) const { return clock_ + lags_[sample]; }
  /// Appends the time of each sample, with all its variation.
  void append_arrivals(std::vector<Seconds>& times) const;
  /// For a route of one phase: does so several times, with evenly spread factors for each sample.
  void append_arrivals(std::vector<Seconds>& times, std::uint32_t copies);
  const VariationSampler& variation() const { return variation_; }
  /// Both by leg. A leg starts when the stay at its stop is over.
  std::span<const Seconds> mean_leg_starts() const { return leg_starts_; }
  std::span<const Seconds> mean_leg_ends() const { return leg_ends_; }
  /// By sample: about what blocks took over their steady time in the present global state.
  std::span<const Seconds> losses() const { return losses_; }
  /// The share of the samples whose time rests on more than clearances and one global change.
  double disturbed_share() const;
  /// Both by the route's incidents.
  std::span<const double> chances_on_arrival() const { return chances_; }
  Seconds mean_delay(std::size_t incident) const { return delays_[incident] / samples(); }

 private:
  /// The block that is being driven, as it is while it is steady.
  struct Steady {
    /// With no incident, by global state.
    std::array<Seconds, traffic::max_joint_states> crossings;
    Seconds crossing;  // in the present global state
    Seconds fastest;   // of those that are no standstill
    Seconds slowest;
    Seconds until;
    /// Those that may slow it, slowest first.
    std::vector<CompressedRoute::Limit> limits;
    /// For how long after its entry a sample's sections are watched. No steady crossing is longer.
    Seconds reach;

    Seconds slowed() const { return limits.empty() ? Seconds(0) : limits.front().crossing; }
  };

  void rescale(std::size_t incident);
  void end_phase();
  void start_leg(const CompressedRoute::Block& first);
  void end_leg(const CompressedRoute::Block& last, const OnArrival& on_arrival);
  Seconds mean_time() const;
  void find_extremes();
  void drive_block(const CompressedRoute::Block& block);
  double find_pace(const CompressedRoute::Block& block);
  void shift_by_own_paces(double mean_pace);
  void find_steady(const CompressedRoute::Block& block, double pace);
  template <class Gone>
  Seconds steady_exit(Seconds entry, Seconds usual, Gone gone) const;
  void watch(graph::SectionId section, std::uint32_t bit);
  Seconds known_until(Sample sample) const {
    return min_time(steady_.until, time(sample) + steady_.reach);
  }
  void drive_leavers();
  void simulate(Sample sample);
  void pass_incidents();
  ChainSampler::GlobalTracks global_of(Sample sample) const;
  double chance_of_meeting(const Clearances& incident) const;

  const traffic::Model* model_ = nullptr;
  const CompressedRoute* route_ = nullptr;
  traffic::Timeline* timeline_ = nullptr;
  traffic::SpeedTimeline* speeds_ = nullptr;
  Instant now_;
  std::size_t global_now_ = 0;
  ChainSampler chains_;
  BlockSimulator simulator_;
  VariationSampler variation_;
  std::vector<Clearances> clearances_;  // by incident; any more are kept for their memory
  std::vector<std::size_t> rescaled_;   // the incidents that are, in the phase at hand

  Seconds clock_{0};
  Seconds earliest_{0};  // bounds on the times of all samples
  Seconds latest_{0};
  Steady steady_{};
  std::vector<Sample> watched_;                        // those with a section on their watchlist
  std::vector<std::pair<Sample, Seconds>> simulated_;  // with their lags after the block
  // By sample.
  std::vector<Seconds> lags_;  // behind the clock
  std::vector<double> left_;   // of the block, between two incidents
  std::vector<BlockSimulator::Watchlist> watchlists_;
  std::vector<double> paces_;  // of the block; empty if all samples have the same
  std::vector<Seconds> losses_;
  std::vector<std::uint8_t> met_disruption_;
  std::vector<ChainSampler::GlobalTracks>
      globals_;                 // as far as they may have left the present state
  std::vector<Seconds> usual_;  // the steady crossings of those, if the block has a section

  std::vector<Seconds> leg_starts_;
  std::vector<Seconds> leg_ends_;
  std::vector<double> chances_;
  std::vector<Seconds> delays_;  // of all samples together
};

}  // namespace edsger::routing
