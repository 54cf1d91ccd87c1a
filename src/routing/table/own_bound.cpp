#include "src/routing/table/own_bound.hpp"

#include "src/routing/search/moves.hpp"
#include "src/traffic/least_delay.hpp"

namespace edsger::routing {
namespace {

using namespace graph;

/// Only a vehicle that starts on an avoided road may drive on one.
bool enters_avoided(const Query& query, const Edge& from, const Edge& to) {
  if (!query.avoided || query.avoided->contains(from.heading.link())) return false;
  const auto avoided = query.avoided->find(to.heading.link());
  return avoided != query.avoided->end() && avoided->second.length() > 1_m;
}

std::optional<Surcharge> live_delay(const LiveRule& rule, const traffic::IncidentSet& incidents,
                                    const Edge& from, const Edge& to) {
  Label label;
  label.leaving_closure = std::ranges::any_of(incidents.on(from.heading), lets_out);
  rule.drive(label, to, 0_m, to.length());
  if (label.time == forever) return Surcharge::barred();
  const Seconds delay = std::min(label.time - Seconds(to.free_flow), traffic::longest_delay);
  if (delay < std::chrono::milliseconds(1)) return std::nullopt;
  return Surcharge::constant(to_weight(delay));
}

}  // namespace

traffic::Bound own_bound(const traffic::Model& model, const traffic::IncidentSet& incidents,
                         const Query& query, const LiveRule* live) {
  const Dataset& dataset = model.dataset();
  const RoadGraph& roads = dataset.roads();
  const Instant from = earliest_pricing(query);
  const Moves moves(dataset, incidents, query);
  traffic::LeastDelay least_delay(model, incidents, from);
  const auto surcharge = [&](EdgeId before, const Turn& turn) -> std::optional<Surcharge> {
    if (!moves.may_use(turn.to) ||
        enters_avoided(query, roads.edges[before], roads.edges[turn.to])) {
      return Surcharge::barred();
    }
    if (query.algorithm == Algorithm::free_flow) return std::nullopt;
    return live != nullptr ? live_delay(*live, incidents, roads.edges[before], roads.edges[turn.to])
                           : least_delay(before, turn);
  };
  return {from,
          never,
          {std::make_shared<const FadingMetric>(roads, dataset.hierarchy(),
                                                dataset.free_flow_metric(), surcharge),
           std::numeric_limits<float>::infinity()}};
}

}  // namespace edsger::routing
