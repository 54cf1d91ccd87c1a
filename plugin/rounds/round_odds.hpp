#pragma once

#include "plugin/rounds/plan_clock.hpp"

namespace edsger::plugin::rounds {

/// A round with the answer that /route gives for it.
class RoundOdds {
 public:
  /// `service_spread` is the standard deviation of the work at a halt, as a share of it. Throws
  /// Error, naming the vehicle, if the server refuses.
  RoundOdds(Round round, double service_spread, const RemoteServer& server);

  const Round& round() const { return round_; }
  Instant departure() const { return round_.zero + round_.departure; }
  double all_on_time() const;
  /// As /route writes it.
  const Value& arrival(const PlannedStep& step) const;

  /// The path and the query that were asked.
  std::string request() const;
  /// The same round as the body of PUT /journeys.
  std::string journey_body(const std::string& vehicle) const;

  /// The answer of PUT /journeys, once it is started.
  std::optional<Value> journey;

 private:
  Seconds stddev_of(const Halt& halt) const {
    return halt.is_work ? service_spread_ * halt.service : Seconds(0);
  }
  /// Names the step of a coordinate that the server's message speaks of.
  std::string explain(std::string_view message) const;

  Round round_;
  double service_spread_;
  Value route_;
};

}  // namespace edsger::plugin::rounds
