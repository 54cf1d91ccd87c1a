#pragma once

#include <functional>
#include <memory_resource>
#include <unordered_map>

#include "edsger/graph/dataset.hpp"
#include "src/routing/table/sweep.hpp"

namespace edsger::routing {

/// Arcs of the hierarchy as the roads that they stand for, unpacked once for a whole table.
class Pieces {
 public:
  using PieceId = Id<struct PieceTag>;
  /// Roads that take the same time whenever they are driven.
  struct Plain {
    Seconds time{0};
    Seconds penalty{0};
    Metres length;
    graph::EdgeId last;  // invalid if the piece is not plain
  };
  /// From the end of one edge to the end of another: plain, or one turn, or else two halves.
  struct Piece {
    Plain plain;
    const graph::Turn* turn = nullptr;
    std::uint32_t first_way = 0;
    std::uint32_t way_count = 0;
  };

  /// All must outlive the pieces.
  Pieces(const graph::Dataset& dataset, const TableMetric& metric,
         std::function<bool(graph::EdgeId)> is_plain)
      : dataset_(dataset),
        shortcuts_(dataset.shortcuts()),
        metric_(metric),
        is_plain_(std::move(is_plain)) {}

  /// The vertices are joined by an arc.
  PieceId between(graph::Rank from, graph::Rank to);
  const Piece& operator[](PieceId id) const { return pieces_[id]; }
  std::size_t size() const { return pieces_.size(); }

  /// Those that the metric prefers for a vehicle that comes with this cost.
  std::array<PieceId, 2> halves(const Piece& piece, graph::Weight cost) const;

 private:
  struct Way {
    graph::Shortcuts::Triangle triangle;
    std::array<PieceId, 2> halves;
  };

  Piece unpack(graph::Rank from, graph::Rank to);
  /// The triangles that are the best at some knot.
  std::vector<Way> best_ways(graph::Rank from, graph::Rank to, graph::Weight at_free_flow) const;

  const graph::Dataset& dataset_;
  const graph::Shortcuts& shortcuts_;
  const TableMetric& metric_;
  std::function<bool(graph::EdgeId)> is_plain_;
  IdVector<PieceId, Piece> pieces_;
  std::vector<Way> ways_;
  std::pmr::monotonic_buffer_resource memory_;
  std::pmr::unordered_map<std::uint64_t, PieceId> by_ends_{&memory_};
};

}  // namespace edsger::routing
