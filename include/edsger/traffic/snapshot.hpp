#pragma once

#include <map>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "edsger/base/sparse_index.hpp"
#include "edsger/traffic/bound.hpp"
#include "edsger/traffic/forecast.hpp"
#include "edsger/traffic/incident.hpp"

namespace edsger::traffic {

/// Incidents, and an index from the road to them. Immutable.
class IncidentSet {
 public:
  struct Entry {
    const Incident* incident;
    const Cover* cover;
  };

  IncidentSet() = default;
  IncidentSet(const graph::RoadGraph& roads,
              std::vector<std::shared_ptr<const Incident>> incidents);

  std::span<const std::shared_ptr<const Incident>> all() const;

  /// The covers along a heading, slowest first by their speeds on an empty road.
  std::span<const Entry> on(graph::Heading heading) const {
    const auto position = covered_.empty() ? std::nullopt : covered_.find(heading.index());
    if (position) return entries_[Id<Entry>(*position)];
    return base_ != nullptr ? base_->on(heading) : std::span<const Entry>();
  }

 private:
  friend class LiveState;
  /// By id. Null for an incident that has gone.
  using Changes = std::map<std::string, std::shared_ptr<const Incident>>;
  struct Patch;

  /// Another set after some changes, at a cost that goes with those. Both are in order of id.
  static std::shared_ptr<const IncidentSet> changed(const graph::RoadGraph& roads,
                                                    std::shared_ptr<const IncidentSet> before,
                                                    Changes changes);
  void index(const graph::RoadGraph& roads, std::vector<Entry> entries,
             std::vector<graph::Heading> emptied);

  std::vector<std::shared_ptr<const Incident>> incidents_;
  /// If set, this holds only the headings that differ from a base, which the patch keeps alive.
  std::shared_ptr<Patch> patch_;
  const IncidentSet* base_ = nullptr;
  SparseIndex covered_;  // of headings
  graph::Lists<Id<Entry>, Entry> entries_;
};

// Both are private to the library.
struct CarriedBounds;
struct MeasuredSpeeds;

/// The traffic as a request sees it from start to end. Immutable once it is published.
struct Snapshot {
  std::shared_ptr<const IncidentSet> incidents = std::make_shared<const IncidentSet>();
  Conditions conditions;
  /// Shortest-lived first. They make a search faster and never change its answer.
  std::vector<Bound> bounds;
  /// Whether they take account of every incident.
  bool bounds_are_current = true;
  /// Null if no measured speed counts.
  std::shared_ptr<const MeasuredSpeeds> measured;
  /// What a search has instead of `bounds`, until those have followed new measurements.
  std::shared_ptr<const CarriedBounds> carried_bounds;
};

/// Customizes the contraction hierarchy for trips that are planned from `now` on. Incidents clear
/// and rush hours end, so a bound for short trips is tighter than one for long trips.
std::vector<Bound> tighten_bounds(const Model& model, const IncidentSet& incidents, Instant now);

}  // namespace edsger::traffic
