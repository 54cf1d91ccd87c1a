#pragma once

#include "edsger/graph/dataset.hpp"
#include "src/graph/formula.hpp"

namespace edsger::graph {

/// Which edges one request may use, and when. It is cheap to make.
class Access {
 public:
  /// `vehicle` is null for the dataset's own, and must outlive this. `excluded` has flags of Edge.
  Access(const Dataset& dataset, const Vehicle* vehicle, std::uint8_t excluded)
      : dataset_(dataset),
        excluded_(excluded),
        traveller_{vehicle, (excluded & Edge::toll) != 0},
        is_usual_(vehicle == nullptr && !traveller_.avoids_tolls) {
    const auto& own = dataset.provenance().vehicle_facts;
    if (vehicle == nullptr && own) traveller_.vehicle = &*own;
  }

  /// At any time at all.
  bool may_use(EdgeId id) const {
    const std::uint8_t flags = dataset_.roads().edges[id].flags;
    return (flags & Edge::depends_on_request) == 0 ? (flags & excluded_) == 0 : suits(id);
  }

  /// None if the edge is open at all times.
  TimetableId timetable(EdgeId id) const {
    const Edge& edge = dataset_.roads().edges[id];
    const bool own = !is_usual_ && (edge.flags & Edge::depends_on_request) != 0;
    return own ? timetable_for_request(id) : edge.timetable;
  }

  /// With no time, the passage that no time is better than.
  Passage passage(TimetableId id, std::optional<Instant> time) const;
  /// Infinite if it stays closed for longer than anyone waits.
  Seconds wait(TimetableId id, Instant time) const {
    return wait_until_open(dataset_.roads().timetable(id), dataset_.time_zone(), time, traveller_);
  }

 private:
  bool suits(EdgeId id) const;
  TimetableId timetable_for_request(EdgeId id) const;

  const Dataset& dataset_;
  std::uint8_t excluded_;
  Traveller traveller_;
  bool is_usual_;  // the edges' own timetables are right for it
};

/// What a speed limit that changes with the clock leaves of an edge's free-flow speed: at most 1.
double speed_share_at(const Dataset& dataset, EdgeId edge, Instant time);
/// A timetable that changes whenever any such limit may. It is empty if the dataset has none.
std::vector<TimeRule> speed_limit_changes(const Dataset& dataset);

}  // namespace edsger::graph
