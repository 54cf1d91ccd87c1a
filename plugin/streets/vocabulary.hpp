#pragma once

#include <bitset>
#include <string>
#include <string_view>

// What the search knows of languages. All words are folded, as by search_words.

namespace edsger::plugin::streets {

/// Articles and prepositions, which people add, drop and mix up.
bool is_small_word(std::string_view word);

/// A bit for each family of spellings that a word is in. "St" is in those of "Street" and "Saint".
using Meanings = std::bitset<128>;
Meanings meanings_of(std::string_view word);

/// One short form for all spellings of a word: "st" for "street", "hauptstr" for "hauptstrasse".
std::string abbreviated(std::string_view word);
/// Whether `brief` is `whole` with its ending cut short, as "kerkstr" is "kerkstraat".
bool has_ending_cut(std::string_view brief, std::string_view whole);

/// As the "no" of "No. 12".
bool announces_number(std::string_view word);
/// `words` are written together, as "unitedkingdom".
bool is_country(std::string_view words);

}  // namespace edsger::plugin::streets
