#pragma once

#include "plugin/feeds/interpret.hpp"

namespace edsger::plugin::feeds {

/// When a record holds, and how surely, once its statuses have been weighed against its times.
struct Timing {
  Validity validity;
  double probability = 1;
};

/// Adds its reasons to `remarks`. Throws Error, with the reason, if it is not believed.
Timing timing_of(const Record& record, const Interpreter& interpreter, Interpretation& remarks);

}  // namespace edsger::plugin::feeds
