#pragma once

#include "edsger/routing/replay.hpp"
#include "preprocess/history/calendar.hpp"

namespace edsger::preprocess {

struct BacktestOptions {
  std::size_t trips = 5000;
  std::uint64_t seed = 1;
  /// Trips start from Monday to Friday, between these hours of the local clock.
  std::size_t first_hour = 6;
  std::size_t last_hour = 19;
  routing::Replayer::Options replay{std::chrono::minutes(18), std::chrono::minutes(40)};
  std::size_t threads = 1;
  Progress progress = no_progress;
};

/// Gives every queue of a profile this speed: the reported ones, and the states of its chains that
/// have a speed in km/h.
traffic::Profile with_queue_speed(traffic::Profile profile, Speed speed);

/// The same profile with free-flow speeds where there is no queue. A history has no speeds, so the
/// truth of its replay has those too.
inline traffic::Profile without_typical_speeds(traffic::Profile profile) {
  profile.typical = nullptr;
  return profile;
}

/// The profile that a history is placed by: the speeds and lengths of this one's kinds of incident,
/// and nothing else.
traffic::Profile blank_profile(const traffic::Profile& profile);

/// Drives random trips through a history that `blank` has placed, and returns them in order of
/// departure. The result does not depend on the number of threads.
std::vector<routing::ReplayedTrip> backtest(const traffic::Model& blank,
                                            const traffic::Model& model, const History& history,
                                            const Calendar& calendar,
                                            const BacktestOptions& options);

}  // namespace edsger::preprocess
