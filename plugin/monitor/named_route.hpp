#pragma once

#include "edsger/base/value.hpp"
#include "edsger/routing/router.hpp"
#include "plugin/runtime/fleet.hpp"

namespace edsger::plugin::monitor {

/// A route of the config file, on the roads of its dataset. It keeps to them in any traffic.
struct NamedRoute {
  /// From its table. Throws Error, with the place, if that is wrong or does not fit the dataset.
  NamedRoute(const Value& table, const Fleet& fleet, routing::Router& router);

  std::string name;
  /// The name, unless the table has one.
  std::string title;
  /// The word for its dataset.
  std::string profile;
  std::shared_ptr<const Engine> engine;
  /// Not empty. Each starts where the one before ends.
  std::vector<graph::Stretch> road;
  std::vector<graph::Coordinate> line;
  Metres length;
};

/// Those of the table `routes` of a config file, in its order. Throws Error as a route does.
std::vector<NamedRoute> read_named_routes(const Value& config, const Fleet& fleet);

}  // namespace edsger::plugin::monitor
