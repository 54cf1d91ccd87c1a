#pragma once

#include <unordered_map>

#include "plugin/streets/phrase.hpp"

namespace edsger::plugin::streets {

/// The parts of a tag such as "A;B", without the empty ones.
std::vector<std::string_view> names_in(std::string_view list);
/// The ways to type a name: as it is, and with "ue" for "ü".
std::vector<Phrase> phrases_of(std::string_view name);

/// Each spelling of a name, with the things that bear it.
template <class Key>
class NameList {
 public:
  struct Name {
    std::string_view text;
    Phrase phrase;
    std::vector<Key> bearers;
  };

  /// The text must outlive the list. All the names of one bearer are added in a row.
  void add(std::string_view text, Key bearer) {
    const auto [known, added] = first_with_text_.try_emplace(text, names_.size());
    if (added) {
      for (Phrase& phrase : phrases_of(text)) names_.push_back({text, std::move(phrase), {}});
    }
    for (std::size_t i = known->second; i < names_.size() && names_[i].text == text; ++i) {
      if (names_[i].bearers.empty() || names_[i].bearers.back() != bearer)
        names_[i].bearers.push_back(bearer);
    }
  }

  const std::vector<Name>& names() const { return names_; }

 private:
  std::vector<Name> names_;
  std::unordered_map<std::string_view, std::size_t> first_with_text_;
};

}  // namespace edsger::plugin::streets
