#include "src/routing/table/rphast.hpp"

#include "src/base/vectorized.hpp"

namespace edsger::routing {

using namespace graph;

Rphast::Rphast(const Hierarchy& hierarchy, const TableMetric& metric,
               std::span<const EdgeId> sources, std::span<const EdgeId> targets)
    : hierarchy_(hierarchy), metric_(metric) {
  add_ancestors(targets);
  std::size_t arc_count = 0;
  for (const Rank rank : ranks_) arc_count += hierarchy.down[rank].size();
  down_.values.reserve(arc_count);
  for (const Rank rank : ranks_) {
    list_arcs(down_, rank, false);
    down_.end_list();
  }

  add_ancestors(sources);
  std::vector<Vertex> starts;
  for (const EdgeId source : sources) starts.push_back(vertex(source));
  std::vector<Vertex> above = climb(starts);
  arc_count = 0;
  for (const Vertex each : above) arc_count += hierarchy.up[ranks_[each]].size();
  up_.values.reserve(arc_count);
  for (const Vertex each : ranks_.ids()) {
    if (!above.empty() && above.back() == each) {
      list_arcs(up_, ranks_[each], true);
      above.pop_back();
    }
    up_.end_list();
  }
}

void Rphast::add_ancestors(std::span<const EdgeId> edges) {
  std::vector<Rank> way_up;
  for (const EdgeId edge : edges) {
    Rank rank = hierarchy_.rank[edge];
    for (; rank.valid() && !vertex(rank).valid(); rank = hierarchy_.parent[rank])
      way_up.push_back(rank);
    for (Vertex parent = rank.valid() ? vertex(rank) : Vertex(); !way_up.empty();
         way_up.pop_back()) {
      parents_.push_back(std::exchange(parent, ranks_.add(way_up.back())));
      vertices_.set(way_up.back().index(), parent);
    }
  }
}

std::vector<Rphast::Vertex> Rphast::climb(std::span<const Vertex> starts) const {
  std::vector<bool> seen(size());
  std::vector<Vertex> found;
  for (Vertex each : starts) {
    for (; each.valid() && !seen[each.index()]; each = parents_[each]) {
      seen[each.index()] = true;
      found.push_back(each);
    }
  }
  std::ranges::sort(found, std::greater());
  return found;
}

/// The arcs with no surcharge come first, so that few surcharges need to be worked out.
void Rphast::list_arcs(Lists<Vertex, Arc>& lists, Rank rank, bool upward) const {
  const auto& arcs = upward ? hierarchy_.up : hierarchy_.down;
  const std::span<const Weight> weights = upward ? metric_.base.up : metric_.base.down;
  const bool charged = metric_.fading != nullptr && metric_.fading->charges(rank);
  const auto first = std::ssize(lists.values);
  for (std::size_t arc = arcs.first[rank.index()]; const Rank higher : arcs[rank]) {
    lists.values.push_back({vertex(higher), weights[arc]});
    if (charged) lists.values.back().surcharge = upward ? metric_.up(arc) : metric_.down(arc);
    ++arc;
  }
  if (!charged) return;
  std::partition(lists.values.begin() + first, lists.values.end(),
                 [](const Arc& arc) { return arc.surcharge == nullptr; });
}

// Without the pragmas, the loops would be unrolled before they could be vectorized.
[[gnu::always_inline]] inline void Rphast::offer(Vertex from, const Arc& arc,
                                                 Lanes& __restrict costs,
                                                 Lanes& __restrict previous) const {
  const Weight* before = costs_[from].data();
  Lanes found;
#pragma GCC unroll 1
  for (std::size_t lane = 0; lane < lanes; ++lane)
    found[lane] = std::min(before[lane] + arc.weight, no_way);
  if (arc.surcharge != nullptr) {
    unsigned gains = 0;
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < lanes; ++lane) gains |= found[lane] < costs[lane] ? 1U : 0U;
    if (gains == 0) return;
    metric_.charge(found, *arc.surcharge);
  }
#pragma GCC unroll 1
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    // A condition here would become a masked store, which some processors take long over.
    const std::uint32_t is_better = 0 - ((found[lane] - costs[lane]) >> 31);
    previous[lane] ^= (previous[lane] ^ from.index()) & is_better;
    costs[lane] = std::min(found[lane], costs[lane]);
  }
}

EDSGER_VECTORIZED void Rphast::go_up(std::span<const Vertex> vertices) {
  for (const Vertex lower : vertices) {
    for (const Arc& arc : up_[lower]) offer(lower, arc, costs_[arc.higher], previous_[arc.higher]);
  }
}

EDSGER_VECTORIZED void Rphast::go_down() {
  for (const Vertex lower : down_.ids()) {
    Lanes costs = costs_[lower];
    Lanes previous = previous_[lower];
    for (const Arc& arc : down_[lower]) offer(arc.higher, arc, costs, previous);
    costs_[lower] = costs;
    previous_[lower] = previous;
  }
}

void Rphast::run(std::span<const std::vector<Start>> starts) {
  Lanes all{};
  all.fill(no_way);
  costs_.assign(size(), all);
  all.fill(Vertex().index());
  previous_.assign(size(), all);
  std::vector<Vertex> firsts;
  for (std::size_t lane = 0; lane < starts.size(); ++lane) {
    for (const auto& [edge, first] : starts[lane]) {
      Weight& cost = costs_[firsts.emplace_back(vertex(edge))][lane];
      cost = std::min(cost, first);
    }
  }
  go_up(climb(firsts));
  go_down();
}

}  // namespace edsger::routing
