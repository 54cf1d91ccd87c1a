#pragma once

#include <string_view>

#include "edsger/traffic/scenario/scenario.hpp"

namespace edsger::scenario {

struct StateHash {
  std::size_t operator()(const State& state) const {
    const std::string_view bytes(reinterpret_cast<const char*>(state.arcs.data()),
                                 state.arcs.size() * sizeof(Level));
    return std::hash<std::string_view>()(bytes) + state.global * 0x9E3779B1UL;
  }
};

}  // namespace edsger::scenario
