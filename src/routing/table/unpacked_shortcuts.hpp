#pragma once

#include "edsger/graph/dataset.hpp"
#include "src/routing/table/rphast.hpp"

namespace edsger::routing {

/// A turn, and the edge after it up to an offset.
struct TurnDrive {
  graph::EdgeId from;
  graph::Turn turn{};
  bool ends = false;  // the trip
  Metres to;
};

/// The shortcuts that a table's routes take. Each is unpacked only if it has to be driven in parts,
/// and then once for the whole table.
class UnpackedShortcuts {
 public:
  using ShortcutId = Id<struct ShortcutTag>;
  using Halves = std::array<ShortcutId, 2>;
  /// An arc of the hierarchy, which goes from the end of one edge to the end of another.
  struct Arc {
    bool upward() const { return from < to; }

    graph::Rank from;
    graph::Rank to;
    std::uint32_t position = 0;  // in the hierarchy's lists of its direction
  };
  /// An arc, or the last turn of a trip. Once unpacked, it has a drive or else two halves.
  struct Shortcut {
    bool is_turn() const { return drive.from.valid(); }

    Arc arc;
    graph::Weight weight = 0;  // in the base metric
    TurnDrive drive;
    Halves halves;                // by its first way
    Id<struct ChoiceTag> choice;  // invalid if it has no other way
  };

  /// Both must outlive it.
  UnpackedShortcuts(const graph::Dataset& dataset, const TableMetric& metric)
      : dataset_(dataset), shortcuts_(metric.bounds.base->shortcuts()), metric_(metric) {}

  /// The vertices are joined by an arc.
  ShortcutId between(graph::Rank from, graph::Rank to);
  ShortcutId id_of(const Arc& arc);
  ShortcutId add(const TurnDrive& last) { return known_.add({.drive = last}); }
  std::size_t size() const { return known_.size(); }

  /// The references hold until a shortcut is added.
  const Shortcut& operator[](ShortcutId id) const { return known_[id]; }
  const Shortcut& unpacked(ShortcutId id) {
    if (!known_[id].is_turn() && !known_[id].halves[0].valid()) unpack(id);
    return known_[id];
  }
  /// Of an unpacked shortcut: those that the metric prefers for a vehicle with this cost.
  Halves halves(const Shortcut& shortcut, graph::Weight cost) const;

  graph::Weight weight_of(const Arc& arc) const {
    return (arc.upward() ? metric_.base.up : metric_.base.down)[arc.position];
  }
  /// The lower vertex by which an arc goes in the base metric; invalid if it is a turn.
  graph::Rank middle_of(const Arc& arc) const {
    return shortcuts_.middle(arc.upward(), arc.position);
  }
  /// Those by which it goes at some time. Empty if it has no surcharge.
  std::span<const graph::Rank> charged_middles_of(const Arc& arc) const;
  std::array<Arc, 2> split(const Arc& arc, graph::Rank middle) const;
  graph::EdgeId edge_of(graph::Rank rank) const { return shortcuts_.edge(rank); }
  /// Along the whole of the second edge.
  TurnDrive drive_between(graph::EdgeId from, graph::EdgeId to) const;
  /// Starts to load what that reads of an edge.
  void prefetch(graph::EdgeId edge) const {
    __builtin_prefetch(&dataset_.roads().edges[edge]);
    __builtin_prefetch(dataset_.roads().turns[edge].data());
  }

 private:
  void unpack(ShortcutId id);

  const graph::Dataset& dataset_;
  const graph::Shortcuts& shortcuts_;
  const TableMetric& metric_;
  IdVector<ShortcutId, Shortcut> known_;
  /// Down to a lower vertex and up again.
  struct Way {
    Halves halves;
    std::array<graph::Weight, 2> weights;
    std::array<const graph::Surcharge*, 2> surcharges;
  };
  graph::Lists<Id<ChoiceTag>, Way> choices_;
  SparseIdMap<ShortcutId> of_arcs_;
};

}  // namespace edsger::routing
