#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace edsger {

/// Gives an id to each of a few numbers out of millions, where an array for all of them would cost
/// too much memory. It is a hash table with open addressing.
template <class Value>
class SparseIdMap {
 public:
  void clear() {
    slots_.assign(fewest_slots, {});
    size_ = 0;
  }

  /// Invalid if none was set.
  Value find(std::uint32_t key) const { return slots_[position_of(key)].value; }

  /// The value must be valid.
  void set(std::uint32_t key, Value value) {
    const bool is_new = !std::exchange(slots_[position_of(key)], {key, value}).value.valid();
    if (!is_new || 2 * ++size_ <= slots_.size()) return;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
      if (slot.value.valid()) slots_[position_of(slot.key)] = slot;
    }
  }

 private:
  static constexpr std::size_t fewest_slots = 256;

  struct Slot {
    std::uint32_t key = 0;
    Value value;
  };

  std::size_t position_of(std::uint32_t key) const {
    // Keys that are near each other are used together, so their slots lie together too.
    for (std::size_t i = key + ((key >> 4) * 0x9E3779B97F4A7C15 >> 32);; ++i) {
      const std::size_t position = i & (slots_.size() - 1);
      if (slots_[position].key == key || !slots_[position].value.valid()) return position;
    }
  }

  /// Their number is a power of two, and at most half of them are in use.
  std::vector<Slot> slots_ = std::vector<Slot>(fewest_slots);
  std::size_t size_ = 0;
};

}  // namespace edsger
