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

}  // namespace

std::string search_words(std::string_view name) {
  std::string words = " ";
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto byte = static_cast<unsigned char>(name[i]);
    std::string letters(1, name[i]);
    if (byte < 0x80)
      letters[0] = std::isalnum(byte) != 0 ? static_cast<char>(std::tolower(byte)) : ' ';
    if ((byte & 0xE0) == 0xC0 && i + 1 < name.size())
      letters = fold_letter((byte & 0x1FU) << 6 | (static_cast<unsigned char>(name[++i]) & 0x3FU));
    if (letters != " " || words.back() != ' ') words += letters;
  }
  if (words.back() == ' ') words.pop_back();
  return words;
}

}  // namespace edsger::plugin
