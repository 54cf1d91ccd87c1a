#pragma once

#include <optional>

#include "edsger/base/time.hpp"
#include "edsger/base/value.hpp"
#include "plugin/http/message.hpp"

namespace edsger::plugin::rounds {

/// A running Edsger. Every function throws Error if it is out of reach, or with its message if it
/// refuses.
class RemoteServer {
 public:
  /// Asks for its health. The token, if there is one, goes with requests about journeys.
  RemoteServer(std::string url, std::string token);

  Instant now() const;
  const TimeZone& zone() const { return zone_; }
  /// Empty unless the word is an alias that has one.
  std::optional<Instant> departure_of(std::string_view profile) const;

  Value ask(const Request& request) const;
  /// Empty if the answer is that there is no such thing.
  std::optional<Value> find(const std::string& target) const;

 private:
  Value answer_to(Request request) const;

  std::string url_;
  std::string token_;
  Value health_;
  TimeZone zone_;
};

}  // namespace edsger::plugin::rounds
