#pragma once

#include <cstdint>

#include "edsger/base/id.hpp"

namespace edsger {

/// A map from dense ids to values that empties in constant time, for the state of a search.
template <class Key, class Value>
class StampedArray {
 public:
  /// Empties the map and makes room for the ids below `size`.
  void reset(std::size_t size) {
    if (++stamp_ == 0 || slots_.size() < size) {
      slots_.assign(size, {});
      stamp_ = 1;
    }
  }

  void clear() { reset(0); }
  /// Makes room for more ids, and keeps what was set.
  void grow(std::size_t size) {
    if (slots_.size() < size) slots_.resize(size);
  }

  /// Null if nothing was set since the last reset.
  const Value* find(Key key) const {
    const Slot& slot = slots_[key];
    return slot.stamp == stamp_ ? &slot.value : nullptr;
  }

  void set(Key key, Value value) { slots_[key] = {stamp_, value}; }

 private:
  struct Slot {
    std::uint32_t stamp = 0;
    Value value{};
  };

  IdVector<Key, Slot> slots_;
  std::uint32_t stamp_ = 0;
};

}  // namespace edsger
