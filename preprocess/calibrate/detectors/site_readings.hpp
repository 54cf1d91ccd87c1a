#pragma once

#include "edsger/traffic/live_state.hpp"
#include "preprocess/calibrate/detectors/speed_history.hpp"
#include "src/traffic/measured/fading.hpp"

// What was known of the sites at a step of a history, and what came after.

namespace edsger::preprocess {

/// What a server would hold of one site.
struct SiteReading {
  bool is_known() const { return !std::isnan(pace); }

  float pace = std::nanf("");
  int age_in_steps = 0;
  traffic::EarlierSpeeds earlier;
};

/// By site. A reading that is `max_age` old is no longer known.
std::vector<SiteReading> readings_at(const SpeedHistory& history, SpeedHistory::Step step,
                                     Seconds max_age);

/// By site, and 0 where the reading or the typical pace is not known.
std::vector<traffic::Deviation> deviations_at(const SpeedHistory& history,
                                              const SpeedHistory::Paces& typical,
                                              SpeedHistory::Step step);

/// The paces with a value for every site, since nearly every long trip passes a silent one. A site
/// keeps its last pace for up to an hour, and then has its median. A missing row stays missing.
SpeedHistory::Paces without_gaps(const SpeedHistory& history);

/// The rows of some paces from one step on.
class PacesFrom {
 public:
  static constexpr int most_steps = 144;  // twelve hours

  PacesFrom(const SpeedHistory::Paces& paces, SpeedHistory::Step first) : rows_(most_steps) {
    for (auto row = paces.lower_bound(first); row != paces.end() && row->first < first + most_steps;
         ++row)
      rows_[static_cast<std::size_t>(row->first - first)] = row->second.data();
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
