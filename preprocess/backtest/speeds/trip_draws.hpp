#pragma once

#include "edsger/markov/sampling.hpp"
#include "preprocess/backtest/speeds/site_search.hpp"

namespace edsger::preprocess {

/// From the start of one edge to the end of another.
struct DrawnTrip {
  graph::EdgeId first;
  graph::Heading last;
  /// Of the quickest way at free flow.
  Metres length;
};

/// Draws trips between measured roads, most of whose quickest way is measured. It serves one
/// thread.
class TripDraws {
 public:
  TripDraws(const SpeedReplay& replay, const SiteSearch& usable)
      : replay_(replay), usable_(usable) {}

  /// Each band of length that can be reached from the start is as likely. Empty if a few starts
  /// lead to no such trip.
  std::optional<DrawnTrip> draw(markov::Random& random);

 private:
  struct Way {
    double cost() const { return time.count(); }

    Seconds time{0};
    Metres length;
    Metres measured;
  };

  /// By band of length.
  std::vector<std::vector<DrawnTrip>> trips_from(graph::EdgeId first);

  const SpeedReplay& replay_;
  const SiteSearch& usable_;
  routing::AStar<graph::EdgeId, Way> search_;
};

}  // namespace edsger::preprocess
