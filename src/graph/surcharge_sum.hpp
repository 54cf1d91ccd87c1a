#pragma once

#include "edsger/graph/surcharge.hpp"

namespace edsger::graph {

/// A bound for two drives in a row, with the lead of the second. Both leads count from the end of
/// the second. What the second drive loses, the first has ended sooner, and so at a higher value.
Surcharge in_sequence(const Surcharge& first, const Surcharge& second);

/// The least surcharges of drives that would end at these times if they had none. A drive ends
/// where the time, less the surcharge then, reaches that. The lanes are worked out all at once,
/// and those after `latest` are of no interest.
template <std::size_t lanes>
[[gnu::always_inline]] inline std::array<float, lanes> surcharges_from(
    const Surcharge& surcharge, const std::array<float, lanes>& times, float latest) {
  constexpr auto& knots = Surcharge::knots;
  float value = surcharge.values[0];
  std::array<float, lanes> found;
  found.fill(value);
  for (std::size_t knot = 1; knot < knots.size(); ++knot) {
    const float start = surcharge.lead + knots[knot - 1] - value;
    if (start >= latest) break;
    const float fall = std::max(0.0F, value - surcharge.values[knot]);
    const float length = knots[knot] - knots[knot - 1] + fall;
    const float slope = fall / length;
#pragma GCC unroll 1
    for (std::size_t i = 0; i < lanes; ++i)
      found[i] -= slope * std::min(std::max(times[i] - start, 0.0F), length);
    value -= fall;
  }
#pragma GCC unroll 1
  for (std::size_t i = 0; i < lanes; ++i) {
    const float past_horizon = std::max(surcharge.values.back(), Surcharge::horizon - times[i]);
    found[i] = std::max(std::min(found[i], past_horizon), 0.0F);
  }
  return found;
}

}  // namespace edsger::graph
