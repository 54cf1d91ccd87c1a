#include "edsger/graph/hierarchy.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/graph/dissection.hpp"
#include "src/graph/list_sweep.hpp"
#include "src/graph/turns_by_rank.hpp"

// Contraction is LU factorization with min and plus, and both steps here follow Crout's order: a
// vertex's arcs are finished from the arcs of the lower vertices that it is joined to. If x leads
// down to v, and v up to some y above x, then x leads up to y; and the same with arrows reversed.

namespace edsger::graph {
namespace {

/// The arcs of one direction, while they are contracted.
struct Contracting {
  Contracting(const RoadGraph& roads, const IdVector<EdgeId, Rank>& rank, bool upward)
      : sweep(rank.size()), seen_from(rank.size()) {
    turns = Lists<Rank, Rank>::group(rank.size(), [&](auto add) {
      for_each_turn(roads, rank, [&](bool up, Rank lower, Rank higher, EdgeId, const Turn&) {
        if (up == upward) add(lower, higher);
      });
    });
  }

  void finish(Rank vertex, Contracting& other) {
    const auto start = static_cast<std::ptrdiff_t>(arcs.values.size());
    const auto add = [&](Rank higher) {
      if (higher != vertex && std::exchange(seen_from[higher], vertex) != vertex) {
        arcs.values.push_back(higher);
      }
    };
    for (const Rank higher : turns[vertex]) add(higher);
    other.sweep.pass(other.arcs, vertex, [&](Rank lower, std::uint32_t) {
      for (auto i = sweep.cursor(lower); i < arcs.first[lower.index() + 1]; ++i) {
        add(arcs.values[i]);
      }
    });
    std::sort(arcs.values.begin() + start, arcs.values.end());
    arcs.end_list();
  }

  Lists<Rank, Rank> turns;
  Lists<Rank, Rank> arcs;
  ListSweep sweep;
  IdVector<Rank, Rank> seen_from;
};

/// The arcs of one direction, while they are customized.
struct Customizing {
  explicit Customizing(const Lists<Rank, Rank, Mapped>& shape)
      : arcs(shape), weights(shape.values.size(), no_way), sweep(shape.size()) {}

  void add_turn(Rank lower, Rank higher, Weight weight) {
    Weight& stored = weights[find_arc(arcs, lower, higher)];
    stored = std::min(stored, weight);
  }

  /// `best` is scratch space with a place for each vertex.
  void finish(Rank vertex, Customizing& other, IdVector<Rank, Weight>& best) {
    const auto list = arcs[vertex];
    const auto own = arcs.slice(vertex, weights);
    for (std::size_t i = 0; i < list.size(); ++i) best[list[i]] = own[i];
    other.sweep.pass(other.arcs, vertex, [&](Rank lower, std::uint32_t position) {
      const Weight first_half = other.weights[position];
      const std::uint32_t end = arcs.first[lower.index() + 1];
      for (auto i = sweep.cursor(lower); i < end; ++i) {
        Weight& weight = best[arcs.values[i]];
        weight = std::min(weight, first_half + weights[i]);
      }
    });
    for (std::size_t i = 0; i < list.size(); ++i) own[i] = best[list[i]];
  }

  Lists<Rank, Rank, Mapped> arcs;
  std::vector<Weight> weights;
  ListSweep sweep;
};

}  // namespace

HierarchyArrays<Owned> build_hierarchy(const RoadGraph& roads) {
  return build_hierarchy(roads, dissection_order(roads));
}

HierarchyArrays<Owned> build_hierarchy(const RoadGraph& roads, IdVector<EdgeId, Rank> rank) {
  IdVector<Rank, Rank> parent = elimination_tree(roads, rank);
  Contracting up(roads, rank, true);
  Contracting down(roads, rank, false);
  for (const Rank vertex : parent.ids()) {
    up.finish(vertex, down);
    down.finish(vertex, up);
    up.sweep.admit(up.arcs, vertex);
    down.sweep.admit(down.arcs, vertex);
  }
  return {std::move(rank), std::move(parent), std::move(up.arcs), std::move(down.arcs)};
}

MetricArrays<Owned> customize(const RoadGraph& roads, const Hierarchy& hierarchy,
                              const TurnWeight& weight_of) {
  Customizing up(hierarchy.up);
  Customizing down(hierarchy.down);
  for_each_turn(roads, hierarchy.rank,
                [&](bool upward, Rank lower, Rank higher, EdgeId from, const Turn& turn) {
                  (upward ? up : down).add_turn(lower, higher, weight_of(from, turn));
                });
  IdVector<Rank, Weight> best(hierarchy.parent.size());
  for (const Rank vertex : hierarchy.parent.ids()) {
    cancellation_point(vertex.index());
    up.finish(vertex, down, best);
    down.finish(vertex, up, best);
    up.sweep.admit(up.arcs, vertex);
    down.sweep.admit(down.arcs, vertex);
  }
  return {std::move(up.weights), std::move(down.weights)};
}

}  // namespace edsger::graph
