#include "plugin/streets/house_number.hpp"

#include <algorithm>
#include <array>

#include "edsger/base/text.hpp"
#include "plugin/streets/vocabulary.hpp"

namespace edsger::plugin::streets {
namespace {

bool is_dash(std::string_view gap) {
  return trim(gap) == "-" || trim(gap) == "–";
}

/// Each number with its letters: "12a" and "14" for "12 A-14". In "280/6" the last is a door.
std::vector<std::string> number_parts(std::span<const TypedWord> words) {
  std::vector<std::string> parts;
  for (const TypedWord& word : words) {
    const bool door = word.gap == "/" && !parts.empty() && word.folded.size() < parts.back().size();
    if (parts.empty() || (word.is_number() && !door)) parts.emplace_back();
    parts.back() += (door && word.is_number() ? "/" : "") + word.folded;
  }
  return parts;
}

/// A range from odd to odd or from even to even is one side of the street.
bool is_in_range(std::string_view number, std::span<const TypedWord> range) {
  if (range.size() != 2 || !is_dash(range[1].gap)) return false;
  const auto value = [](std::string_view text) {
    constexpr std::size_t most_digits = 6;
    return text.size() > most_digits ? -1 : static_cast<int>(parse_number(text).value_or(-1));
  };
  const int wanted = value(number);
  const int first = value(range[0].folded);
  const int last = value(range[1].folded);
  return 0 <= first && first <= wanted && wanted <= last &&
         (first % 2 != last % 2 || wanted % 2 == first % 2);
}

}  // namespace

std::optional<HouseNumber> HouseNumber::at_start_of(std::span<const TypedWord> words) {
  constexpr std::size_t most_digits = 5;
  const auto is_number = [&](std::size_t i) {
    return i < words.size() && words[i].is_number() && words[i].folded.size() <= most_digits;
  };
  std::size_t first = 0;
  if (!words.empty() && announces_number(words[0].folded))
    first = words.size() > 1 && words[1].folded == "o" ? 2 : 1;
  if (!is_number(first)) return std::nullopt;
  std::size_t end = first + 1;
  for (; end < words.size() && !words[end].follows_comma(); ++end) {
    const TypedWord& word = words[end];
    const bool letter = word.folded.size() == 1 || word.folded == "bis" || word.folded == "ter";
    const bool joined = trim(word.gap) == "/" || is_dash(word.gap);
    if (word.is_number() ? !joined || !is_number(end) : !letter || !words[end - 1].is_number())
      break;
  }
  return HouseNumber{as_typed(words.first(end)), as_typed(words.subspan(first, end - first)), end};
}

WantedNumber::WantedNumber(std::string_view number)
    : words_(search_words(number)), parts_(number_parts(typed_words(number))) {}

std::optional<NumberFit> WantedNumber::fit_of(std::string_view on_map) const {
  if (search_words(on_map) == words_) return NumberFit::same;
  const std::vector<TypedWord> words = typed_words(on_map);
  const std::vector<std::string> parts = number_parts(words);
  for (const std::string& wanted : parts_) {
    if (std::ranges::count(parts, wanted) > 0 || is_in_range(wanted, words))
      return NumberFit::shared;
  }
  return std::nullopt;
}

std::size_t postcode_length(std::span<const TypedWord> words) {
  // A 9 is a digit and an A a letter. A space stands for any gap, or none.
  constexpr auto shapes = std::to_array<std::string_view>(
      {"9999",       "99999",     "999999",     "9999 999",    "99999 999",
       "99999 9999", "9999 AA",   "A 9999",     "A 99999",     "AAA 9999",
       "AA 9",       "AA 99",     "A 9 9 AA",   "A 99 9 AA",   "AA 9 9 AA",
       "AA 99 9 AA", "AA 999 AA", "A 9 A 9 AA", "AA 9 A 9 AA", "A 9 A 9 A 9"});
  constexpr std::size_t most_words = 6;
  std::size_t length = 0;
  std::string shape;
  for (std::size_t i = 0; i < std::min(words.size(), most_words); ++i) {
    if (i > 0 && words[i].follows_comma()) break;
    shape.append(i == 0 ? "" : " ")
        .append(words[i].folded.size(), words[i].is_number() ? '9' : 'A');
    if (std::ranges::count(shapes, shape) > 0) length = i + 1;
  }
  return length;
}

}  // namespace edsger::plugin::streets
