#pragma once

#include <map>

#include "edsger/base/progress.hpp"
#include "plugin/dry_run/impact.hpp"
#include "plugin/dry_run/road_names.hpp"
#include "plugin/dry_run/timeline.hpp"

// What incidents would do to a list of trips: `edsger dry-run`.

namespace edsger::plugin::dry_run {

struct Trip {
  /// It may be empty.
  std::string name;
  /// Of the file of trips.
  std::size_t line;
  graph::Coordinate from;
  graph::Coordinate to;
  Instant departure;
  double vehicles = 1;
};

/// So many trips, which so many vehicles make.
struct Volume {
  void add(const Trip& trip) {
    ++trips;
    vehicles += trip.vehicles;
  }
  auto operator<=>(const Volume&) const = default;

  double vehicles = 0;
  std::size_t trips = 0;
};

/// The part of a diversion that lies on the road to which a link belongs.
struct RoadUse {
  graph::LinkId link;
  Metres length;
};

struct Outcome {
  Trip trip;
  Impact impact;
  /// Positions among the notices, the costliest first.
  std::vector<std::size_t> causes;
  /// In driving order. Roads with no name count only if the diversion has no others.
  std::vector<RoadUse> via;
};

/// The trips along one direction of a link, and the part of it that any of them drives.
struct Flow {
  graph::Stretch stretch;
  Volume volume;
};
using Flows = std::map<graph::Heading, Flow>;
/// On any one of them.
double most_vehicles(const Flows& flows);

/// A row that gave no trip, or a trip with no route. The reason names the file and the line.
struct SkippedTrip {
  std::size_t line;
  std::string reason;
};

struct Study {
  std::string trips_file;
  std::vector<Trip> trips;
  std::vector<SkippedTrip> skipped;
  /// What the reader of the files has to say.
  std::vector<std::string> warnings;
  /// When the incidents are reported. If it is empty, that is when each trip leaves.
  std::optional<Instant> now;
};

struct DryRun {
  /// Each trip gets the routes that a server gives which has the incidents, and one which has not.
  DryRun(Study study, Timeline& timeline, const traffic::Model& model, std::size_t threads,
         const Progress& progress = no_progress);

  const graph::Dataset& dataset;
  std::optional<Instant> now;
  /// In the order of the trips.
  std::vector<Outcome> outcomes;
  /// By line.
  std::vector<SkippedTrip> skipped;
  std::vector<Notice> notices;
  std::vector<std::string> warnings;
  /// Those of the affected trips alone.
  Flows usual_flows;
  Flows diverted_flows;
};

}  // namespace edsger::plugin::dry_run
