#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct redisContext;

// As much of Redis as the store needs. No message holds the user or the password.

namespace edsger::plugin::store {

struct RedisAddress {
  /// Reads redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]. Throws Failure.
  static RedisAddress parse(std::string_view url);
  /// The URL without user and password.
  std::string name() const;

  std::string user;
  std::string password;
  std::string host;
  int port = 6379;
  int database = 0;
};

/// A connection that is made when it is needed, and dropped after any error.
class Redis {
 public:
  using Words = std::vector<std::string>;

  explicit Redis(RedisAddress address);

  bool connected() const { return context_ != nullptr; }
  /// The reply, with its lists flattened and a null as an empty word. Throws Unavailable if another
  /// try may succeed, and else Failure.
  Words run(const Words& command);
  /// Drops the connection and throws Failure.
  [[noreturn]] void fail(std::string_view cause);

 private:
  void connect();
  Words exchange(const Words& command);
  [[noreturn]] void lose(std::string_view cause);

  RedisAddress address_;
  std::unique_ptr<redisContext, void (*)(redisContext*)> context_;
};

}  // namespace edsger::plugin::store
