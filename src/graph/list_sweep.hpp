#pragma once

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

/// Finds the lists that hold a vertex, for each vertex in rising order, without storing the
/// transpose: every finished list waits in a chain at the next vertex that it holds.
class ListSweep {
 public:
  explicit ListSweep(std::size_t size) : waiting_(size), next_(size), cursor_(size) {}

  /// Takes in the list of a vertex that has been passed.
  template <class Arcs>
  void admit(const Arcs& arcs, Rank lower) {
    cursor_[lower] = arcs.first[lower.index()];
    enqueue(arcs, lower);
  }

  /// Calls `visit(lower, position)` for each list that holds `vertex`, and moves past it.
  template <class Arcs, class Visit>
  void pass(const Arcs& arcs, Rank vertex, Visit&& visit) {
    for (Rank lower = waiting_[vertex]; lower.valid();) {
      const Rank after = next_[lower];
      visit(lower, cursor_[lower]++);
      enqueue(arcs, lower);
      lower = after;
    }
  }

  /// The position of the first vertex in a list that has not been passed.
  std::uint32_t cursor(Rank lower) const { return cursor_[lower]; }

 private:
  template <class Arcs>
  void enqueue(const Arcs& arcs, Rank lower) {
    if (cursor_[lower] == arcs.first[lower.index() + 1]) return;
    next_[lower] = std::exchange(waiting_[arcs.values[cursor_[lower]]], lower);
  }

  IdVector<Rank, Rank> waiting_;
  IdVector<Rank, Rank> next_;
  IdVector<Rank, std::uint32_t> cursor_;
};

}  // namespace edsger::graph
