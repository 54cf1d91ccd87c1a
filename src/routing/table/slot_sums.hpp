#pragma once

#include "src/routing/evaluate/estimate.hpp"
#include "src/routing/table/unpacked_shortcuts.hpp"

namespace edsger::routing {

/// Time is cut into slots in which no typical speed changes. A shortcut that meets no incident then
/// takes every vehicle equally long that drives it within one slot. So its roads are added up once
/// for each slot in which any row of a table needs them.
///
/// The expected delay of queues does change within a slot. A table with a tolerance takes it to
/// change evenly, wherever the change is small.
class SlotSums {
 public:
  using ShortcutId = UnpackedShortcuts::ShortcutId;
  struct Sum {
    Sum operator+(const Sum& other) const {
      Sum both{time + other.time, growth + other.growth, error_s + other.error_s, tally};
      both.tally += other.tally;
      return both;
    }

    /// At the start of the slot.
    Seconds time;
    /// What it gains for each second that it is driven later, and a rough bound on its error.
    float growth = 0;
    float error_s = 0;
    Tally tally;
  };
  struct Slot {
    Seconds start;
    Seconds end;
  };

  /// The slots follow each other from the departure. The shortcuts must outlive it.
  SlotSums(const UnpackedShortcuts& shortcuts, std::vector<Slot> slots)
      : shortcuts_(shortcuts), slots_(std::move(slots)), known_(slots_.size()) {}

  /// Moves a time over a plain shortcut, and returns its sum; null if it does not end within the
  /// slot, or if its sum is too rough. `price(shortcut, slot)` gives the Sum of a single turn.
  template <class Price>
  const Sum* pass(ShortcutId id, Seconds& time, const Price& price) {
    constexpr double largest_error = 0.004;  // of the time
    const auto slot = std::ranges::find_if(
        slots_, [&](const Slot& each) { return time.count() < each.end.count(); });
    if (slot == slots_.end() || time + shortcuts_[id].plain.free_flow > slot->end) return nullptr;
    Known& known = known_[static_cast<std::size_t>(slot - slots_.begin())];
    if (known.ids.size() < shortcuts_.size()) known.ids.resize(shortcuts_.size());
    const Sum& sum = known.sums[sum_of(id, *slot, known, price)];
    const Seconds end = time + sum.time + sum.growth * (time - slot->start + sum.time / 2);
    if (!(end <= slot->end) || sum.error_s > largest_error * sum.time.count()) return nullptr;
    time = end;
    return &sum;
  }

 private:
  /// The sums of one slot. The parts of a shortcut have ids near its own, so they lie together.
  struct Known {
    IdVector<ShortcutId, Id<Sum>> ids;
    IdVector<Id<Sum>, Sum> sums;
  };

  template <class Price>
  Id<Sum> sum_of(ShortcutId id, Slot slot, Known& known, const Price& price) {
    if (known.ids[id].valid()) return known.ids[id];
    const UnpackedShortcuts::Shortcut& shortcut = shortcuts_[id];
    // The parts that are summed next have the next ids.
    shortcuts_.prefetch_parts(ShortcutId(std::min(id.index() + 8UL, shortcuts_.size() - 1)));
    if (shortcut.is_turn()) return known.ids[id] = known.sums.add(price(shortcut, slot));
    const Id<Sum> first = sum_of(shortcut.halves[0], slot, known, price);
    const Id<Sum> second = sum_of(shortcut.halves[1], slot, known, price);
    // It is written in place. add() would copy it through the stack, which stalls the processor.
    known.sums.emplace_back();
    known.sums.back() = known.sums[first] + known.sums[second];
    return known.ids[id] = Id<Sum>(known.sums.size() - 1);
  }

  const UnpackedShortcuts& shortcuts_;
  std::vector<Slot> slots_;
  std::vector<Known> known_;  // by slot
};

}  // namespace edsger::routing
