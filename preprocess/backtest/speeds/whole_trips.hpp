#pragma once

#include "edsger/base/progress.hpp"
#include "preprocess/backtest/speeds/speed_replay.hpp"
#include "preprocess/calibrate/detectors/trip_draws.hpp"

namespace edsger::preprocess {

/// A trip across the network, on which each method has picked its own way.
struct WholeTrip {
  struct Outcome {
    /// For the way that is planned at the departure.
    Seconds expected;
    Seconds taken;
    /// For a driver who plans again at each junction, if there are new readings.
    Seconds taken_replanning;
  };

  Instant departure;
  /// Of the quickest way at free flow.
  Metres length;
  /// What the fading rule expects Edsger's way to lose to today's traffic.
  Seconds expected_loss;
  /// The time of a driver who knew all readings beforehand.
  Seconds hindsight;
  BySpeedMethod<Outcome> outcomes;
  /// Edsger's, for the way that is planned at the departure.
  Promise promise;
};

struct WholeTripOptions {
  std::size_t trips;
  std::uint64_t seed;
  std::size_t threads;
  Progress progress;
};

/// Drives random trips that leave between 06:00 and 20:00, about as many in each band of length as
/// the network has room for. It leaves out those that run past the history's end or into a gap of
/// it, so there may be fewer than were asked for, or none.
std::vector<WholeTrip> drive_whole_trips(const SpeedReplay& replay,
                                         const WholeTripOptions& options);

}  // namespace edsger::preprocess
