#pragma once

#include <functional>
#include <optional>

#include "edsger/routing/distribution/advice.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {

/// What a request asks about the spread of a trip's duration. docs/reliability.md describes it.
class Reliability {
 public:
  /// At least one, the best first. The objective is empty for the mean.
  using FindRoutes =
      std::function<std::vector<routing::Route>(const routing::Query&, const routing::Objective&)>;

  /// From the options `distribution`, `budget`, `arrive_by` and `confidence`. It must come before
  /// the option `depart_at` is taken.
  static Reliability take(Call& call);
  /// From the option `objective`, for a service that chooses among routes.
  void take_objective(Options& options, const routing::Query& query);

  /// The routes of the query. With `arrive_by`, it first moves the query to the latest departure.
  std::vector<routing::Route> find(routing::Query& query, const FindRoutes& find_routes);

  /// After find(): writes what to expect of a route, into its open object.
  void write(JsonWriter& json, const routing::Outlook& outlook) const;

 private:
  routing::Objective objective() const;

  bool distribution_ = false;
  std::optional<Instant> deadline_;
  /// With a deadline, what the departure leaves.
  std::optional<Seconds> budget_;
  double confidence_ = 0.9;
  /// The objective, if it is not the mean.
  std::optional<double> quantile_;
  bool on_time_ = false;
};

}  // namespace edsger::plugin
