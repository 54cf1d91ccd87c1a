#include "src/routing/table/rphast.hpp"

#include <bit>

#include "src/base/vectorized.hpp"

namespace edsger::routing {

using namespace graph;

Rphast::Rphast(const Hierarchy& hierarchy, const TableMetric& metric,
               std::span<const EdgeId> sources, std::span<const EdgeId> targets)
    : hierarchy_(hierarchy), metric_(metric), vertices_(hierarchy.parent.size()) {
  std::vector<Rank> above_targets = add_ancestors(targets);
  add_ancestors(sources);
  std::ranges::sort(above_targets, std::greater());
  for (const Rank rank : above_targets) {
    stops_.push_back(vertices_[rank]);
    for (std::size_t position = hierarchy.down.first[rank.index()];
         const Rank from : hierarchy.down[rank]) {
      const Arc arc{vertices_[from], metric.base.down[position]};
      const Surcharge* surcharge = metric.down(position++);
      surcharge == nullptr ? plain_arcs_.values.push_back(arc)
                           : charged_arcs_.values.push_back({arc, surcharge});
    }
    plain_arcs_.end_list();
    charged_arcs_.end_list();
  }
}

std::vector<Rank> Rphast::add_ancestors(std::span<const EdgeId> edges) {
  const auto known = std::ssize(ranks_);
  for (const EdgeId edge : edges) {
    for (Rank rank = hierarchy_.rank[edge]; rank.valid() && !vertices_[rank].valid();
         rank = hierarchy_.parent[rank]) {
      vertices_[rank] = ranks_.add(rank);
    }
  }
  return {ranks_.begin() + known, ranks_.end()};
}

/// Few lanes gain from an arc, so those are found first, all at once.
[[gnu::always_inline]] inline void Rphast::offer(Arc arc, Vertex to, const Surcharge* surcharge) {
  Reached& best = reached_[to];
  unsigned better = 0;  // a bit for each lane
#pragma GCC unroll 1
  for (unsigned lane = 0; lane < lanes; ++lane)
    better |= static_cast<unsigned>(cost(arc.from, lane) + arc.weight < best.costs[lane]) << lane;
  for (; better != 0; better &= better - 1) {
    const int lane = std::countr_zero(better);
    const Weight found = metric_.charge(cost(arc.from, lane) + arc.weight, surcharge);
    if (found >= best.costs[lane]) continue;
    best.costs[lane] = found;
    best.previous[lane] = arc.from.index();
  }
}

EDSGER_VECTORIZED void Rphast::go_up(std::vector<Rank> fronts) {
  while (!fronts.empty() && std::ranges::min(fronts).valid()) {
    const Rank rank = std::ranges::min(fronts);
    std::erase(fronts, rank);
    fronts.push_back(hierarchy_.parent[rank]);
    for (std::size_t arc = hierarchy_.up.first[rank.index()]; const Rank to : hierarchy_.up[rank]) {
      offer({vertices_[rank], metric_.base.up[arc]}, vertices_[to], metric_.up(arc));
      ++arc;
    }
  }
}

/// The arcs with no surcharge come first, so that few surcharges need to be worked out.
EDSGER_VECTORIZED void Rphast::go_down() {
  for (const Stop stop : stops_.ids()) {
    Reached best = reached_[stops_[stop]];
    for (const auto [from, weight] : plain_arcs_[stop]) {
      const Weight* costs = reached_[from].costs.data();
#pragma GCC unroll 1  // or it would be unrolled before it could be vectorized
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const Weight found = costs[lane] + weight;
        best.previous[lane] = found < best.costs[lane] ? from.index() : best.previous[lane];
        best.costs[lane] = std::min(found, best.costs[lane]);
      }
    }
    reached_[stops_[stop]] = best;
    for (const auto& [arc, surcharge] : charged_arcs_[stop]) offer(arc, stops_[stop], surcharge);
  }
}

void Rphast::run(std::span<const std::vector<Start>> starts) {
  Reached not_yet{};
  not_yet.costs.fill(no_way);
  not_yet.previous.fill(Vertex().index());
  reached_.assign(size(), not_yet);
  std::vector<Rank> fronts;
  for (std::size_t lane = 0; lane < starts.size(); ++lane) {
    for (const auto& [edge, first] : starts[lane]) {
      reached_[vertex(edge)].costs[lane] = std::min(cost(vertex(edge), lane), first);
      fronts.push_back(hierarchy_.rank[edge]);
    }
  }
  go_up(std::move(fronts));
  go_down();
}

}  // namespace edsger::routing
