#include "edsger/graph/shortcuts.hpp"

namespace edsger::graph {
namespace {

Lists<Rank, Rank> transposed(const Lists<Rank, Rank, Mapped>& arcs) {
  return Lists<Rank, Rank>::group(arcs.size(), [&](auto add) {
    for (const Rank lower : arcs.ids()) {
      for (const Rank higher : arcs[lower]) add(higher, lower);
    }
  });
}

}  // namespace

Shortcuts::Shortcuts(const Hierarchy& hierarchy)
    : hierarchy_(hierarchy),
      edges_(hierarchy.rank.size()),
      reached_from_(transposed(hierarchy.down)),
      leading_to_(transposed(hierarchy.up)) {
  for (const EdgeId edge : hierarchy.rank.ids()) edges_[hierarchy.rank[edge]] = edge;
}

}  // namespace edsger::graph
