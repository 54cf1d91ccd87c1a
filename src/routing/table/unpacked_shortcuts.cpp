#include "src/routing/table/unpacked_shortcuts.hpp"

namespace edsger::routing {

using namespace graph;

UnpackedShortcuts::ShortcutId UnpackedShortcuts::between(Rank from, Rank to) {
  const Hierarchy& hierarchy = dataset_.hierarchy();
  return shortcut_of(
      {from, to,
       from < to ? find_arc(hierarchy.up, from, to) : find_arc(hierarchy.down, to, from)});
}

UnpackedShortcuts::ShortcutId UnpackedShortcuts::shortcut_of(const Arc& arc) {
  const auto key = static_cast<std::uint32_t>(2 * arc.position + (arc.upward() ? 1 : 0));
  if (const ShortcutId known = of_arcs_.find(key); known.valid()) return known;
  const ShortcutId id = unpacked_.add(unpack(arc));
  of_arcs_.set(key, id);
  return id;
}

UnpackedShortcuts::Shortcut UnpackedShortcuts::unpack(const Arc& arc) {
  const Rank in_the_base = shortcuts_.middle(arc.upward(), arc.position);
  if (!in_the_base.valid()) return unpack_turn(arc);
  std::span<const Rank> middles;
  if (const FadingMetric* fading = metric_.fading) {
    middles = (arc.upward() ? fading->up() : fading->down()).middles(arc.position);
  }
  if (middles.empty()) middles = {&in_the_base, 1};
  std::array<Triangle, Surcharge().values.size()> ways{};
  std::ranges::transform(middles, ways.begin(),
                         [&](Rank middle) { return unpack_by(arc, middle); });

  const Halves halves = ways[0].halves;
  Shortcut shortcut{.halves = halves,
                    .parts = unpacked_[halves[0]].parts + unpacked_[halves[1]].parts};
  if (middles.size() > 1) {
    shortcut.choice = Id<ChoiceTag>(choices_.size());
    std::copy_n(ways.begin(), middles.size(), std::back_inserter(choices_.values));
    choices_.end_list();
    return shortcut;
  }
  const Plain& first = unpacked_[halves[0]].plain;
  const Plain& second = unpacked_[halves[1]].plain;
  if (!first.last.valid() || !second.last.valid()) return shortcut;
  return {.plain = {first.free_flow + second.free_flow, first.penalty + second.penalty,
                    first.length + second.length, second.last},
          .halves = halves};
}

UnpackedShortcuts::Shortcut UnpackedShortcuts::unpack_turn(const Arc& arc) const {
  const RoadGraph& roads = dataset_.roads();
  const EdgeId last = shortcuts_.edge(arc.to);
  const EdgeId from = shortcuts_.edge(arc.from);
  const Turn& turn = *std::ranges::find(roads.turns[from], last, &Turn::to);
  if (!is_plain_(last)) return {.from = from, .turn = turn};
  const Edge& edge = roads.edges[last];
  return {{turn.time() + edge.free_flow, turn.penalty(), edge.length(), last}, from, turn};
}

UnpackedShortcuts::Triangle UnpackedShortcuts::unpack_by(const Arc& arc, Rank middle) {
  const std::size_t down = find_arc(dataset_.hierarchy().down, middle, arc.from);
  const std::size_t up = find_arc(dataset_.hierarchy().up, middle, arc.to);
  return {down, up, {shortcut_of({arc.from, middle, down}), shortcut_of({middle, arc.to, up})}};
}

UnpackedShortcuts::Halves UnpackedShortcuts::halves(const Shortcut& shortcut, Weight cost) const {
  if (!shortcut.choice.valid()) return shortcut.halves;
  const auto cost_after = [&](const Triangle& way) {
    const auto [down, up, halves] = way;
    const Weight halfway = metric_.charge(cost + metric_.base.down[down], metric_.down(down));
    return metric_.charge(std::min(halfway, no_way) + metric_.base.up[up], metric_.up(up));
  };
  return std::ranges::min(choices_[shortcut.choice], {}, cost_after).halves;
}

}  // namespace edsger::routing
