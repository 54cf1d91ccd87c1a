#pragma once

#include <cstdint>
#include <string>

#include "plugin/http/message.hpp"

namespace edsger::test {

/// Empty if the response has no such header.
inline std::string header(const plugin::Response& response, std::string_view name) {
  return std::string(plugin::Request{.headers = response.headers}.header(name));
}

/// One connection to a port on loopback. It speaks raw bytes, so that tests can send wrong ones.
/// Every function throws if the server is silent for 30 s.
class HttpClient {
 public:
  explicit HttpClient(std::uint16_t port);
  ~HttpClient();
  HttpClient(const HttpClient&) = delete;
  HttpClient& operator=(const HttpClient&) = delete;

  void write(std::string_view bytes) const;
  /// The next response, with header names in lower case. Its status is 0 if the server has closed.
  plugin::Response read();
  /// The raw bytes up to the end of a text, for a body that goes on. Throws if the server closes
  /// first.
  std::string read_until(std::string_view text);
  plugin::Response send(const plugin::Request& request);

 private:
  bool receive();

  int socket_;
  std::string received_;
};

}  // namespace edsger::test
