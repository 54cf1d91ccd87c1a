#pragma once

#include <string>

#include "edsger/graph/dataset.hpp"
#include "src/traffic/measured/neighbours.hpp"

namespace edsger::traffic {

class RoadSpeeds;
struct Paces;

inline constexpr std::size_t longest_site_id = 200;

/// A place where speeds are measured. It names no edge, so it fits any import of a map.
struct Site {
  bool is_point() const { return line.size() == 1; }
  bool operator==(const Site&) const = default;

  std::string id;
  /// The point of a detector, or the line of a stretch in driving order. Empty if it is not known.
  std::vector<graph::Coordinate> line;
  /// Of the traffic at a point.
  std::optional<Degrees> bearing;
  bool on_slip_road = false;
  /// The indexes of those of its DATEX II values that are of all vehicles on a driving lane. Empty
  /// if every value counts.
  std::vector<int> channels;
  /// The bearing is a word such as "northbound", which may say where the road leads and not how it
  /// runs at the site.
  bool signposted = false;
  /// How much of the road that a line follows is not part of the site, at either end.
  Metres start_offset;
  Metres end_offset;
  /// Of its record in a DATEX II table, for which the indexes hold.
  std::optional<double> version;
  /// It gave no reading in a fit, so its neighbours keep its road.
  bool silent = false;
};

/// The road for which a site's speed stands.
struct PlacedSite {
  /// What the road takes with no traffic, and at some paces.
  Seconds free_flow(const graph::RoadGraph& roads) const;
  Seconds time_at(const graph::RoadGraph& roads, const RoadSpeeds& speeds,
                  const Paces& paces) const;

  /// In driving order. Empty if the site fits no road, and then `misfit` says why.
  std::vector<graph::Stretch> road;
  std::string misfit;
  /// The length of that road, and the site that follows.
  ChainLink link;
  /// How much of the road lies before the site's point.
  Metres behind;
};

/// Matches sites to their carriageways. A point stands for the road halfway to the next point on
/// either side. Where none follows, it reaches as far as on its other side.
std::vector<PlacedSite> place_sites(const graph::Dataset& dataset, std::span<const Site> sites);

/// From the start of a line to its end, or that of a point.
std::optional<Degrees> bearing_of(const Site& site);
/// The length for which a site's travel time holds. Empty for a point.
std::optional<Metres> timed_length(const Site& site, const PlacedSite& placed);

/// The part of a road between two distances along it.
std::vector<graph::Stretch> part_of_road(std::span<const graph::Stretch> road, Metres from,
                                         Metres to);

/// Whether speeds that were measured on all traffic may take the dataset's vehicle past its own
/// free flow. They may not for a truck.
bool keeps_up_with_traffic(const graph::Dataset& dataset);

}  // namespace edsger::traffic
