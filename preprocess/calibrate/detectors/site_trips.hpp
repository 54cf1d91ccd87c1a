#pragma once

#include "edsger/traffic/schedule.hpp"
#include "preprocess/calibrate/detectors/speed_history.hpp"

namespace edsger::preprocess {

/// How long after the measurements the scored trips leave, in steps: now, and in 30 and 60 minutes.
inline constexpr std::array<int, 3> departure_steps{0, 6, 12};

/// A trip along one carriageway, from one site to another, on which every metre is measured.
struct SiteTrip {
  struct Part {
    std::size_t site;
    Seconds free_flow;
  };

  /// What it takes if `pace_at(site, steps since the departure)` gives the paces. Not a number if
  /// any of those is not.
  template <class PaceAt>
  Seconds drive(PaceAt&& pace_at) const {
    return drive(pace_at, [](std::size_t, int, Seconds) {});
  }
  /// Also calls `visit(site, step, time)` for each time that it spends at one pace.
  template <class PaceAt, class Visit>
  Seconds drive(PaceAt&& pace_at, Visit&& visit) const {
    Seconds time(0);
    int step = 0;
    for (auto [site, left] : parts) {
      for (;; ++step) {
        const double pace = pace_at(site, step);
        if (std::isnan(pace)) return Seconds(pace);
        const Seconds spent = std::min(left * pace, (step + 1) * traffic::Fading::step - time);
        visit(site, step, spent);
        time += spent;
        if (spent == left * pace) break;
        left -= spent / pace;
      }
    }
    return time;
  }

  std::vector<Part> parts;
  std::vector<graph::Stretch> road;
};

/// Trips of about 15 km, or as long as the rows of sites allow. There are at most a hundred.
std::vector<SiteTrip> site_trips(const SpeedHistory& history);

/// The steps of the history on which forecasts are scored: every `stride` steps from 06:00 to
/// 20:00, which is when most people drive.
std::vector<SpeedHistory::Step> scored_steps(const SpeedHistory& history,
                                             const traffic::Schedule& schedule, int stride);

/// The rows of some paces from one step on.
class PacesFrom {
 public:
  PacesFrom(const SpeedHistory::Paces& paces, SpeedHistory::Step first) {
    constexpr int most_steps = 72;  // six hours
    for (int step = 0; step < most_steps; ++step) {
      const auto row = paces.find(first + step);
      rows_.push_back(row != paces.end() ? row->second.data() : nullptr);
    }
  }

  /// Not a number if it is not known.
  float operator()(std::size_t site, int step) const {
    const auto row = static_cast<std::size_t>(step);
    return row < rows_.size() && rows_[row] != nullptr ? rows_[row][site] : std::nanf("");
  }

 private:
  std::vector<const float*> rows_;
};

}  // namespace edsger::preprocess
