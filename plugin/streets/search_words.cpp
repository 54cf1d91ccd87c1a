#include "plugin/streets/search_words.hpp"

#include <cctype>

namespace edsger::plugin {
namespace {

/// The plain letter for each code point from U+00C0 to U+017F.
constexpr std::string_view plain_letters =
    "aaaaaaaceeeeiiiidnooooo ouuuuytsaaaaaaaceeeeiiiidnooooo ouuuuyty"
    "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkklllllll"
    "lllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";

/// For a code point that takes two bytes in UTF-8. An accent of its own gives nothing.
std::string fold_letter(char32_t code) {
  if (code == U'ß') return "ss";
  if (code == U'Æ' || code == U'æ') return "ae";
  if (code == U'Œ' || code == U'œ') return "oe";
  if (code == U'Ĳ' || code == U'ĳ') return "ij";
  if (code == U'Ș' || code == U'ș') return "s";
  if (code == U'Ț' || code == U'ț') return "t";
  if (code < 0xC0) return " ";
  if (code < 0x180) return {plain_letters[code - 0xC0]};
  if (0x300 <= code && code < 0x370) return {};
  if ((U'Α' <= code && code <= U'Ω') || (U'А' <= code && code <= U'Я')) code += 0x20;
  if (U'Ѐ' <= code && code <= U'Џ') code += 0x50;
  return {static_cast<char>(0xC0 | code >> 6), static_cast<char>(0x80 | (code & 0x3F))};
}

/// Removes the first character of the text, and returns its letters, or a space if it is no letter.
std::string take_letter(std::string_view& text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const auto has_bytes = [&](std::size_t count) {
    return text.size() >= count && (byte(1) & 0xC0) == 0x80 && (byte(count - 1) & 0xC0) == 0x80;
  };
  std::string letters(1, text[0]);
  std::size_t size = 1;
  if (byte(0) < 0x80) {
    letters[0] = std::isalnum(byte(0)) != 0 ? static_cast<char>(std::tolower(byte(0))) : ' ';
  } else if ((byte(0) & 0xE0) == 0xC0 && has_bytes(2)) {
    letters = fold_letter((byte(0) & 0x1FU) << 6 | (byte(1) & 0x3FU));
    size = 2;
  } else if (byte(0) == 0xE2 && has_bytes(3)) {  // dashes, curly quotes and other signs
    letters = " ";
    size = 3;
  }
  text.remove_prefix(size);
  return letters;
}

}  // namespace

std::vector<TypedWord> typed_words(std::string_view text) {
  std::vector<TypedWord> words;
  const char* end_of_word = text.begin();
  while (!text.empty()) {
    const char* const start = text.begin();
    const std::string letters = take_letter(text);
    const bool touches = !words.empty() && start == end_of_word;
    if (letters == " " || (letters.empty() && !touches)) continue;
    const bool digit = !letters.empty() && letters[0] >= '0' && letters[0] <= '9';
    if (!touches || digit != words.back().is_number())
      words.push_back({"", {start, start}, {end_of_word, start}});
    end_of_word = text.begin();
    words.back().folded += letters;
    words.back().typed = {words.back().typed.begin(), end_of_word};
  }
  return words;
}

std::string search_words(std::string_view name) {
  std::string words;
  for (const TypedWord& word : typed_words(name)) words += ' ' + word.folded;
  return words;
}

}  // namespace edsger::plugin
