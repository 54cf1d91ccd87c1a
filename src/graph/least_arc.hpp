#pragma once

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

/// Lowers `best` to the least `charged(i, plain(i))` of `count` arcs, and calls `take(i)` for each
/// that does. A charge is costly to look up and never lowers a weight, so it starts with the arc
/// that is best without.
template <class Plain, class Charged, class Take>
[[gnu::always_inline]] inline void lower_to_least(Weight& best, std::size_t count, Plain plain,
                                                  Charged charged, Take take) {
  const auto offer = [&](std::size_t i) {
    if (plain(i) >= best) return;
    const Weight weight = charged(i, plain(i));
    if (weight >= best) return;
    best = weight;
    take(i);
  };
  std::uint64_t least = UINT64_MAX;  // a weight and then its position, so that nothing branches
  for (std::size_t i = 0; i < count; ++i)
    least = std::min(least, std::uint64_t{plain(i)} << 32 | i);
  if (least >> 32 >= best) return;
  offer(least & UINT32_MAX);
  if (best == least >> 32) return;
  for (std::size_t i = 0; i < count; ++i) offer(i);
}

}  // namespace edsger::graph
