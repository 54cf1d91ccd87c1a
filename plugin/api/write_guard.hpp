#pragma once

#include <string>

#include "plugin/http/message.hpp"

namespace edsger::plugin {

/// Who may change the traffic, and who may know of journeys. Anybody may read all else.
struct WriteGuard {
  /// Whether only this machine can connect.
  bool loopback_only = true;
  /// If there is one, every write needs it as a bearer token. Beyond loopback there must be one.
  std::string token;

  /// Throws ApiError if the request writes and may not.
  void check(const Request& request) const;
  /// The same for any request about journeys.
  void check_personal(const Request& request) const;

 private:
  void check_sender(const Request& request, std::string_view deed) const;
};

}  // namespace edsger::plugin
