#pragma once

#include "edsger/graph/records.hpp"

namespace edsger::graph {

constexpr bool is_slip_road(RoadClass road_class) {
  return road_class_names.at(static_cast<std::size_t>(road_class)).ends_with("_link");
}

}  // namespace edsger::graph
