#include "src/routing/table/unpacked_shortcuts.hpp"

namespace edsger::routing {

using namespace graph;

UnpackedShortcuts::ShortcutId UnpackedShortcuts::between(Rank from, Rank to) {
  const Hierarchy& hierarchy = dataset_.hierarchy();
  const std::size_t position =
      from < to ? find_arc(hierarchy.up, from, to) : find_arc(hierarchy.down, to, from);
  return id_of({from, to, static_cast<std::uint32_t>(position)});
}

UnpackedShortcuts::ShortcutId UnpackedShortcuts::id_of(const Arc& arc) {
  const std::uint32_t key = 2 * arc.position + (arc.upward() ? 1 : 0);
  if (const ShortcutId known = of_arcs_.find(key); known.valid()) return known;
  const ShortcutId id = known_.add({arc, weight_of(arc)});
  of_arcs_.set(key, id);
  return id;
}

std::span<const Rank> UnpackedShortcuts::charged_middles_of(const Arc& arc) const {
  const FadingMetric* fading = metric_.fading;
  if (fading == nullptr || !fading->charges(std::min(arc.from, arc.to))) return {};
  return (arc.upward() ? fading->up() : fading->down()).middles(arc.position);
}

std::array<UnpackedShortcuts::Arc, 2> UnpackedShortcuts::split(const Arc& arc, Rank middle) const {
  const Hierarchy& hierarchy = dataset_.hierarchy();
  const auto down = static_cast<std::uint32_t>(find_arc(hierarchy.down, middle, arc.from));
  const auto up = static_cast<std::uint32_t>(find_arc(hierarchy.up, middle, arc.to));
  return {{{arc.from, middle, down}, {middle, arc.to, up}}};
}

TurnDrive UnpackedShortcuts::drive_between(EdgeId from, EdgeId to) const {
  const RoadGraph& roads = dataset_.roads();
  return {from, *std::ranges::find(roads.turns[from], to, &Turn::to), false,
          roads.edges[to].length()};
}

void UnpackedShortcuts::unpack(ShortcutId id) {
  const Arc arc = known_[id].arc;
  const Rank in_the_base = middle_of(arc);
  if (!in_the_base.valid()) {
    known_[id].drive = drive_between(edge_of(arc.from), edge_of(arc.to));
    return;
  }
  const auto way_by = [&](Rank middle) {
    const auto [down, up] = split(arc, middle);
    return Way{{id_of(down), id_of(up)},
               {weight_of(down), weight_of(up)},
               {metric_.down(down.position), metric_.up(up.position)}};
  };
  const std::span<const Rank> middles = charged_middles_of(arc);
  const Halves first = way_by(middles.empty() ? in_the_base : middles.front()).halves;
  known_[id].halves = first;
  if (middles.size() < 2) return;
  std::ranges::transform(middles, std::back_inserter(choices_.values), way_by);
  known_[id].choice = Id<ChoiceTag>(choices_.size());
  choices_.end_list();
}

UnpackedShortcuts::Halves UnpackedShortcuts::halves(const Shortcut& shortcut, Weight cost) const {
  if (!shortcut.choice.valid()) return shortcut.halves;
  const Way* best = nullptr;
  Weight least = no_way;
  for (const Way& way : choices_[shortcut.choice]) {
    std::array after{cost};
    for (std::size_t half = 0; half < 2 && after[0] < least; ++half) {
      after[0] = std::min(after[0] + way.weights[half], no_way);
      if (way.surcharges[half] != nullptr) metric_.charge(after, *way.surcharges[half]);
    }
    if (after[0] >= least) continue;
    least = after[0];
    best = &way;
  }
  return best != nullptr ? best->halves : shortcut.halves;
}

}  // namespace edsger::routing
