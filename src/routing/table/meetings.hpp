#pragma once

#include "edsger/routing/route.hpp"
#include "src/routing/search/edge_parts.hpp"

namespace edsger::routing {

/// The incidents on the routes from one source, as a tree. It tells on which routes the search's
/// estimate may be off: that sees each incident at the expected time, which others make vary.
class Meetings {
 public:
  /// The last on a route; invalid if it has none.
  using MeetingId = Id<struct MeetingTag>;

  /// Times count from `now`.
  explicit Meetings(Instant now) : now_(now) {}

  void clear() { meetings_.clear(); }
  /// Notes a drive that starts at `time`, and takes `usual` with no incident.
  MeetingId add(MeetingId before, Covers covers, const Drive& drive, Seconds time, Seconds usual);

  /// About twice the most by which a route's expected time may differ from the estimate.
  Seconds doubt(MeetingId last);

 private:
  struct Meeting {
    const traffic::Lifetime* lifetime;
    Seconds time;
    Seconds most_delay;  // if it stays; infinite for a closure
    MeetingId before;
  };

  Instant now_;
  IdVector<MeetingId, Meeting> meetings_;
  std::vector<Meeting> on_route_;  // one for each incident
};

}  // namespace edsger::routing
