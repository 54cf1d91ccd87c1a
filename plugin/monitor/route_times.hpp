#pragma once

#include "plugin/monitor/named_route.hpp"

namespace edsger::plugin::monitor {

/// What a named route takes, each figure as /evaluate has it. It lives as long as the snapshot.
struct RouteTimes {
  /// The snapshot must be one of the route's engine.
  RouteTimes(const NamedRoute& route, const traffic::Snapshot& snapshot, Instant now,
             routing::Router& router);

  /// For a vehicle that leaves now.
  routing::Outlook outlook;
  /// The mean at this time of the week, with no incident, measurement or weather.
  Seconds usual;
  /// The mean for a vehicle that leaves in an hour.
  Seconds in_an_hour;
  /// A vehicle that leaves now will probably find a part of the route closed, by an incident or by
  /// the road's own hours.
  bool closed;
};

}  // namespace edsger::plugin::monitor
