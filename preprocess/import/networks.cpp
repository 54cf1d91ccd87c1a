#include "preprocess/import/networks.hpp"

#include "src/graph/formula.hpp"

namespace edsger::preprocess {
namespace {

using namespace graph;
using Arcs = Lists<EdgeId, EdgeId>;

Arcs arcs_of(const RoadArrays<Owned>& roads, bool reversed) {
  IdVector<EdgeId, bool> shut(roads.edges.size());
  for (const EdgeId edge : roads.edges.ids()) {
    const Id<TimetableId> timetable(static_cast<std::size_t>(roads.edges[edge].timetable));
    shut[edge] = best_passage(roads.timetables[timetable]) == Passage::closed;
  }
  return Arcs::group(roads.edges.size(), [&](auto add) {
    for (const EdgeId from : roads.edges.ids()) {
      for (const Turn& turn : roads.turns[from]) {
        if (!shut[from] && !shut[turn.to]) reversed ? add(turn.to, from) : add(from, turn.to);
      }
    }
  });
}

/// Appends the unseen edges that `start` leads to, each after all that it leads to itself.
void explore(const Arcs& arcs, EdgeId start, IdVector<EdgeId, bool>& seen,
             std::vector<EdgeId>& finished) {
  if (seen[start]) return;
  seen[start] = true;
  std::vector<std::pair<EdgeId, std::size_t>> stack{{start, 0}};
  while (!stack.empty()) {
    auto& [edge, position] = stack.back();
    if (position == arcs[edge].size()) {
      finished.push_back(edge);
      stack.pop_back();
    } else if (const EdgeId next = arcs[edge][position++]; !seen[next]) {
      seen[next] = true;
      stack.emplace_back(next, 0);
    }
  }
}

/// One edge of each network, by Kosaraju's algorithm.
std::vector<EdgeId> find_networks(const Arcs& forward, const Arcs& backward) {
  constexpr std::size_t large = 1000;
  constexpr std::size_t least = 50;
  std::vector<EdgeId> order;
  IdVector<EdgeId, bool> seen(forward.size());
  for (const EdgeId edge : forward.ids()) explore(forward, edge, seen, order);

  std::vector<EdgeId> networks;
  std::pair<std::size_t, EdgeId> largest;
  seen.assign(forward.size(), false);
  for (std::vector<EdgeId> component; !order.empty(); order.pop_back(), component.clear()) {
    explore(backward, order.back(), seen, component);
    if (component.size() >= large) networks.push_back(order.back());
    largest = std::max(largest, {component.size(), order.back()});
  }
  if (networks.empty() && largest.first >= least) networks.push_back(largest.second);
  return networks;
}

}  // namespace

void mark_networks(RoadArrays<Owned>& roads) {
  const Arcs forward = arcs_of(roads, false);
  const Arcs backward = arcs_of(roads, true);
  const std::vector<EdgeId> networks = find_networks(forward, backward);
  const auto mark = [&](const Arcs& arcs, std::uint8_t flag) {
    IdVector<EdgeId, bool> seen(arcs.size());
    std::vector<EdgeId> reached;
    for (const EdgeId edge : networks) explore(arcs, edge, seen, reached);
    for (const EdgeId edge : reached) roads.edges[edge].flags |= flag;
  };
  mark(forward, Edge::reached_from_network);
  mark(backward, Edge::reaches_network);
}

}  // namespace edsger::preprocess
