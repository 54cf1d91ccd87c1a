#pragma once

#include <span>
#include <string>
#include <vector>

#include "plugin/feeds/read.hpp"

namespace edsger::plugin::feeds {

/// What the --feed-* flags set.
struct Polling {
  Seconds interval{60};
  Seconds timeout{30};
  std::size_t max_bytes = default_size_limit;
};

/// One --feed, with its credentials. Only `source` may appear in a log or an answer.
struct Subscription {
  bool is_url() const { return location.find("://") != std::string::npos; }

  std::string source;
  /// A URL, with its variables filled in, or a path.
  std::string location;
  std::string token;
  std::string user;
  std::string password;
  /// "Name: value".
  std::string header;
};

/// Reads "[SOURCE=]URL|FILE" and the credentials in the environment. Throws Error if one is wrong.
std::vector<Subscription> read_subscriptions(std::span<const std::string> arguments);

}  // namespace edsger::plugin::feeds
