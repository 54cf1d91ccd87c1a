#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace edsger {

/// Numbers a few of many keys, in two bits a key. A look-up reads one word.
class SparseIndex {
 public:
  SparseIndex() = default;
  explicit SparseIndex(std::size_t key_count) : words_(key_count / word_size + 1) {}

  /// Keys come in rising order, and get the positions from 0.
  void append(std::size_t key) {
    Word& word = words_[key / word_size];
    if (word.present == 0) word.first = size_;
    word.present |= 1U << key % word_size;
    ++size_;
  }

  bool empty() const { return size_ == 0; }
  /// Its position, if it was appended. The key is below the count.
  std::optional<std::uint32_t> find(std::size_t key) const {
    const Word& word = words_[key / word_size];
    const std::uint32_t up_to_it = word.present << (word_size - 1 - key % word_size);
    if (up_to_it >> (word_size - 1) == 0) return std::nullopt;
    return word.first + count_bits(up_to_it) - 1;
  }

 private:
  static constexpr std::size_t word_size = 32;
  struct Word {
    std::uint32_t present = 0;  // a bit for each key
    std::uint32_t first = 0;    // the position of the first of those
  };

  /// std::popcount is a call unless the build may assume a newer processor.
  static std::uint32_t count_bits(std::uint32_t bits) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return ((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
  }

  std::vector<Word> words_;
  std::uint32_t size_ = 0;
};

}  // namespace edsger
