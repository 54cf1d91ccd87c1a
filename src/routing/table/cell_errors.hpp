#pragma once

#include "edsger/routing/route.hpp"
#include "src/routing/search/label.hpp"
#include "src/routing/table/cell_quantile.hpp"

namespace edsger::routing {

/// Tells which cells of a table need the distribution to correct them.
///
/// The search prices each incident at the vehicle's expected time of arrival. Earlier incidents
/// make that time vary, and a delay that is curved in it then has another mean (Jensen's
/// inequality). This estimates the gap from the curvature. The routes from one source share their
/// first incidents, so those are kept as a tree.
class CellErrors {
 public:
  /// The last on a route; invalid if it has none.
  using MeetingId = Id<struct MeetingTag>;

  /// Times count from `now`.
  explicit CellErrors(Instant now) : now_(now) {}

  void clear() { meetings_.clear(); }
  /// Notes a drive that starts at `time`, and takes `usual` with no incident.
  MeetingId add(MeetingId before, Covers covers, const Drive& drive, Seconds time, Seconds usual);

  /// About twice the most by which a route's expected time may differ from the estimate.
  Seconds error_bound(MeetingId last);
  /// What the incidents on a route leave to chance.
  RandomDelays random_delays(MeetingId last);

 private:
  struct Meeting {
    const traffic::Lifetime* lifetime;
    Seconds time;
    Seconds most_delay;  // if it stays; infinite for a closure
    MeetingId before;
  };

  void list_route(MeetingId last);

  Instant now_;
  IdVector<MeetingId, Meeting> meetings_;
  std::vector<Meeting> on_route_;  // one for each incident, in order
};

}  // namespace edsger::routing
