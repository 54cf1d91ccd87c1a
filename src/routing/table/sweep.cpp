#include "src/routing/table/sweep.hpp"

#include "src/graph/least_of.hpp"

namespace edsger::routing {

using namespace graph;

Sweep::Sweep(const Hierarchy& hierarchy, const TableMetric& metric, std::span<const EdgeId> sources,
             std::span<const EdgeId> targets)
    : hierarchy_(hierarchy), metric_(metric), vertices_(hierarchy.parent.size()) {
  std::vector<Rank> above_targets = add_ancestors(targets);
  add_ancestors(sources);
  std::ranges::sort(above_targets, std::greater());
  for (const Rank rank : above_targets) {
    const auto higher = hierarchy.down[rank];
    stops_.push_back({vertices_[rank], static_cast<std::uint32_t>(higher.size())});
    for (std::size_t arc = hierarchy.down.first[rank.index()]; const Rank from : higher) {
      arcs_.push_back({vertices_[from], metric.base.down[arc]});
      surcharges_.push_back(metric.down(arc++));
    }
  }
}

std::vector<Rank> Sweep::add_ancestors(std::span<const EdgeId> edges) {
  const auto known = std::ssize(ranks_);
  for (const EdgeId edge : edges) {
    for (Rank rank = hierarchy_.rank[edge]; rank.valid() && !vertices_[rank].valid();
         rank = hierarchy_.parent[rank]) {
      vertices_[rank] = ranks_.add(rank);
    }
  }
  return {ranks_.begin() + known, ranks_.end()};
}

void Sweep::run(std::span<const Start> starts) {
  costs_.assign(size(), no_way);
  previous_.assign(size(), Vertex());
  go_up(starts);
  std::span<const Arc> arcs = arcs_;
  for (const auto& [vertex, arc_count] : stops_) {
    go_down(vertex, arcs.first(arc_count));
    arcs = arcs.subspan(arc_count);
  }
}

void Sweep::go_up(std::span<const Start> starts) {
  std::vector<Rank> fronts;  // one for each way up the tree, until they meet
  for (const auto& [edge, cost] : starts) {
    costs_[vertex(edge)] = std::min(costs_[vertex(edge)], cost);
    fronts.push_back(hierarchy_.rank[edge]);
  }
  while (!fronts.empty() && std::ranges::min(fronts).valid()) {
    const Rank rank = std::ranges::min(fronts);
    std::ranges::replace(fronts, rank, hierarchy_.parent[rank]);
    const Vertex from = vertices_[rank];
    if (costs_[from] == no_way) continue;
    for (std::size_t arc = hierarchy_.up.first[rank.index()];
         arc < hierarchy_.up.first[rank.index() + 1]; ++arc) {
      const Vertex to = vertices_[hierarchy_.up.values[arc]];
      Weight cost = costs_[from] + metric_.base.up[arc];
      if (cost < costs_[to]) cost = metric_.charge(cost, metric_.up(arc));
      if (cost >= costs_[to]) continue;
      costs_[to] = cost;
      previous_[to] = from;
    }
  }
}

/// It starts with the arc that is best at free flow, so that few surcharges need to be worked out.
inline void Sweep::go_down(Vertex vertex, std::span<const Arc> arcs) {
  const auto first = static_cast<std::size_t>(arcs.data() - arcs_.data());
  const auto plain = [&](std::size_t i) { return costs_[arcs[i].from] + arcs[i].weight; };
  Weight& best = costs_[vertex];
  const auto offer = [&](std::size_t i) {
    const Weight cost = metric_.charge(plain(i), surcharges_[first + i]);
    if (cost >= best) return;
    best = cost;
    previous_[vertex] = arcs[i].from;
  };
  const auto [least, position] = least_of(arcs.size(), plain);
  if (least >= best) return;
  offer(position);
  for (std::size_t i = 0; i < arcs.size() && best > least; ++i) {
    if (plain(i) < best && i != position) offer(i);
  }
}

}  // namespace edsger::routing
