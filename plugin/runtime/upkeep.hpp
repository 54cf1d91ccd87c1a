#pragma once

#include <thread>

#include "plugin/runtime/host.hpp"

namespace edsger::plugin {

/// Mends the state file, if it was removed or overwritten.
void look_after_store(const Host& host);

/// A thread that does so, forgets incidents that are over, keeps the search's bounds tight and
/// frees what a reload has replaced, for as long as this object lives.
class Upkeep {
 public:
  explicit Upkeep(Host& host);

 private:
  std::jthread thread_;
};

}  // namespace edsger::plugin
