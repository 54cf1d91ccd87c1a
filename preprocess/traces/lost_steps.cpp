#include "preprocess/traces/lost_steps.hpp"

#include <fmt/core.h>

namespace edsger::preprocess {

void LostSteps::add(std::span<const graph::Fix> fixes, Seconds limit) {
  constexpr Metres moved = 100_m;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    const Seconds time = fixes[i].time - fixes[i - 1].time;
    const Metres step = distance(fixes[i - 1].point, fixes[i].point);
    if (step < moved || time > 2 * limit) continue;
    const double fifths = std::ceil(static_cast<double>(kept_.size()) * (time / limit));
    Sum& sum = time > limit ? lost_ : kept_.at(static_cast<std::size_t>(fifths) - 1);
    sum = {sum.steps + 1, sum.time + time, sum.distance + step};
    if (time > limit) limit_ = limit;
  }
}

void LostSteps::judge(const std::string& file, TraceCounts& counts) const {
  constexpr std::size_t fewest_lost = 30;
  constexpr double much_lost = 0.2;  // of the time that is kept
  constexpr double some_kept = 0.05;
  constexpr double slower = 0.9;
  Sum kept;
  for (const Sum& sum : kept_)
    kept = {kept.steps + sum.steps, kept.time + sum.time, kept.distance + sum.distance};
  // A logger that reports by the clock has steps of one length, and its long ones hold stops.
  const bool runs_up_to_the_limit = std::min(kept_[3].time, kept_[4].time) > some_kept * kept.time;
  if (lost_.steps < fewest_lost || !runs_up_to_the_limit || lost_.time < much_lost * kept.time)
    return;
  const Speed of_lost = lost_.distance / lost_.time;
  const Speed of_kept = kept.distance / kept.time;
  if (of_lost > of_kept * slower) return;
  remark(
      counts.doubts, slow_steps_lost, 1,
      fmt::format("{}: gaps of over {:.0f} s are left out, and in those vehicles made {:.0f} km/h "
                  "against {:.0f} in the others. Give more fixes, or only each trip's two ends "
                  "with its id; with no ids, see --stop-time",
                  file, limit_.count(), in_kmh(of_lost), in_kmh(of_kept)));
}

}  // namespace edsger::preprocess
