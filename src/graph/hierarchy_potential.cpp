#include "edsger/graph/hierarchy_potential.hpp"

namespace edsger::graph {
namespace {

struct Least {
  Weight weight;
  std::size_t position;
};

/// The least of `weight_of(0)` to `weight_of(count - 1)`, with no branch to mispredict. It is above
/// no_way if there are none.
template <class WeightOf>
Least least_of(std::size_t count, WeightOf weight_of) {
  std::uint64_t least = UINT64_MAX;
  for (std::size_t i = 0; i < count; ++i) {
    least = std::min(least, std::uint64_t{weight_of(i)} << 32 | i);
  }
  return {static_cast<Weight>(least >> 32), least & UINT32_MAX};
}

template <class Value>
[[gnu::always_inline]] inline void prefetch(std::span<const Value> values) {
  constexpr std::size_t per_line = 64 / sizeof(Value);
  __builtin_prefetch(values.data());
  for (std::size_t i = per_line; i < values.size(); i += per_line) __builtin_prefetch(&values[i]);
}

}  // namespace

void HierarchyPotential::aim(const Hierarchy& hierarchy, const Metric& metric,
                             std::span<const Target> targets) {
  hierarchy_ = hierarchy;
  metric_ = metric;
  fading_ = nullptr;
  climb_from(targets);
}

void HierarchyPotential::aim(const Hierarchy& hierarchy, const FadingMetric& metric,
                             std::span<const Target> targets, float deadline, Weight enough) {
  hierarchy_ = hierarchy;
  metric_ = metric.base();
  fading_ = &metric;
  deadline_ = deadline;
  enough_ = enough;
  climb_from(targets);
}

void HierarchyPotential::climb_from(std::span<const Target> targets) {
  for (const Rank rank : touched_) distances_[rank] = unfinished + no_way;
  touched_.clear();
  distances_.resize(hierarchy_.parent.size(), unfinished + no_way);

  // Each vertex is listed after its parent, so the list read backwards goes up the tree.
  for (const auto& [edge, remaining] : targets) {
    const auto known = std::ssize(touched_);
    const Rank target = hierarchy_.rank[edge];
    for (Rank rank = target; rank.valid() && distances_[rank] >= unfinished;
         rank = hierarchy_.parent[rank]) {
      distances_[rank] = no_way;
      touched_.push_back(rank);
    }
    std::reverse(touched_.begin() + known, touched_.end());
    distances_[target] = std::min(distances_[target], remaining);
  }
  for (std::size_t position = touched_.size(); position-- > 0;) {
    // The ancestors of many targets lie far apart, so their arcs are asked for ahead of time.
    const auto ahead = [&](std::size_t by) { return touched_[position - std::min(by, position)]; };
    __builtin_prefetch(&hierarchy_.down.first[ahead(12).index()]);
    __builtin_prefetch(hierarchy_.down[ahead(4)].data());
    __builtin_prefetch(hierarchy_.down.slice(ahead(4), metric_.down).data());
    const Rank rank = touched_[position];
    const Weight here = distances_[rank];
    distances_[rank] += unfinished;
    if (here == no_way) continue;
    const std::size_t first = hierarchy_.down.first[rank.index()];
    const auto higher = hierarchy_.down[rank];
    const auto weights = hierarchy_.down.slice(rank, metric_.down);
    if (!is_charged(rank) || here >= enough_) {
      for (std::size_t i = 0; i < higher.size(); ++i) {
        distances_[higher[i]] = std::min(distances_[higher[i]], here + weights[i]);
      }
      continue;
    }
    const float end = latest_end(here);
    for (std::size_t i = 0; i < higher.size(); ++i) {
      Weight& best = distances_[higher[i]];
      if (here + weights[i] >= best) continue;
      best = std::min(best, fading_->down().add_to(here + weights[i], first + i, end));
    }
  }
}

inline Weight HierarchyPotential::way_up(Rank rank, Weight best) const {
  const auto higher = hierarchy_.up[rank];
  const auto weights = hierarchy_.up.slice(rank, metric_.up);
  for (std::size_t i = 0; i < higher.size(); ++i) {
    best = std::min(best, weights[i] + distances_[higher[i]]);
  }
  return best;
}

/// Starts with the arc that is best at free flow, so that few surcharges need to be looked up.
inline Weight HierarchyPotential::charged_way_up(Rank rank, Weight best) const {
  const std::size_t first = hierarchy_.up.first[rank.index()];
  const auto higher = hierarchy_.up[rank];
  const auto weights = hierarchy_.up.slice(rank, metric_.up);
  const auto plain = [&](std::size_t i) { return weights[i] + distances_[higher[i]]; };
  const auto charged = [&](std::size_t i) __attribute__((always_inline)) {
    return fading_->up().add_to(plain(i), first + i, latest_end(distances_[higher[i]]));
  };
  const auto [least, position] = least_of(higher.size(), plain);
  if (least >= std::min(best, enough_)) return std::min(best, least);
  best = std::min({best, enough_, charged(position)});
  for (std::size_t i = 0; i < higher.size() && best > least; ++i) {
    if (plain(i) < best && i != position) best = std::min(best, charged(i));
  }
  return best;
}

void HierarchyPotential::finish_ancestors(Rank rank) {
  const std::size_t done = touched_.size();
  for (; rank.valid() && distances_[rank] >= unfinished; rank = hierarchy_.parent[rank]) {
    touched_.push_back(rank);
    // They are read from the top down, which the processor does not foresee.
    prefetch(hierarchy_.up[rank]);
    prefetch(hierarchy_.up.slice(rank, metric_.up));
  }
  for (std::size_t position = touched_.size(); position-- > done;) {
    const Rank next = touched_[position];
    const Weight downward = distances_[next] - unfinished;
    distances_[next] = is_charged(next) ? charged_way_up(next, downward) : way_up(next, downward);
  }
}

}  // namespace edsger::graph
