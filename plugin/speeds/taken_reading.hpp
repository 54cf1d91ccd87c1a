#pragma once

#include <memory>

#include "src/traffic/measured/sites.hpp"

namespace edsger::plugin::speeds {

/// A reading of a site that a write has applied.
struct TakenReading {
  std::shared_ptr<const traffic::Site> site;
  /// As its source gave it, which may be a little ahead of the server's clock.
  Instant time;
  Speed speed;
  /// Unless it is empty, the name of a state that was seen, in place of the speed.
  std::string state;
};

}  // namespace edsger::plugin::speeds
