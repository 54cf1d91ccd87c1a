#include "edsger/graph/surcharge.hpp"

#include <cmath>

#include "src/graph/surcharge_sum.hpp"

namespace edsger::graph {
namespace {

using Times = std::array<float, Surcharge::knots.size()>;

/// A bound below a surcharge on another clock, whose knots fall on these rising times of its own.
/// Both curves are straight between their knots, so it is enough to be below at the knots of both.
Surcharge resample(const Surcharge& own, const Times& times, float lead) {
  Surcharge moved{own.values, lead};
  if (own.values.front() == own.values.back()) return moved;
  for (std::size_t i = 0; i < times.size(); ++i)
    moved.values[i] = own.between_knots(Surcharge::Moment(times[i]));
  for (std::size_t knot = 0, next = 1; knot < times.size(); ++knot) {
    const float time = Surcharge::knots[knot];
    if (time <= times.front() || time >= times.back()) continue;
    while (times[next] < time) ++next;
    const float share = (time - times[next - 1]) / (times[next] - times[next - 1]);
    float& before = moved.values[next - 1];
    float& after = moved.values[next];
    const float excess = std::max(0.0F, before + share * (after - before) - own.values[knot]);
    (share > 0.5F ? after : before) -= excess / std::max(share, 1 - share);
  }
  return moved;
}

}  // namespace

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

Surcharge Surcharge::with_lead(float wanted) const {
  if (wanted == lead) return *this;
  Times times = knots;
  for (float& time : times) time += wanted - lead;
  return resample(*this, times, wanted);
}

Surcharge in_sequence(const Surcharge& first, const Surcharge& second) {
  Surcharge sum = first;
  if (second.lead != first.lead || second.values.front() != 0 || second.values.back() != 0) {
    Times times = Surcharge::knots;
    for (std::size_t i = 0; i < times.size(); ++i) {
      times[i] += second.lead - first.lead - second.values[i];
      if (i > 0) times[i] = std::max(times[i], times[i - 1]);
    }
    sum = resample(first, times, second.lead);
  }
  for (std::size_t i = 0; i < sum.values.size(); ++i) sum.values[i] += second.values[i];
  return sum;
}

}  // namespace edsger::graph
