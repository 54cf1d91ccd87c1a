#pragma once

#include <atomic>

#include "src/routing/journey/journey.hpp"

namespace edsger::plugin::journeys {

/// What one server has done for journeys since it started. Any thread may use it.
struct Tally {
  using Count = std::atomic<std::int64_t>;

  /// Also scores an arrival against its promise.
  void count(const routing::JourneyEvent& event) {
    ++events.at(static_cast<std::size_t>(event.type));
    if (!event.promise) return;
    const Seconds taken = event.time - event.promise->start;
    ++legs;
    taken_s += taken.count();
    error_s += std::chrono::abs(taken - event.promise->percentiles.front()).count();
    for (std::size_t i = 0; i < legs_within.size(); ++i)
      legs_within[i] += taken <= event.promise->percentiles[i] ? 1 : 0;
  }

  Count fixes_applied = 0;
  Count fixes_skipped = 0;
  /// Of journeys: priced again, searched for a better route, and given a corridor.
  Count pricings = 0;
  Count searches = 0;
  Count corridors = 0;
  std::array<Count, routing::journey_event_names.size()> events{};
  /// At this moment.
  Count listeners = 0;

  /// The finished legs that had a promise, and those that kept each of its percentiles.
  Count legs = 0;
  std::array<Count, routing::Promise::levels.size()> legs_within{};
  /// Their sums: of the time, and of how far p50 was off.
  std::atomic<double> taken_s = 0;
  std::atomic<double> error_s = 0;
};

}  // namespace edsger::plugin::journeys
