#pragma once

#include "edsger/traffic/incident.hpp"

namespace edsger::traffic {

/// The road that a report covers in one direction.
struct Side {
  /// In driving order, and never empty.
  std::vector<graph::Stretch> road;
  /// That the report means this side.
  double chance = 1;
  /// The other side is the same road.
  bool undivided = false;
};

/// Empty if the report gives its speed only as a factor or a delay.
std::optional<Speed> speed_cap(const IncidentReport& report, const IncidentDefaults& defaults);
bool closes_road(const IncidentReport& report, const IncidentDefaults& defaults);

/// One side or two, the likelier first, by the rules in docs/feeds.md. Throws Error, with the
/// reason, if the report fits no road.
std::vector<Side> match_report(const Model& model, const graph::SegmentIndex& segments,
                               const IncidentReport& report);

}  // namespace edsger::traffic
