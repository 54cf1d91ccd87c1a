#pragma once

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

struct Least {
  Weight weight;
  std::size_t position;
};

/// The least of `weight_of(0)` to `weight_of(count - 1)`, with no branch to mispredict. It is above
/// no_way if there are none.
template <class WeightOf>
Least least_of(std::size_t count, WeightOf weight_of) {
  std::uint64_t least = UINT64_MAX;
  for (std::size_t i = 0; i < count; ++i) {
    least = std::min(least, std::uint64_t{weight_of(i)} << 32 | i);
  }
  return {static_cast<Weight>(least >> 32), least & UINT32_MAX};
}

}  // namespace edsger::graph
