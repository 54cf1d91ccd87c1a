#include "src/routing/table/pieces.hpp"

namespace edsger::routing {

using namespace graph;

Pieces::PieceId Pieces::between(Rank from, Rank to) {
  const Hierarchy& hierarchy = dataset_.hierarchy();
  return piece_of(
      {from, to,
       from < to ? find_arc(hierarchy.up, from, to) : find_arc(hierarchy.down, to, from)});
}

Pieces::Slot& Pieces::slot_of(std::uint32_t key) {
  // Arcs that are unpacked together lie together, so their slots should too.
  for (std::size_t i = key + ((key >> 6) * 0x9E3779B97F4A7C15 >> 32);; ++i) {
    Slot& slot = slots_[i & (slots_.size() - 1)];
    if (slot.key == key || !slot.piece.valid()) return slot;
  }
}

Pieces::PieceId Pieces::piece_of(const Arc& arc) {
  const auto key = static_cast<std::uint32_t>(2 * arc.position + (arc.upward() ? 1 : 0));
  if (const PieceId known = slot_of(key).piece; known.valid()) return known;
  const PieceId id = pieces_.add(unpack(arc));
  slot_of(key) = {key, id};
  if (2 * pieces_.size() > slots_.size()) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
      if (slot.piece.valid()) slot_of(slot.key) = slot;
    }
  }
  return id;
}

Pieces::Piece Pieces::unpack(const Arc& arc) {
  const Rank at_free_flow = shortcuts_.middle(arc.upward(), arc.position);
  if (!at_free_flow.valid()) return unpack_turn(arc);
  std::span<const Rank> middles;
  if (const FadingMetric* fading = metric_.fading) {
    middles = (arc.upward() ? fading->up() : fading->down()).middles(arc.position);
  }
  if (middles.empty()) middles = {&at_free_flow, 1};
  std::array<Way, Surcharge().values.size()> ways{};
  std::ranges::transform(middles, ways.begin(),
                         [&](Rank middle) { return unpack_by(arc, middle); });

  const Halves halves = ways[0].halves;
  Piece piece{.halves = halves, .parts = pieces_[halves[0]].parts + pieces_[halves[1]].parts};
  if (middles.size() > 1) {
    piece.choice = Id<ChoiceTag>(choices_.size());
    std::copy_n(ways.begin(), middles.size(), std::back_inserter(choices_.values));
    choices_.end_list();
    return piece;
  }
  const Plain& first = pieces_[halves[0]].plain;
  const Plain& second = pieces_[halves[1]].plain;
  if (!first.last.valid() || !second.last.valid()) return piece;
  return {{first.time + second.time, first.penalty + second.penalty, first.length + second.length,
           second.last}};
}

Pieces::Piece Pieces::unpack_turn(const Arc& arc) const {
  const RoadGraph& roads = dataset_.roads();
  const EdgeId last = shortcuts_.edge(arc.to);
  const Turn& turn = *std::ranges::find(roads.turns[shortcuts_.edge(arc.from)], last, &Turn::to);
  if (!is_plain_(last)) return {.turn = turn};
  const Edge& edge = roads.edges[last];
  return {{turn.time() + edge.free_flow, turn.penalty(), edge.length(), last}};
}

Pieces::Way Pieces::unpack_by(const Arc& arc, Rank middle) {
  const std::size_t down = find_arc(dataset_.hierarchy().down, middle, arc.from);
  const std::size_t up = find_arc(dataset_.hierarchy().up, middle, arc.to);
  return {down, up, {piece_of({arc.from, middle, down}), piece_of({middle, arc.to, up})}};
}

Pieces::Halves Pieces::halves(const Piece& piece, Weight cost) const {
  if (!piece.choice.valid()) return piece.halves;
  const auto cost_after = [&](const Way& way) {
    const auto [down, up, halves] = way;
    const Weight halfway = metric_.charge(cost + metric_.base.down[down], metric_.down(down));
    return metric_.charge(std::min(halfway, no_way) + metric_.base.up[up], metric_.up(up));
  };
  return std::ranges::min(choices_[piece.choice], {}, cost_after).halves;
}

}  // namespace edsger::routing
