#pragma once

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

/// What the arcs of a hierarchy stand for. It is about half as large as the hierarchy.
class Shortcuts {
 public:
  /// A way between two vertices, down to a lower one and up again. Arcs are positions in the
  /// hierarchy's lists.
  struct Triangle {
    Rank middle;
    std::size_t down_arc;
    std::size_t up_arc;
  };

  /// The hierarchy's arrays must outlive it.
  explicit Shortcuts(const Hierarchy& hierarchy);

  EdgeId edge(Rank rank) const { return edges_[rank]; }

  /// Calls `visit(triangle)` for each one from `from` to `to`, while it returns true.
  template <class Visit>
  void for_each_triangle(Rank from, Rank to, Visit&& visit) const {
    const auto reached = reached_from_[from];
    const auto leading = leading_to_[to];
    // From the top, where the lists overlap most.
    auto first = reached.rbegin();
    auto second = leading.rbegin();
    while (first != reached.rend() && second != leading.rend()) {
      const Rank one = *first;
      const Rank other = *second;
      first += one >= other ? 1 : 0;
      second += other >= one ? 1 : 0;
      if (one == other && !visit(Triangle{one, find_arc(hierarchy_.down, one, from),
                                          find_arc(hierarchy_.up, one, to)})) {
        return;
      }
    }
  }

 private:
  Hierarchy hierarchy_;
  IdVector<Rank, EdgeId> edges_;
  /// Both hold lower vertices, in order.
  Lists<Rank, Rank> reached_from_;
  Lists<Rank, Rank> leading_to_;
};

}  // namespace edsger::graph
