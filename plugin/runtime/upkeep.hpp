#pragma once

#include <thread>

#include "plugin/runtime/host.hpp"

namespace edsger::plugin {

/// A thread that forgets incidents that are over, keeps the search's bounds tight and frees what
/// a reload has replaced, for as long as this object lives.
class Upkeep {
 public:
  explicit Upkeep(Host& host);

 private:
  std::jthread thread_;
};

}  // namespace edsger::plugin
