#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "plugin/streets/search_words.hpp"
#include "plugin/streets/vocabulary.hpp"

namespace edsger::plugin::streets {

/// How well a text fits a name, from the best.
enum class Likeness : std::uint8_t {
  written,     // the same letters and digits
  forgiven,    // the same but for small words and abbreviations
  words,       // some whole words of the name, in any order
  unfinished,  // the beginning of each of its words
  beginnings,  // the beginnings of some
  mistyped,    // the whole name, with an error in a long word
  mistyped_words,
};

inline bool is_in_full(Likeness likeness) {
  return likeness <= Likeness::forgiven;
}

/// A name, or the part of a text that may be one, ready to be compared.
class Phrase {
 public:
  explicit Phrase(std::span<const TypedWord> words);
  explicit Phrase(std::string_view text) : Phrase(typed_words(text)) {}

  /// Spellings of one name have the same key, as "Av. Boavista" and "Avenida da Boavista" do.
  std::string key() const;
  /// As "A 28" and "EN 1-14".
  bool is_road_number() const { return is_road_number_; }
  bool has_comma() const { return has_comma_; }
  /// Whether it says no more than "Avenue" or "Rua de" does.
  bool is_generic() const;

  /// How this text fits a name, if at all.
  std::optional<Likeness> likeness_to(const Phrase& name) const;
  /// The same, where a part of the name will not do.
  std::optional<Likeness> likeness_to_whole(const Phrase& name) const;

 private:
  /// A word, or a road number such as "a28".
  struct Term {
    Meanings meanings;
    std::uint32_t begin;  // in `letters_`
    std::uint32_t end;
    bool small;
  };
  /// How a term of the text is found in a name, from the best.
  enum class Presence : std::uint8_t { whole, begun, mistyped, absent };

  std::string_view text(const Term& term) const { return text(term, term); }
  std::string_view text(const Term& first, const Term& last) const {
    return {letters_.data() + first.begin, last.end - first.begin};
  }
  std::optional<Likeness> likeness_to_part(const Phrase& name) const;
  Presence presence_in(const Phrase& name, const Term& term) const;

  /// All words together, with a hyphen between two numbers.
  std::string letters_;
  std::vector<Term> terms_;
  std::uint32_t weighty_terms_ = 0;  // those that are not small; the last term never is
  bool is_road_number_ = false;
  bool has_comma_ = false;
};

/// Whether one letter added, dropped or changed, or two neighbours swapped, makes one of the other.
bool is_one_slip_apart(std::string_view a, std::string_view b);

}  // namespace edsger::plugin::streets
