#include "edsger/routing/policy/policy.hpp"

#include "src/routing/policy/branches.hpp"
#include "src/routing/policy/iteration.hpp"

namespace edsger::routing {
namespace {

using traffic::Model;
using traffic::Snapshot;

/// The incidents on the branches that value iteration does not follow.
traffic::IncidentSet others(const Trip& trip, const Prices& prices,
                            const ReducedProcess& followed) {
  std::vector<const traffic::Incident*> met;
  for (const PricedBranch& branch : prices) {
    for (const Slice& slice : branch.slices) {
      for (const auto& entry : slice.step.covers) {
        met.push_back(entry.incident);
      }
    }
  }
  std::ranges::sort(met);
  std::vector<std::shared_ptr<const traffic::Incident>> kept;
  for (const auto& incident : trip.snapshot.incidents->all()) {
    if (std::ranges::binary_search(met, incident.get()) && !followed.find(incident.get()).valid()) {
      kept.push_back(incident);
    }
  }
  return {trip.model.roads(), std::move(kept)};
}

/// What EDSGER* expects of each branch but for the followed incidents.
Prices background_prices(const Trip& trip, const Prices& prices, const ReducedProcess& followed) {
  const auto& processes = followed.processes();
  if (processes.empty() || processes.front().incident == nullptr) return prices;
  Prices without = price_branches(trip, others(trip, prices, followed), &prices);
  for (const BranchId id : prices.ids()) {
    if (prices[id].end() == forever) without[id] = prices[id];
  }
  return without;
}

StateReduction describe(const Trip& trip, const Corridor& corridor, const Relevance& relevance,
                        const ReducedProcess& followed) {
  StateReduction reduction{.relevant = relevance.incidents.size() + relevance.sections.size()};
  const auto add = [&](std::size_t states) {
    ++reduction.processes;
    reduction.log10_corridor_states += std::log10(static_cast<double>(states));
  };
  for (const graph::SectionId section : corridor.processes(trip.model)) {
    add(trip.model.sections().chain(section)->size());
  }
  for (const traffic::Incident* incident : relevance.random_incidents) {
    add(1 + incident->lifetime.clearance->phases().size());
  }
  followed.describe(reduction);
  return reduction;
}

}  // namespace

void StateReduction::write(JsonWriter& json) const {
  const auto count = [&](std::string_view key, std::size_t value) {
    json.key(key).integer(static_cast<std::int64_t>(value));
  };
  json.begin_object();
  count("processes", processes);
  json.key("log10_before").number(log10_corridor_states, 2);
  count("relevant_processes", relevant);
  count("followed_processes", followed);
  json.key("log10_followed").number(log10_followed_states, 2);
  count("after", states);
  json.key("epsilon").number(epsilon).key("history").boolean(by_history);
  json.key("horizon").number(horizon.count(), 1);
  json.key("dropped_probability").number(dropped_probability).end_object();
}

bool Condition::holds(const Model& model, const Snapshot& seen) const {
  if (incident != nullptr) {
    return disrupted == std::ranges::any_of(seen.incidents->all(), [&](const auto& other) {
             return other->report.id == incident->report.id;
           });
  }
  const std::size_t level = seen.conditions.state_of(section);
  return state.empty() ? disrupted == (level != 0)
                       : state == model.sections().chain(section)->state_names[level];
}

const Branch::Exit& choose_exit(const Branch& branch, const Model& model, const Snapshot& seen) {
  const auto rule = std::ranges::find_if(branch.rules, [&](const Rule& candidate) {
    return std::ranges::all_of(candidate.when,
                               [&](const Condition& part) { return part.holds(model, seen); });
  });
  const BranchId next = rule == branch.rules.end() ? branch.usual : rule->take;
  return *std::ranges::find(branch.exits, next, &Branch::Exit::to);
}

Policy find_policy(CorridorRouter& router, const Model& model, const Snapshot& snapshot,
                   Query query, const PolicyOptions& options) {
  if (query.locations.size() != 2) throw Error("a policy takes an origin and a destination");
  query.algorithm = Algorithm::edsger_star;
  CorridorOptions corridor = options.corridor;
  corridor.round_incidents = true;
  return find_policy(router, model, snapshot, query, router.route(model, snapshot, query, corridor),
                     options);
}

Policy find_policy(CorridorRouter& router, const Model& model, const Snapshot& snapshot,
                   const Query& query, CorridorRoute found, const PolicyOptions& options) {
  constexpr double horizon_in_trips = 1.5;
  Policy policy{.expected_without_rules = found.route.outlook.mean};
  policy.branches = make_branches(model.roads(), found);
  const Trip trip{model, snapshot, query, found.waypoints.front(), policy.branches};
  const Prices prices = price_branches(trip, *snapshot.incidents);
  const Relevance relevance = find_relevance(trip, prices);
  const ReducedProcess followed(trip, relevance, options,
                                horizon_in_trips * found.route.outlook.mean);
  LikeliestWay way =
      iterate_values(trip, followed, background_prices(trip, prices, followed), policy.branches);
  policy.reduction = describe(trip, found.corridor, relevance, followed);
  if (followed.processes().size() < relevance.decisive_incidents.size() ||
      followed.found_no_room()) {
    policy.method = Policy::Method::edsger_star;
  }
  auto likeliest =
      router.route_along(model, snapshot, query, found.waypoints, std::move(way.edges));
  policy.route = std::move(likeliest ? *likeliest : found.route);
  // The evaluator prices the roads, so that a policy with no rules is its route.
  policy.expected = policy.route.outlook.mean - way.saving;
  policy.corridor = std::move(found.corridor);
  return policy;
}

}  // namespace edsger::routing
