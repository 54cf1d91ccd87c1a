#include "src/routing/search/own_bound.hpp"

#include "src/traffic/bounds/least_delay.hpp"

namespace edsger::routing {
namespace {

using namespace graph;

/// Only a vehicle that starts on an avoided road may drive on one.
bool enters_avoided(const Query& query, const Edge& from, const Edge& to) {
  if (!query.avoided || query.avoided->contains(from.heading.link())) return false;
  const auto avoided = query.avoided->find(to.heading.link());
  return avoided != query.avoided->end() && avoided->second.length() > 1_m;
}

std::optional<Surcharge> live_delay(const LiveRule& rule, const traffic::BaseMetric& base,
                                    const traffic::IncidentSet& incidents, const Edge& from,
                                    const Edge& to) {
  Label label;
  label.leaving_closure = std::ranges::any_of(incidents.on(from.heading), traffic::lets_out);
  rule.drive(label, to, 0_m, to.length());
  if (label.time == forever) return Surcharge::barred();
  const Seconds delay =
      std::min(label.time - base.time(to, 0_m, to.length()), traffic::longest_delay);
  if (delay < std::chrono::milliseconds(1)) return std::nullopt;
  return Surcharge::constant(to_weight(delay));
}

bool needs_own_bound(const SearchContext& context, const traffic::Snapshot& snapshot, Seconds end) {
  const Query& query = context.query;
  const LowerBounds bounds = LowerBounds::choose(context, end);
  if (!bounds.fit || query.algorithm == Algorithm::live) return true;
  return query.algorithm == Algorithm::edsger_star && !snapshot.incidents->all().empty() &&
         (!snapshot.bounds_are_current || query.departs_in > std::chrono::minutes(15) ||
          bounds.fading == nullptr);
}

}  // namespace

std::optional<traffic::Bound> own_bound(const SearchContext& context,
                                        const traffic::Snapshot& snapshot, Seconds end) {
  if (!needs_own_bound(context, snapshot, end)) return std::nullopt;
  const Query& query = context.query;
  Pricing pricing;
  std::optional<LiveRule> live;
  if (query.algorithm == Algorithm::live) {
    pricing.reset(context.model, snapshot, query.now);
    live.emplace(context.model, context.incidents, pricing, query.now);
  }
  const traffic::IncidentSet& incidents = context.incidents;
  const RoadGraph& roads = context.model.roads();
  const traffic::BaseMetrics& metrics = context.metrics();
  const Instant from = earliest_pricing(query);
  const bool by_the_hour = query.algorithm == Algorithm::edsger_star && metrics.vary();
  const Instant until = by_the_hour ? from + metrics.span(end - query.departs_in) : never;
  const auto base = by_the_hour ? metrics.obtain(from, until)
                    : live      ? metrics.obtain(from, from, 0)
                                : metrics.free_flow();
  const Moves moves = context.moves();
  traffic::LeastDelay least_delay(roads, *base, incidents, from);
  const auto surcharge = [&](EdgeId before, const Turn& turn) -> std::optional<Surcharge> {
    if (!moves.may_use(turn.to) ||
        enters_avoided(query, roads.edges[before], roads.edges[turn.to])) {
      return Surcharge::barred();
    }
    if (query.algorithm == Algorithm::free_flow) return std::nullopt;
    return live ? live_delay(*live, *base, incidents, roads.edges[before], roads.edges[turn.to])
                : least_delay(before, turn);
  };
  return traffic::make_bound(context.dataset(), base, from, until, surcharge);
}

}  // namespace edsger::routing
