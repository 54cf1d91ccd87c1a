#pragma once

#include "edsger/markov/sampling.hpp"
#include "edsger/routing/a_star.hpp"
#include "preprocess/calibrate/detectors/site_trips.hpp"

namespace edsger::preprocess {

/// Where the bands of length of whole trips start, and where the last ends.
inline constexpr std::array length_bands{15_km, 50_km, 100_km, 200_km, 400_km};

/// From 1, or 0 for a trip that is shorter than the first band.
inline std::size_t band_of(Metres length) {
  return static_cast<std::size_t>(std::ranges::upper_bound(length_bands, length) -
                                  length_bands.begin());
}

/// From the start of one edge to the end of another.
struct DrawnTrip {
  graph::EdgeId first;
  graph::EdgeId last;
  /// Of the quickest way at free flow.
  Metres length;
};

/// Draws trips across the network, most of whose quickest way is measured. It serves one thread.
class TripDraws {
 public:
  TripDraws(const graph::RoadGraph& roads, const SiteRoads& sites) : roads_(roads), sites_(sites) {}

  /// Each band of length that can be reached from the start is as likely. Empty if a few starts
  /// lead to no such trip.
  std::optional<DrawnTrip> draw(markov::Random& random);
  /// The measured parts of its quickest way, with no road.
  SiteTrip measured_parts(const DrawnTrip& trip);

 private:
  struct Way {
    double cost() const { return time.count(); }

    Seconds time{0};
    Metres length;
    Metres measured;
  };

  /// Calls `visit(edge, way)` for each edge on the way to a goal, or for all if that is invalid.
  template <class Visit>
  void search(graph::EdgeId first, graph::EdgeId goal, Visit&& visit);

  const graph::RoadGraph& roads_;
  const SiteRoads& sites_;
  routing::AStar<graph::EdgeId, Way> search_;
};

}  // namespace edsger::preprocess
