#include "src/routing/policy/pricing.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

/// `label` is at the start of the branch, and is moved to its end.
PricedBranch price(const Trip& trip, const Branch& branch, ExpectedRule& rule, Label& label) {
  PricedBranch priced{.start = label.time};
  RouteSteps steps;
  steps.append(trip.model, trip.snapshot, branch.drives, false);
  RouteSteps::drive(steps.steps, rule, label, [&](const RouteStep& step, Seconds entered) {
    const Seconds usual =
        step.part.free_flow * rule.speeds().pace(*step.edge, step.part.from, step.part.to, entered);
    priced.slices.push_back({step, entered + step.delay, label.time - entered - step.delay, usual});
  });
  if (label.time == forever) return {{}, priced.start, forever};
  priced.duration = label.time - priced.start;
  return priced;
}

}  // namespace

Prices price_branches(const Trip& trip, const traffic::IncidentSet& incidents,
                      const Prices* before) {
  const graph::RoadGraph& roads = trip.model.roads();
  Pricing pricing;
  pricing.reset(trip.model, trip.snapshot, trip.query.now);
  ExpectedRule rule(trip.model, incidents, pricing);

  Prices prices;
  IdVector<BranchId, Label> labels(trip.branches.size(), {.time = forever});
  labels.front().time = trip.query.departs_in;
  for (const BranchId id : trip.branches.ids()) {
    cancellation_point();
    const Branch& branch = trip.branches[id];
    Label label = labels[id];
    if (before != nullptr && label.time < forever) {
      const Seconds start = (*before)[id].start;
      if (start < forever) {
        rule.turn(label, std::max(Seconds(0), start - label.time));
      } else {
        label.time = forever;
      }
    }
    prices.push_back(price(trip, branch, rule, label));
    if (prices.back().duration == forever) continue;
    for (const auto& [to, turn] : branch.exits) {
      Label next = label;
      rule.turn(next, trip.turn_time(id, turn));
      if (branch.drives.empty()) {
        const Drive& first = trip.branches[to].drives.front();
        next.leaving_closure =
            starts_inside_closure(roads, incidents, roads.edges[first.edge].heading, first.from);
      }
      if (next.time < labels[to].time) labels[to] = next;
    }
  }
  return prices;
}

IdVector<BranchId, Seconds> remaining_times(const Trip& trip, const Prices& prices,
                                            BranchId without) {
  const Branches& branches = trip.branches;
  IdVector<BranchId, Seconds> remaining(branches.size());
  for (std::size_t i = branches.size(); i-- > 0;) {
    const auto& exits = branches[BranchId(i)].exits;
    Seconds best = exits.empty() ? Seconds(0) : forever;
    for (const auto& [to, turn] : exits) {
      if (to != without)
        best =
            std::min(best, trip.turn_time(BranchId(i), turn) + prices[to].duration + remaining[to]);
    }
    remaining[BranchId(i)] = best;
  }
  return remaining;
}

}  // namespace edsger::routing
