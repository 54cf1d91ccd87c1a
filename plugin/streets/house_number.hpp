#pragma once

#include <optional>
#include <span>

#include "plugin/streets/search_words.hpp"

namespace edsger::plugin::streets {

/// A house number in a text: "312", "312A", "15/b", "12-14" or "n.º 312".
struct HouseNumber {
  std::string_view typed;   // all of it
  std::string_view number;  // without the word that announces it
  std::size_t word_count;

  /// The one that these words begin with.
  static std::optional<HouseNumber> at_start_of(std::span<const TypedWord> words);
};

/// How a typed number fits the one of a house, from the best.
enum class NumberFit {
  same,
  shared,  // one of them is a list or a range, such as "19; 20" or "5-11", and they overlap
};

class WantedNumber {
 public:
  explicit WantedNumber(std::string_view number);

  std::optional<NumberFit> fit_of(std::string_view on_map) const;

 private:
  std::string words_;
  std::vector<std::string> parts_;
};

/// How many of these words are a postcode at their start. It may be none.
std::size_t postcode_length(std::span<const TypedWord> words);

/// All that was typed from the first word to the last.
inline std::string_view as_typed(std::span<const TypedWord> words) {
  return {words.front().typed.begin(), words.back().typed.end()};
}

}  // namespace edsger::plugin::streets
