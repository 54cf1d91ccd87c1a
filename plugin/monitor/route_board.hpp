#pragma once

#include <thread>

#include "edsger/base/published.hpp"
#include "plugin/monitor/named_route.hpp"

namespace edsger::plugin {
class Exposition;
class Host;
}  // namespace edsger::plugin

namespace edsger::plugin::monitor {

/// The named routes on the datasets of one fleet, with the figures that were last worked out for
/// /metrics. Any thread may call any function.
class RouteBoard {
 public:
  explicit RouteBoard(std::vector<NamedRoute> routes = {})
      : routes_(std::move(routes)), gauges_(routes_.size()) {}

  std::span<const NamedRoute> routes() const { return routes_; }
  /// Null if there is none.
  const NamedRoute* find(std::string_view name) const;
  /// Logs the routes that a new map or config has made longer or shorter.
  void compare_with(const RouteBoard& before) const;

  /// Works out a route's figures again, unless they are of the traffic in force and recent. Returns
  /// whether it did.
  bool refresh(std::size_t position, routing::Router& router) const;
  /// Writes the gauges. So that a scrape stays cheap, it refreshes only a few routes itself.
  void write_gauges(Exposition& out, routing::Router& router) const;

 private:
  struct Gauges;

  std::vector<NamedRoute> routes_;
  mutable std::vector<Published<Gauges>> gauges_;
};

/// A thread that keeps the figures of a host's routes fresh, with at most a tenth of one core.
std::jthread keep_fresh(const Host& host);

}  // namespace edsger::plugin::monitor
