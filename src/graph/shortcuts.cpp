#include "edsger/graph/shortcuts.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/graph/list_sweep.hpp"

namespace edsger::graph {
namespace {

using Arcs = Lists<Rank, Rank, Mapped>;

/// For each of the arcs of one direction, a lower vertex by which two arcs add up to its weight.
std::vector<Rank> find_middles(const Arcs& own, std::span<const Weight> own_weights,
                               const Arcs& other, std::span<const Weight> other_weights) {
  std::vector<Rank> middles(own.values.size());
  IdVector<Rank, std::uint32_t> arc_to(own.size());  // from the vertex at hand
  ListSweep sweep(own.size());
  for (const Rank vertex : own.ids()) {
    cancellation_point(vertex.index());
    for (std::uint32_t arc = own.first[vertex.index()]; const Rank higher : own[vertex]) {
      arc_to[higher] = arc++;
    }
    sweep.pass(other, vertex, [&](Rank lower, std::uint32_t near) {
      for (std::uint32_t far = own.first[lower.index() + 1];
           far-- > own.first[lower.index()] && own.values[far] > vertex;) {
        const std::uint32_t arc = arc_to[own.values[far]];
        if (other_weights[near] + own_weights[far] == own_weights[arc]) middles[arc] = lower;
      }
    });
    sweep.admit(other, vertex);
  }
  return middles;
}

}  // namespace

Shortcuts::Shortcuts(const Hierarchy& hierarchy, const Metric& free_flow)
    : edges_(hierarchy.rank.size()),
      up_(find_middles(hierarchy.up, free_flow.up, hierarchy.down, free_flow.down)),
      down_(find_middles(hierarchy.down, free_flow.down, hierarchy.up, free_flow.up)) {
  for (const EdgeId edge : hierarchy.rank.ids()) edges_[hierarchy.rank[edge]] = edge;
}

}  // namespace edsger::graph
