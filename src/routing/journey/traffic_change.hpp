#pragma once

#include <span>
#include <vector>

#include "edsger/traffic/snapshot.hpp"

namespace edsger::routing {

/// Where the traffic of two snapshots differs.
class TrafficChange {
 public:
  TrafficChange(const traffic::Model& model, const traffic::Snapshot& before,
                const traffic::Snapshot& after);

  bool empty() const {
    return !has_incidents() && measured_.empty() && states_.empty() && !global_;
  }
  /// Whether any has come, gone or been reported otherwise. One that is only confirmed has not.
  bool has_incidents() const { return !incidents_.empty(); }
  bool has_incidents_on(std::span<const graph::EdgeId> edges) const;
  /// Whether anything differs on these roads or in these sections, other than a new incident.
  bool bears_on(std::span<const graph::EdgeId> edges,
                std::span<const graph::SectionId> sections) const;

 private:
  // Each is empty if nothing is marked in it.
  using Marks = IdVector<graph::EdgeId, bool>;

  void mark(Marks& marks, graph::Heading heading) const;
  void compare_incidents(const traffic::IncidentSet& before, const traffic::IncidentSet& after);
  void compare_measurements(const traffic::Snapshot& before, const traffic::Snapshot& after);

  const graph::RoadGraph& roads_;
  Marks incidents_;
  Marks cleared_;  // where they were before
  Marks measured_;
  /// The sections whose chains are in another state, in order.
  std::vector<graph::SectionId> states_;
  bool global_ = false;
};

}  // namespace edsger::routing
