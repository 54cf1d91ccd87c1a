#include "edsger/graph/surcharge.hpp"

#include <cmath>

namespace edsger::graph {

Surcharge Surcharge::below(const std::function<double(double time)>& falling) {
  constexpr std::size_t steps = 48;  // in each piece; the function is at least its value after each
  const auto value = [&](double time) { return std::min<double>(falling(time), no_way); };
  const auto share = [](std::size_t step) { return static_cast<double>(step) / steps; };
  Surcharge surcharge;
  surcharge.values.back() = static_cast<float>(value(infinity));
  double end = value(knots.back());
  double right = end;
  for (std::size_t knot = knots.size() - 1; knot > 0; --knot) {
    const double start = value(knots[knot - 1]);
    std::array<double, steps> floors{};
    double sag = 0;  // of the function, below the line between its ends
    for (std::size_t i = 0; i < steps; ++i) {
      floors[i] = start > end ? value(std::lerp(knots[knot - 1], knots[knot], share(i + 1))) : end;
      sag = std::max(sag, std::lerp(start, end, share(i)) - floors[i]);
    }
    right = std::clamp(end - sag, 0.0, right);
    double left = start;
    for (std::size_t i = 0; i < steps; ++i) {
      left = std::min(left, right + (floors[i] - right) / (1 - share(i)));
    }
    surcharge.values[knot] = static_cast<float>(std::exchange(right, left));
    end = start;
  }
  surcharge.values[0] = static_cast<float>(right);
  return surcharge;
}

/// Both curves are straight between their knots, so it is enough to be below at the knots of both.
Surcharge Surcharge::with_lead(float wanted) const {
  Surcharge moved{values, wanted};
  if (wanted == lead || values.front() == values.back()) return moved;
  for (std::size_t knot = 0; knot < knots.size(); ++knot) {
    moved.values[knot] = between_knots(Moment(knots[knot] + (wanted - lead)));
  }
  for (std::size_t knot = 0; knot < knots.size(); ++knot) {
    const float time = knots[knot] - (wanted - lead);
    if (time <= 0 || time >= horizon) continue;
    const Moment moment(time);
    const float excess = std::max(0.0F, moved.between_knots(moment) - values[knot]);
    const bool next_is_nearer = moment.share > 0.5F;
    moved.values[moment.before + (next_is_nearer ? 1 : 0)] -=
        excess / (next_is_nearer ? moment.share : 1 - moment.share);
  }
  return moved;
}

}  // namespace edsger::graph
