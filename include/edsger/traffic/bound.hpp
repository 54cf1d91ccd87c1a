#pragma once

#include "edsger/traffic/compat/bound_metric.hpp"

namespace edsger::traffic {

struct Customization;  // private to the library

/// A customized metric of the contraction hierarchy. Its weights are lower bounds for any trip that
/// is planned no sooner than `from` and ends by `until`.
struct Bound {
  Instant from;
  Instant until;
  BoundMetric metric;
  /// What the search reads. It passes over a bound that has none.
  std::shared_ptr<const Customization> customization;
};

}  // namespace edsger::traffic
