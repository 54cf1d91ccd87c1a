#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace edsger::plugin {

/// A run of letters, or of digits.
struct TypedWord {
  std::string folded;      // as by search_words
  std::string_view typed;  // a part of the text
  std::string_view gap;    // what stands between it and the word before

  bool is_number() const { return folded[0] >= '0' && folded[0] <= '9'; }
  bool follows_comma() const { return gap.find_first_of(",;\n") != std::string_view::npos; }
};

std::vector<TypedWord> typed_words(std::string_view text);

/// A name as it is searched: in lower case, without accents, and with one space before each word.
/// "Rua de São João" gives " rua de sao joao". Latin, Greek and Cyrillic letters are folded.
std::string search_words(std::string_view name);

}  // namespace edsger::plugin
