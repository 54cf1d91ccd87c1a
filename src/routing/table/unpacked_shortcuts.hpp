#pragma once

#include <functional>

#include "edsger/graph/dataset.hpp"
#include "src/base/sparse_id_map.hpp"
#include "src/routing/table/rphast.hpp"

namespace edsger::routing {

/// Shortcut unpacking with a cache: each arc of the hierarchy is turned into the roads that it
/// stands for once for a whole table.
class UnpackedShortcuts {
 public:
  using ShortcutId = Id<struct ShortcutTag>;
  using Halves = std::array<ShortcutId, 2>;
  /// Roads whose time does not depend on how a vehicle came to them, so that it can be added up.
  struct Plain {
    graph::Milliseconds free_flow{0};
    graph::Milliseconds penalty{0};
    Metres length;
    graph::EdgeId last;  // invalid if the shortcut is not plain
  };
  /// From the end of one edge to the end of another: one turn, or else two halves.
  struct Shortcut {
    bool is_turn() const { return from.valid(); }

    Plain plain;
    graph::EdgeId from;  // both only of a turn
    graph::Turn turn{};
    Halves halves;                // by its first way
    std::uint32_t parts = 1;      // how many plain shortcuts and other turns that way has
    Id<struct ChoiceTag> choice;  // invalid if it has no other way
  };

  /// All must outlive it.
  UnpackedShortcuts(const graph::Dataset& dataset, const TableMetric& metric,
                    std::function<bool(graph::EdgeId)> is_plain)
      : dataset_(dataset),
        shortcuts_(metric.bounds.base->shortcuts()),
        metric_(metric),
        is_plain_(std::move(is_plain)) {}

  /// The vertices are joined by an arc.
  ShortcutId between(graph::Rank from, graph::Rank to);
  const Shortcut& operator[](ShortcutId id) const { return unpacked_[id]; }
  std::size_t size() const { return unpacked_.size(); }

  void prefetch(ShortcutId id) const { __builtin_prefetch(&unpacked_[id]); }
  /// Starts to load what driving a shortcut will read first.
  [[gnu::always_inline]] void prefetch_parts(ShortcutId id) const {
    const Shortcut& shortcut = unpacked_[id];
    if (shortcut.is_turn()) {
      __builtin_prefetch(&dataset_.roads().edges[shortcut.turn.to]);
      __builtin_prefetch(dataset_.roads().turns[shortcut.from].data());
    }
    if (shortcut.parts == 1) return;
    for (const ShortcutId half : shortcut.halves) __builtin_prefetch(&unpacked_[half]);
  }

  /// Those that the metric prefers for a vehicle that comes with this cost.
  Halves halves(const Shortcut& shortcut, graph::Weight cost) const;

 private:
  struct Arc {
    graph::Rank from;
    graph::Rank to;
    std::size_t position;  // in the hierarchy's lists of its direction

    bool upward() const { return from < to; }
  };
  /// Down to a lower vertex and up again, by two arcs.
  struct Triangle {
    std::size_t down;
    std::size_t up;
    Halves halves;
  };

  ShortcutId shortcut_of(const Arc& arc);
  Shortcut unpack(const Arc& arc);
  Shortcut unpack_turn(const Arc& arc) const;
  Triangle unpack_by(const Arc& arc, graph::Rank middle);

  const graph::Dataset& dataset_;
  const graph::Shortcuts& shortcuts_;
  const TableMetric& metric_;
  std::function<bool(graph::EdgeId)> is_plain_;
  IdVector<ShortcutId, Shortcut> unpacked_;
  graph::Lists<Id<ChoiceTag>, Triangle> choices_;
  SparseIdMap<ShortcutId> of_arcs_;
};

}  // namespace edsger::routing
