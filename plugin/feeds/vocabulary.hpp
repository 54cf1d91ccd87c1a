#pragma once

#include <algorithm>
#include <initializer_list>

#include "edsger/base/text.hpp"
#include "plugin/feeds/record.hpp"

// The readers state what a specification's words mean in tables of these two kinds.

namespace edsger::plugin::feeds {

/// A set of words, which match in any letter case.
class WordList {
 public:
  /// They are separated by blanks.
  WordList(const char* words);

  bool contains(std::string_view word) const;

 private:
  std::vector<std::string> sorted_;  // in lower case
};

/// The values of one enumeration, by what they mean.
template <class Meaning>
class Vocabulary {
 public:
  struct Row {
    Meaning meaning;
    WordList words;
  };

  Vocabulary(std::initializer_list<Row> rows) : rows_(rows) {}

  std::optional<Meaning> find(std::string_view word) const {
    for (const Row& row : rows_) {
      if (row.words.contains(word)) return row.meaning;
    }
    return std::nullopt;
  }

  /// Empty if the field was left out, or if its value is not understood. The record is then told.
  std::optional<Meaning> read(std::string_view field, std::string_view word, Record& record) const {
    if (word.empty()) return std::nullopt;
    std::optional<Meaning> meaning = find(word);
    if (!meaning) record.not_understood(field, word);
    return meaning;
  }

 private:
  std::vector<Row> rows_;
};

}  // namespace edsger::plugin::feeds
