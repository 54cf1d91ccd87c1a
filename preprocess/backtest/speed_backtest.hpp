#pragma once

#include "edsger/base/progress.hpp"
#include "edsger/traffic/model.hpp"
#include "preprocess/calibrate/detectors/site_trips.hpp"

namespace edsger::preprocess {

/// Drives trips through measured speeds, and scores what was forecast for them from the
/// measurements of that moment, or of 30 or 60 minutes before.
class SpeedBacktest {
 public:
  /// Throws Error if no trip can be driven.
  SpeedBacktest(const traffic::Model& model, const SpeedHistory& history,
                const Progress& progress = no_progress);

  std::string table() const;
  std::string json() const;
  /// A row for each trip.
  std::string csv() const;

  /// The rivals use the profile's typical speeds. The last is the router.
  static constexpr auto methods =
      std::to_array<std::string_view>({"live", "typical", "fading", "edsger-star"});
  static constexpr std::array percentiles{80, 90, 95};

  struct Trip {
    Instant measured;
    int departs_in_steps;
    Metres length;
    Seconds taken;
    std::array<Seconds, methods.size()> means;
    std::array<Seconds, percentiles.size()> promised;
  };
  struct Score {
    std::size_t trips = 0;
    std::array<double, methods.size()> rmse_s{};
    std::array<double, percentiles.size()> coverage{};
  };

  Score score(int departs_in_steps) const;

 private:
  std::vector<Trip> trips_;
};

}  // namespace edsger::preprocess
