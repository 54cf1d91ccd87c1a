#pragma once

#include "src/routing/table/slot_prices.hpp"

namespace edsger::routing {

/// Takes vehicles over whole shortcuts. The roads of a shortcut that meets no incident are added up
/// once for all rows of a table, and for a block of slots at a time.
class SlotSums {
 public:
  using ShortcutId = UnpackedShortcuts::ShortcutId;

  /// Both must outlive it.
  SlotSums(UnpackedShortcuts& shortcuts, SlotPrices& prices)
      : shortcuts_(shortcuts), prices_(prices), slots_(prices.slots()) {}

  /// Says how many rows there are, and by when most trips will have ended. It is called once,
  /// before any pass.
  void expect(std::size_t row_count, Seconds end);

  /// Starts to load what most passes of a shortcut read first.
  void prefetch(ShortcutId id) const {
    const auto& known = blocks_.front().shortcuts;
    if (id.index() < known.size()) __builtin_prefetch(&known[id]);
  }

  /// Moves a label and its trail over a shortcut. Returns false, and changes neither, if the
  /// shortcut must be driven in parts.
  bool pass(ShortcutId id, Label& label, Trail& trail);

 private:
  static constexpr std::size_t widest_block = 16;  // slots

  /// What does not depend on the time.
  struct Roads {
    Metres length;
    graph::Milliseconds penalty{0};
    graph::EdgeId last;
  };
  struct Summed {
    Roads roads;
    /// One for each slot of the block. Null if it has not been added up, or cannot be.
    const SlotSum* sums = nullptr;
    bool tried = false;
  };
  struct Block {
    std::size_t first_slot;
    std::size_t width;
    IdVector<ShortcutId, Summed> shortcuts;
  };
  /// A sum that is being made.
  struct Total {
    Roads roads;
    std::span<SlotSum> sums;
  };

  /// The sum of a shortcut in a slot; null if it has none.
  const SlotSum* sum_in(std::size_t slot, ShortcutId id);
  /// The reference holds until another shortcut is added up.
  const Summed& summed(Block& block, ShortcutId id);
  /// Adds the longer parts of an arc, and lists the turns of the others. Returns false if it has no
  /// sum.
  bool add(Block& block, const UnpackedShortcuts::Arc& arc, graph::Rank middle, Total& total);
  const SlotSum* keep(std::span<const SlotSum> sums);

  UnpackedShortcuts& shortcuts_;
  SlotPrices& prices_;
  std::span<const SlotPrices::Slot> slots_;
  std::vector<Block> blocks_;
  std::vector<Block*> block_of_slot_;
  /// The edges of the turns that are still to be priced. Listing them first lets them load
  /// meanwhile.
  std::vector<std::pair<graph::EdgeId, graph::EdgeId>> turns_;
  /// No chunk outgrows its room, so the sums stay where they are.
  std::vector<std::vector<SlotSum>> chunks_;
};

}  // namespace edsger::routing
