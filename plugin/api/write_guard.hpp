#pragma once

#include <string>

#include "plugin/http/message.hpp"

namespace edsger::plugin {

/// Who may change the traffic. Anybody may read.
struct WriteGuard {
  /// Whether only this machine can connect.
  bool loopback_only = true;
  /// If there is one, every write needs it as a bearer token. Beyond loopback there must be one.
  std::string token;

  /// Throws ApiError if the request writes and may not.
  void check(const Request& request) const;
};

}  // namespace edsger::plugin
