#include "src/routing/plan/shaping_points.hpp"

#include "src/routing/evaluate/evaluator.hpp"

namespace edsger::routing {
namespace {

/// Makes one drive of the two into which a point has cut an edge.
void mend_drives(const graph::RoadGraph& roads, Leg& leg) {
  std::vector<Drive> whole;
  for (const Drive& drive : leg.drives) {
    if (!whole.empty() && whole.back().to == drive.from && drive.turn == Seconds(0) &&
        roads.edges[whole.back().edge].heading == roads.edges[drive.edge].heading) {
      whole.back().to = drive.to;
      whole.back().penalty += drive.penalty;
    } else {
      whole.push_back(drive);
    }
  }
  leg.drives = std::move(whole);
}

template <class Item>
void keep_only(std::span<const std::size_t> kept, std::vector<Item>& items) {
  if (items.empty()) return;
  for (std::size_t i = 0; i < kept.size(); ++i) items[i] = items[kept[i]];
  items.resize(kept.size());
}

}  // namespace

void check_waypoints(const Query& query, std::span<const std::size_t> kept) {
  if (kept.empty()) return;
  if (kept.front() != 0 || kept.back() + 1 != query.locations.size() ||
      std::ranges::adjacent_find(kept, std::greater_equal()) != kept.end())
    throw Error("the waypoints must rise from the first location to the last");
  for (std::size_t i = 0; i < query.stops.size(); ++i) {
    if (query.stops[i].halts() && !std::ranges::binary_search(kept, i))
      throw Error("a location with a service time or a window must be among the waypoints");
  }
}

void drop_shaping_points(const traffic::Model& model, const traffic::Snapshot& snapshot,
                         std::span<const std::size_t> kept, Plan& plan) {
  Query& query = plan.query;
  if (kept.empty() || kept.size() == query.locations.size()) return;
  keep_only(kept, query.locations);
  keep_only(kept, query.stops);
  Evaluator evaluator;
  for (Route& route : plan.routes) {
    route.keep_waypoints(kept);
    for (Leg& leg : route.legs) mend_drives(model.roads(), leg);
    route.outlook = evaluator.assess({model, snapshot, query, path_of(model, query)}, route.legs);
  }
}

}  // namespace edsger::routing
