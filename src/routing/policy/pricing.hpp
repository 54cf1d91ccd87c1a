#pragma once

#include "edsger/routing/policy/policy.hpp"
#include "src/routing/evaluate/route_steps.hpp"

namespace edsger::routing {

/// What every step towards a policy reads.
struct Trip {
  const traffic::Model& model;
  const traffic::Snapshot& snapshot;
  const Query& query;
  const Waypoint& origin;
  const Branches& branches;

  /// What it takes to leave a branch by one of its exits.
  Seconds turn_time(BranchId from, const graph::Turn& turn) const {
    const std::vector<Drive>& drives = branches[from].drives;
    return turn.time() +
           (drives.empty() ? Seconds(0) : model.speeds().turn_delay(drives.back().edge, turn.to));
  }
};

/// A step of a branch, as EDSGER* expects it. Times run from the query's `now`.
struct Slice {
  RouteStep step;
  Seconds entered;
  Seconds driving;
  Seconds usual;  // with no queue and no incident
};

struct PricedBranch {
  std::vector<Slice> slices;
  /// By the quickest way there; infinite if there is none.
  Seconds start = forever;
  /// Infinite if it is closed for good.
  Seconds duration{0};

  Seconds end() const { return start + duration; }
};
using Prices = IdVector<BranchId, PricedBranch>;

/// EDSGER* along all branches, among these incidents. Each starts as it does `before`, if given.
Prices price_branches(const Trip& trip, const traffic::IncidentSet& incidents,
                      const Prices* before = nullptr);

/// The least expected time from the end of each branch to the destination, without one of them.
IdVector<BranchId, Seconds> remaining_times(const Trip& trip, const Prices& prices,
                                            BranchId without = {});

}  // namespace edsger::routing
