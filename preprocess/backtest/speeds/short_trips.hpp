#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/base/progress.hpp"
#include "preprocess/backtest/speeds/speed_replay.hpp"

namespace edsger::preprocess {

/// Drives trips of about 15 km along given roads through measured speeds, and scores what was
/// forecast for them from the measurements of that moment, or of 30 or 60 minutes before.
class ShortTripBacktest {
 public:
  /// Throws Error if no trip can be driven.
  explicit ShortTripBacktest(const SpeedReplay& replay, const Progress& progress = no_progress);

  std::string table() const;
  /// Writes the keys `trips` and `departures`.
  void write(JsonWriter& json) const;
  /// A row for each trip.
  std::string csv() const;

 private:
  struct Trip {
    Instant measured;
    int departs_in_steps;
    Metres length;
    BySpeedMethod<Seconds> means;
    Promise promise;
  };
  struct Score;

  Score score(int departs_in_steps) const;

  std::vector<Trip> trips_;
};

}  // namespace edsger::preprocess
