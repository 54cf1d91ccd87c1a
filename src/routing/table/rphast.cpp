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

inline void Rphast::offer(Vertex from, Vertex to, Weight weight, const Surcharge* surcharge,
                          std::size_t lane) {
  Weight& best = reached_[to].costs[lane];
  Weight found = cost(from, lane) + weight;
  if (found < best) found = metric_.charge(found, surcharge);
  if (found >= best) return;
  best = found;
  reached_[to].previous[lane] = from.index();
}

void Rphast::go_up(std::span<const Start> starts, std::size_t lane) {
  std::vector<Rank> fronts;  // one for each way up the tree, until they meet
  for (const auto& [edge, first] : starts) {
    reached_[vertex(edge)].costs[lane] = std::min(cost(vertex(edge), lane), first);
    fronts.push_back(hierarchy_.rank[edge]);
  }
  while (!fronts.empty() && std::ranges::min(fronts).valid()) {
    const Rank rank = std::ranges::min(fronts);
    std::ranges::replace(fronts, rank, hierarchy_.parent[rank]);
    const Vertex from = vertices_[rank];
    if (cost(from, lane) == no_way) continue;
    for (std::size_t arc = hierarchy_.up.first[rank.index()];
         arc < hierarchy_.up.first[rank.index() + 1]; ++arc) {
      offer(from, vertices_[hierarchy_.up.values[arc]], metric_.base.up[arc], metric_.up(arc),
            lane);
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
    const Reached& kept = reached_[stops_[stop]] = best;
    for (const auto& [arc, surcharge] : charged_arcs_[stop]) {
      unsigned better = 0;  // a bit for each lane
#pragma GCC unroll 1
      for (unsigned lane = 0; lane < lanes; ++lane) {
        better |= static_cast<unsigned>(cost(arc.from, lane) + arc.weight < kept.costs[lane])
                  << lane;
      }
      for (; better != 0; better &= better - 1) {
        offer(arc.from, stops_[stop], arc.weight, surcharge, std::countr_zero(better));
      }
    }
  }
}

void Rphast::run(std::span<const std::vector<Start>> starts) {
  Reached not_yet{};
  not_yet.costs.fill(no_way);
  not_yet.previous.fill(Vertex().index());
  reached_.assign(size(), not_yet);
  for (std::size_t lane = 0; lane < starts.size(); ++lane) go_up(starts[lane], lane);
  go_down();
}

}  // namespace edsger::routing
