#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "edsger/markov/chain.hpp"

namespace edsger::markov {

/// exp(Q t) of a small chain for any t, by linear interpolation between times that are about a
/// tenth apart. For rates up to 1/30 and durations of up to four phases it is good to 0.003.
class TransientTable {
 public:
  /// A time, as the two rows of the table that it lies between. It fits every table.
  struct Moment {
    /// Times beyond 2^23 count as that.
    explicit Moment(double time);

    std::uint32_t knot;
    float share;  // of the way to the next knot
  };

  explicit TransientTable(const Chain& chain);

  /// Adds `weight` times the law at `moment`, given a start in `state`, to `law`.
  void add_law(std::size_t state, Moment moment, float weight, float* law) const {
    add_law(size_, state, moment, weight, law);
  }
  /// The same for a caller that knows the chain's size. That is quicker if it is a constant.
  void add_law(std::size_t size, std::size_t state, Moment moment, float weight, float* law) const {
    const float* before = &laws_[(state * knots + moment.knot) * size];
    const float* after = before + size;
    const float late = weight * moment.share;
    const float early = weight - late;
    for (std::size_t i = 0; i < size; ++i) law[i] += early * before[i] + late * after[i];
  }

 private:
  // The knots are the floats with three bits of mantissa, less `shift`: so the bits of a time give
  // its knot with no logarithm.
  static constexpr float shift = 8;
  static constexpr std::uint32_t first_bits = std::bit_cast<std::uint32_t>(shift);
  static constexpr std::uint32_t bits_per_knot = 1U << 20;
  static constexpr std::size_t knots = 20 * 8 + 2;

  std::size_t size_;
  std::vector<float> laws_;  // [start][knot][state]
};

inline TransientTable::Moment::Moment(double time) {
  constexpr double last = 0x1p23 - shift;
  const float shifted = static_cast<float>(time < last ? time : last) + shift;
  const std::uint32_t bits = std::bit_cast<std::uint32_t>(shifted) - first_bits;
  knot = bits / bits_per_knot;
  share = static_cast<float>(bits % bits_per_knot) / bits_per_knot;
}

}  // namespace edsger::markov
