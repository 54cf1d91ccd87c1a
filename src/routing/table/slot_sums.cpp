#include "src/routing/table/slot_sums.hpp"

namespace edsger::routing {

/// A road may be needed in any slot until then, but in only one for each row.
void SlotSums::expect(std::size_t row_count, Seconds end) {
  const auto starts_before = [&](const SlotPrices::Slot& slot) { return slot.start <= end; };
  const std::size_t width = std::clamp<std::size_t>(std::ranges::count_if(slots_, starts_before), 1,
                                                    std::min(row_count, widest_block));
  for (std::size_t first = 0; first < slots_.size(); first += width)
    blocks_.push_back({first, std::min(width, slots_.size() - first), {}});
  for (Block& block : blocks_) block_of_slot_.insert(block_of_slot_.end(), block.width, &block);
}

/// A shortcut that reaches into the next slot is taken to slow down evenly along its length. That
/// is off by less than the change of its whole time, which must therefore be small beside the trip.
bool SlotSums::pass(ShortcutId id, Label& label, Trail& trail) {
  constexpr double largest_change = 0.004;
  const Seconds entered = label.time;
  std::size_t slot = 0;
  while (slot < slots_.size() && entered >= slots_[slot].end) ++slot;
  if (slot == slots_.size() || label.in_local_access) return false;
  const std::size_t last_slot = std::min(slot + (prices_.exact() ? 0 : 1), slots_.size() - 1);
  const auto& known = block_of_slot_[slot]->shortcuts;
  if ((id.index() >= known.size() || !known[id].tried) &&
      entered + graph::Milliseconds(shortcuts_[id].weight) > slots_[last_slot].end)
    return false;
  const SlotSum* sum = sum_in(slot, id);
  if (sum == nullptr) return false;

  const Seconds whole = sum->time + sum->growth * (entered - slots_[slot].start + sum->time / 2);
  Seconds left = entered + whole;
  if (left <= slots_[slot].end) {
    trail.tally += sum->tally;
  } else {
    const SlotSum* next = last_slot > slot ? sum_in(last_slot, id) : nullptr;
    if (next == nullptr ||
        std::chrono::abs(next->time - whole) > largest_change * (left - slots_.front().start))
      return false;
    const double early = (slots_[slot].end - entered) / whole;
    left = slots_[slot].end + (1 - early) * next->time * (1 + (1 - early) * next->growth / 2);
    if (left > slots_[last_slot].end) return false;
    trail.tally += sum->tally * static_cast<float>(early);
    trail.tally += next->tally * static_cast<float>(1 - early);
  }
  const Roads& roads = known[id].roads;
  label = {left, label.penalty + roads.penalty, roads.last};
  trail.driven += roads.length;
  return true;
}

inline const SlotSum* SlotSums::sum_in(std::size_t slot, ShortcutId id) {
  Block& block = *block_of_slot_[slot];
  const bool tried = id.index() < block.shortcuts.size() && block.shortcuts[id].tried;
  const SlotSum* sums = (tried ? block.shortcuts[id] : summed(block, id)).sums;
  if (sums == nullptr || !(sums[slot - block.first_slot].time < forever)) return nullptr;
  return &sums[slot - block.first_slot];
}

const SlotSums::Summed& SlotSums::summed(Block& block, ShortcutId id) {
  if (block.shortcuts.size() <= id.index()) block.shortcuts.resize(shortcuts_.size());
  if (block.shortcuts[id].tried) return block.shortcuts[id];
  std::array<SlotSum, widest_block> sums;
  Total total{.sums = std::span(sums).first(block.width)};
  const UnpackedShortcuts::Shortcut shortcut = shortcuts_[id];
  const auto price = [&](const TurnDrive& drive) {
    total.roads.length += drive.to;
    total.roads.penalty += drive.turn.penalty();
    return prices_.add(drive, block.first_slot, total.sums);
  };
  const std::size_t listed = turns_.size();
  bool has_sum = shortcut.is_turn()
                     ? price(shortcut.drive)
                     : add(block, shortcut.arc, shortcuts_.middle_of(shortcut.arc), total);
  for (std::size_t i = listed; has_sum && i < turns_.size(); ++i)
    has_sum = price(shortcuts_.drive_between(turns_[i].first, turns_[i].second));
  turns_.resize(listed);
  total.roads.last =
      shortcut.is_turn() ? shortcut.drive.turn.to : shortcuts_.edge_of(shortcut.arc.to);
  return block.shortcuts[id] = {total.roads, has_sum ? keep(total.sums) : nullptr, true};
}

bool SlotSums::add(Block& block, const UnpackedShortcuts::Arc& arc, graph::Rank middle,
                   Total& total) {
  // A shorter shortcut has so few roads that it is quicker to add them up again.
  constexpr graph::Weight worth_keeping = 60'000;
  if (!middle.valid()) {
    turns_.emplace_back(shortcuts_.edge_of(arc.from), shortcuts_.edge_of(arc.to));
    shortcuts_.prefetch(turns_.back().second);
    return true;
  }
  const std::span<const graph::Rank> charged = shortcuts_.charged_middles_of(arc);
  if (charged.size() > 1) return false;
  const auto halves = shortcuts_.split(arc, charged.empty() ? middle : charged.front());
  const std::array middles{shortcuts_.middle_of(halves[0]), shortcuts_.middle_of(halves[1])};
  for (std::size_t half = 0; half < 2; ++half) {
    if (shortcuts_.weight_of(halves[half]) < worth_keeping) {
      if (!add(block, halves[half], middles[half], total)) return false;
      continue;
    }
    const Summed& part = summed(block, shortcuts_.id_of(halves[half]));
    if (part.sums == nullptr) return false;
    total.roads.length += part.roads.length;
    total.roads.penalty += part.roads.penalty;
    for (std::size_t i = 0; i < block.width; ++i) total.sums[i] += part.sums[i];
  }
  return true;
}

const SlotSum* SlotSums::keep(std::span<const SlotSum> sums) {
  constexpr std::size_t chunk_size = 4096;
  if (chunks_.empty() || chunks_.back().size() + sums.size() > chunk_size)
    chunks_.emplace_back().reserve(chunk_size);
  return &*chunks_.back().insert(chunks_.back().end(), sums.begin(), sums.end());
}

}  // namespace edsger::routing
