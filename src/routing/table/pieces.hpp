#pragma once

#include <functional>

#include "edsger/graph/dataset.hpp"
#include "src/routing/table/sweep.hpp"

namespace edsger::routing {

/// Arcs of the hierarchy as the roads that they stand for, unpacked once for a whole table.
class Pieces {
 public:
  using PieceId = Id<struct PieceTag>;
  using Halves = std::array<PieceId, 2>;
  /// Roads that take the same time whenever they are driven.
  struct Plain {
    graph::Milliseconds time{0};
    graph::Milliseconds penalty{0};
    Metres length;
    graph::EdgeId last;  // invalid if the piece is not plain
  };
  /// From the end of one edge to the end of another: plain, or one turn, or else two halves.
  struct Piece {
    Plain plain;
    graph::Turn turn{};           // it leads nowhere if the piece is not one turn
    Halves halves;                // by its first way
    std::uint32_t parts = 1;      // how many plain pieces and turns that way has
    Id<struct ChoiceTag> choice;  // invalid if it has no other way
  };

  /// All must outlive the pieces.
  Pieces(const graph::Dataset& dataset, const TableMetric& metric,
         std::function<bool(graph::EdgeId)> is_plain)
      : dataset_(dataset),
        shortcuts_(dataset.shortcuts()),
        metric_(metric),
        is_plain_(std::move(is_plain)),
        slots_(1 << 8) {}

  /// The vertices are joined by an arc.
  PieceId between(graph::Rank from, graph::Rank to);
  const Piece& operator[](PieceId id) const { return pieces_[id]; }
  std::size_t size() const { return pieces_.size(); }

  /// Starts to load what driving a piece will read first.
  [[gnu::always_inline]] void prefetch(PieceId id) const {
    const Piece& piece = pieces_[id];
    if (piece.turn.to.valid()) __builtin_prefetch(&dataset_.roads().edges[piece.turn.to]);
    if (piece.parts == 1) return;
    for (const PieceId half : piece.halves) __builtin_prefetch(&pieces_[half]);
  }

  /// Those that the metric prefers for a vehicle that comes with this cost.
  Halves halves(const Piece& piece, graph::Weight cost) const;

 private:
  struct Arc {
    graph::Rank from;
    graph::Rank to;
    std::size_t position;  // in the hierarchy's lists of its direction

    bool upward() const { return from < to; }
  };
  /// Down to a lower vertex and up again, by two arcs.
  struct Way {
    std::size_t down;
    std::size_t up;
    Halves halves;
  };
  /// Of a hash table with open addressing.
  struct Slot {
    std::uint32_t key = 0;
    PieceId piece;
  };

  Slot& slot_of(std::uint32_t key);
  PieceId piece_of(const Arc& arc);
  Piece unpack(const Arc& arc);
  Piece unpack_turn(const Arc& arc) const;
  Way unpack_by(const Arc& arc, graph::Rank middle);

  const graph::Dataset& dataset_;
  const graph::Shortcuts& shortcuts_;
  const TableMetric& metric_;
  std::function<bool(graph::EdgeId)> is_plain_;
  IdVector<PieceId, Piece> pieces_;
  graph::Lists<Id<ChoiceTag>, Way> choices_;
  std::vector<Slot> slots_;  // a power of two, and at most half full
};

}  // namespace edsger::routing
