#include "src/graph/match/model.hpp"

namespace edsger::graph {

double passing_over_cost(std::span<const Observation> observations,
                         std::span<const std::size_t> step, const PathCosts& costs, bool timed) {
  constexpr Speed slowest = 15_kmh;  // as on a service road; a vehicle that seems slower has stood
  if (step.size() <= 2) return 0;
  const auto length = [&](std::size_t from, std::size_t to) {
    return distance(observations[from].point, observations[to].point);
  };
  const auto time = [&](std::size_t from, std::size_t to) {
    return observations[to].arrival - observations[from].departure;
  };
  const Metres direct = length(step.front(), step.back());
  Metres cut_off = 0_m - direct;
  for (std::size_t i = 1; i < step.size(); ++i) cut_off += length(step[i - 1], step[i]);

  Seconds driving = cut_off / slowest;
  if (timed) {
    // The direct way takes its time at the speed that the vehicle had just before or after. It may
    // well take half as long again with no detour at all.
    constexpr double leeway = 1.5;
    Speed speed = slowest;
    for (const std::size_t to : {step.front(), step.back() + 1}) {
      if (to > 0 && to < observations.size() && time(to - 1, to) > Seconds(0))
        speed = std::max(speed, length(to - 1, to) / time(to - 1, to));
    }
    driving = std::min(driving, time(step.front(), step.back()) - leeway * (direct / speed));
  }
  return static_cast<double>(step.size() - 2) * outlier_cost +
         (driving > Seconds(0) ? costs.of(driving, cut_off) : 0);
}

}  // namespace edsger::graph
