#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace edsger::plugin {

using Headers = std::vector<std::pair<std::string, std::string>>;

struct Request {
  std::string method = "GET";
  /// Path and query, as they were sent.
  std::string target;
  std::string body;
  /// Names are in lower case.
  Headers headers;

  /// Empty if there is no such header.
  std::string_view header(std::string_view name) const {
    for (const auto& [key, value] : headers) {
      if (key == name) return value;
    }
    return {};
  }
  /// /evaluate and /stops take POST only because a route or a file does not fit into a URL.
  bool reads_only() const {
    return method == "GET" || method == "HEAD" || method == "OPTIONS" ||
           (method == "POST" &&
            (target.starts_with("/evaluate/") || target.starts_with("/stops/")));
  }
};

/// Where a request is answered. Each lane but the first has a queue and threads of its own.
enum class Lane : std::uint8_t { quick, heavy, write, publication, journey };

struct Response {
  int status = 200;
  std::string body;
  std::string content_type = "application/json; charset=utf-8";
  Headers headers;
  /// If set, the body goes on until the client leaves or the server drains. It is asked often, on a
  /// thread that serves connections, and returns at once with what has come since, if anything.
  std::function<std::string()> more;
};

}  // namespace edsger::plugin
