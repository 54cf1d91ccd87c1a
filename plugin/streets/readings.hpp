#pragma once

#include "plugin/streets/house_number.hpp"
#include "plugin/streets/towns.hpp"

namespace edsger::plugin::streets {

/// Words beside the name that are no number, postcode or country. They mostly name a town.
struct Aside {
  std::span<const TypedWord> words;
  /// The places and exits that have just this name.
  std::span<const TownId> towns;
  /// Whether one of those is a place.
  bool known = false;
};

/// One way to take a text apart: which words are the name, and what the others are.
struct Reading {
  std::span<const TypedWord> name;
  std::optional<HouseNumber> number;
  bool number_first = false;
  std::vector<Aside> asides;
  /// The words that are not understood, and one more if any stand before the name.
  std::size_t unknown_words = 0;
  /// Nothing marks where the name ends or begins, so the words beside it may be a part of it.
  bool runs_on = false;
  /// It is a guess that the name is what is asked for: unknown words touch it, or come before it.
  bool doubtful = false;
  bool town_first = false;
};

/// The likely readings, those with the fewest unknown words first. They refer to the words.
std::vector<Reading> readings_of(std::span<const TypedWord> words, const Towns& towns);

}  // namespace edsger::plugin::streets
