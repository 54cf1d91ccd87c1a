#pragma once

#include <vector>

#include "edsger/graph/segment_index.hpp"
#include "edsger/traffic/incident_report.hpp"
#include "edsger/traffic/lifetime.hpp"
#include "edsger/traffic/model.hpp"

namespace edsger::traffic {

/// How an incident slows a road, given the speed that the road would have without it. The slowest
/// of the cap, the factor and the delay holds.
struct Effect {
  Speed cap{infinity};
  double factor = 1;
  Seconds delay_per_metre{0};
  /// The share of that loss which counts. It is below 1 where the side of the road is not known.
  double share = 1;
};

/// A stretch of road that an incident slows for as long as it lasts.
struct Cover {
  graph::Stretch stretch;
  /// With no other traffic; 0 if the road is closed.
  Speed speed;
  bool spillback = false;
  /// The most that the incident, if it stays, delays a vehicle up to the end of this stretch,
  /// closures apart.
  Seconds delay_so_far{0};
  /// If empty, the speed is a cap.
  std::optional<Effect> effect;

  bool closed() const { return speed == 0_kmh; }
};

/// A report, placed on the map. It is one process, however many edges it covers.
struct Incident {
  IncidentReport report;
  Instant reported;
  Speed speed;
  Lifetime lifetime;
  /// In driving order, after the spillback. They do not overlap.
  std::vector<Cover> covers;
  /// The report does not say which side of the road it is on, so both share the delay.
  bool side_unsure = false;
  /// It is a closure for through traffic only. Its covers slow nobody, and a search enters them as
  /// it does a road that is for destination traffic: only if it has to.
  bool bars_through_traffic = false;

  /// Both without the spillback. There is a line for each direction.
  Metres length() const;
  std::vector<std::vector<graph::Coordinate>> lines(const graph::RoadGraph& roads) const;
  /// A vehicle that starts inside a planned closure may leave it. One behind a crash must wait.
  bool lets_vehicles_out() const {
    return report.kind == IncidentKind::closure || !lifetime.clearance;
  }
};

/// How far a reported point may lie from its road.
inline constexpr Metres matching_radius = 100_m;

/// How long a report of this length lasts, given that it is made `now`. Throws Error if it is over.
Lifetime lifetime_of(const Model& model, const IncidentReport& report, Metres length, Instant now);

/// Why a report does not bind the vehicle that the dataset is for. Empty if it does, or may.
std::string exemption_from(const Model& model, const IncidentReport& report);

/// Finds a report's roads and fills in the profile's defaults. Throws Error, with the reason, if it
/// fits no road, is already over or is for other vehicles.
Incident place_incident(const Model& model, IncidentReport report, Instant now);
/// The same, for a caller that places many segments.
Incident place_incident(const Model& model, IncidentReport report, Instant now,
                        const graph::SegmentIndex& segments);

/// The same incident, known to be still there `now`. Throws Error if it is past its end.
Incident confirm_incident(const Model& model, Incident incident, Instant now);

}  // namespace edsger::traffic
