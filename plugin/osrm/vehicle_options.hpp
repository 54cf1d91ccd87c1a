#pragma once

#include "plugin/service.hpp"

namespace edsger::plugin {

/// The dataset's vehicle with the options `height`, `width`, `length`, `weight`, `axle_load` and
/// `hazmat`. Null if none of them is given. Throws ApiError.
std::shared_ptr<const graph::Vehicle> take_vehicle(Options& options, const graph::Dataset& dataset);
inline std::shared_ptr<const graph::Vehicle> take_vehicle(Call& call) {
  return take_vehicle(call.url.options, call.engine.dataset);
}

}  // namespace edsger::plugin
