#include "plugin/streets/phrase.hpp"

#include <algorithm>
#include <array>

namespace edsger::plugin::streets {
namespace {

bool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

/// A short word or a number with one error is mostly another word or number.
bool is_mistyping_of(std::string_view typed, std::string_view word) {
  constexpr std::size_t long_word = 5;
  return std::max(typed.size(), word.size()) >= long_word && is_one_slip_apart(typed, word) &&
         std::ranges::none_of(typed, is_digit) && std::ranges::none_of(word, is_digit);
}

bool is_same_word(std::string_view a, std::string_view b) {
  return a == b || has_ending_cut(a, b) || has_ending_cut(b, a);
}

/// Whether a word and the next are a road's letters and its number. "Rua 25" and "de 31" are not.
bool begins_road_number(std::span<const TypedWord> words, std::size_t i) {
  constexpr std::size_t most_letters = 3;
  if (i + 1 == words.size() || words[i].is_number() || !words[i + 1].is_number()) return false;
  const std::string& letters = words[i].folded;
  if (letters.size() > most_letters) return false;
  const bool kind_of_street = letters.size() > 1 && meanings_of(letters).any();
  const bool name_goes_on = i + 2 < words.size() && !words[i + 2].is_number();
  if (name_goes_on && meanings_of(letters).any() && !words[i + 1].gap.empty()) return false;
  return !kind_of_street && (i == 0 || words[i + 1].gap.empty());
}

/// As in "Queen's", and in "P.zza" for "Piazza".
bool continues_word(const TypedWord& before, const TypedWord& word) {
  if (word.gap == ".") return meanings_of(before.folded + word.folded).any();
  return word.folded == "s" && (word.gap == "'" || word.gap == "’");
}

}  // namespace

bool is_one_slip_apart(std::string_view a, std::string_view b) {
  if (a.size() > b.size()) std::swap(a, b);
  if (b.size() - a.size() > 1) return false;
  const auto same = static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
  a.remove_prefix(same);
  b.remove_prefix(same);
  if (a.size() < b.size()) return a == b.substr(1);
  return !a.empty() && (a.substr(1) == b.substr(1) ||
                        (a[0] == b[1] && a[1] == b[0] && a.substr(2) == b.substr(2)));
}

Phrase::Phrase(std::span<const TypedWord> words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    has_comma_ = has_comma_ || (i > 0 && words[i].follows_comma());
    if (i > 0 && words[i - 1].is_number() && words[i].is_number()) letters_ += '-';
    std::string word = words[i].folded;
    if (begins_road_number(words, i)) {
      is_road_number_ = is_road_number_ || i == 0;
      // Portugal's national roads are written both ways.
      word = (word == "en" ? "n" : word) + words[++i].folded;
    } else if (i + 1 < words.size() && continues_word(words[i], words[i + 1])) {
      word += words[++i].folded;
    }
    const bool last = i + 1 == words.size();
    const bool elided = word == "d" && !last && words[i + 1].gap.find('.') == std::string::npos &&
                        words[i + 1].gap != " ";  // "d'Almeida", but not "D. João"
    const bool small = !last && (elided || is_small_word(word));
    const auto begin = static_cast<std::uint32_t>(letters_.size());
    letters_ += word;
    terms_.push_back(
        {meanings_of(word), begin, static_cast<std::uint32_t>(letters_.size()), small});
    if (!small) ++weighty_terms_;
  }
  is_road_number_ = is_road_number_ && terms_.size() <= 2;
}

std::string Phrase::key() const {
  std::string key;
  for (const Term& term : terms_) {
    if (term.small) continue;
    if (!key.empty() && is_digit(key.back()) && is_digit(letters_[term.begin])) key += '-';
    key += abbreviated(text(term));
  }
  return key;
}

bool Phrase::is_generic() const {
  // "Rua A" is a name.
  const auto is_filler = [&](const Term& term) {
    return term.small || (text(term).size() > 1 && is_small_word(text(term)));
  };
  return !terms_.empty() && terms_[0].meanings.any() &&
         std::all_of(terms_.begin() + 1, terms_.end(), is_filler);
}

std::optional<Likeness> Phrase::likeness_to_whole(const Phrase& name) const {
  if (letters_ == name.letters_) return Likeness::written;
  auto mine = terms_.begin();
  auto theirs = name.terms_.begin();
  // Passes one term of each, or one of either and up to three that the other writes apart.
  const auto pass = [&](const auto& fits) {
    constexpr std::array<std::pair<int, int>, 5> counts = {
        {{1, 1}, {2, 1}, {1, 2}, {3, 1}, {1, 3}}};
    for (const auto& [my_count, their_count] : counts) {
      if (terms_.end() - mine < my_count || name.terms_.end() - theirs < their_count) continue;
      if (!fits(text(*mine, mine[my_count - 1]), name.text(*theirs, theirs[their_count - 1])))
        continue;
      mine += my_count;
      theirs += their_count;
      return true;
    }
    return false;
  };
  Likeness likeness = Likeness::forgiven;
  while (mine != terms_.end() && theirs != name.terms_.end()) {
    if ((mine->meanings & theirs->meanings).any()) {
      ++mine;
      ++theirs;
    } else if (letters_[mine->begin] == name.letters_[theirs->begin] && pass(is_same_word)) {
      continue;
    } else if (mine->small) {
      ++mine;
    } else if (theirs->small) {
      ++theirs;
    } else if (likeness == Likeness::forgiven && pass(is_mistyping_of)) {
      likeness = Likeness::mistyped;
    } else {
      return std::nullopt;
    }
  }
  if (mine != terms_.end() || theirs != name.terms_.end()) return std::nullopt;
  return likeness;
}

Phrase::Presence Phrase::presence_in(const Phrase& name, const Term& term) const {
  const std::string_view word = text(term);
  Presence best = Presence::absent;
  for (const Term& other : name.terms_) {
    const std::string_view other_word = name.text(other);
    if ((term.meanings & other.meanings).any()) return Presence::whole;
    if (is_digit(word[0]) && other_word.ends_with(word) &&
        (other_word == word || !is_digit(other_word[other_word.size() - word.size() - 1]))) {
      return Presence::whole;  // also the "28" of "A 28"
    }
    // The word may run on into the next ones, as "Boavis" does in "Boa Vista".
    if (other_word[0] == word[0] && name.text(other, name.terms_.back()).starts_with(word)) {
      if (std::ranges::count(name.terms_, other.begin + word.size(), &Term::end) > 0)
        return Presence::whole;
      best = Presence::begun;
    } else if (best == Presence::absent && is_mistyping_of(word, other_word)) {
      best = Presence::mistyped;
    }
  }
  return best;
}

std::optional<Likeness> Phrase::likeness_to_part(const Phrase& name) const {
  // The text may also be parted where the name is not, as "Haupt Stra" is.
  const bool begins_name = name.letters_.starts_with(letters_);
  Presence worst = Presence::whole;
  for (const Term& term : terms_) {
    if (term.small) continue;
    const Presence presence = presence_in(name, term);
    if (presence >= Presence::mistyped && begins_name) return Likeness::unfinished;
    if (presence == Presence::absent) return std::nullopt;
    if (presence == Presence::mistyped && worst == presence) return std::nullopt;
    worst = std::max(worst, presence);
  }
  if (worst == Presence::mistyped) return Likeness::mistyped_words;
  if (worst == Presence::whole) return Likeness::words;
  // Small words that were typed tell which of many beginnings is meant, as in "Am Schi".
  const bool all_begun =
      weighty_terms_ < terms_.size() ? begins_name : weighty_terms_ >= name.weighty_terms_;
  return all_begun ? Likeness::unfinished : Likeness::beginnings;
}

std::optional<Likeness> Phrase::likeness_to(const Phrase& name) const {
  const std::optional<Likeness> whole = likeness_to_whole(name);
  if (whole && is_in_full(*whole)) return whole;
  const std::optional<Likeness> part = likeness_to_part(name);
  return whole && part ? std::min(whole, part) : whole ? whole : part;
}

}  // namespace edsger::plugin::streets
