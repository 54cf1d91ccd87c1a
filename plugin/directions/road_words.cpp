#include "plugin/directions/road_words.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include <fmt/format.h>

#include "edsger/base/text.hpp"

namespace edsger::plugin::directions {
namespace {

constexpr std::string_view spelling_marks = " -.";

bool is_digit_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

/// A byte as in lower case, for ASCII and the accented letters of Latin-1.
unsigned folded_at(std::string_view text, std::size_t at) {
  const unsigned byte = static_cast<unsigned char>(text[at]);
  const bool is_capital =
      (byte >= 'A' && byte <= 'Z') || (at > 0 && text[at - 1] == '\xC3' && byte < 0x9F);
  return is_capital ? byte | 0x20U : byte;
}

bool is_in_word(std::string_view text, std::size_t at) {
  if (at >= text.size()) return false;
  const unsigned byte = folded_at(text, at);
  return is_digit_at(text, at) || (byte >= 'a' && byte <= 'z') || byte >= 0x80;
}

std::size_t past_marks(std::string_view text, std::size_t at) {
  return std::min(text.find_first_not_of(spelling_marks, at), text.size());
}

/// The length of the start of a text that is spelled like `part`, if it starts so.
std::optional<std::size_t> length_of_match(std::string_view text, std::string_view part) {
  for (std::size_t in_text = 0, in_part = 0;;) {
    const std::size_t own = past_marks(text, in_text);
    const std::size_t theirs = past_marks(part, in_part);
    if (theirs == part.size()) return in_text;
    if (own == text.size() || folded_at(text, own) != folded_at(part, theirs)) return std::nullopt;
    const bool in_number = in_text > 0 && is_digit_at(text, in_text - 1) && is_digit_at(text, own);
    if (in_number && (own > in_text) != (theirs > in_part)) return std::nullopt;
    in_text = own + 1;
    in_part = theirs + 1;
  }
}

/// Removes and returns the next value of a list that is not empty, if there is one.
std::string_view take_value(std::string_view& list, std::string_view separators = ";") {
  std::string_view value;
  while (value.empty() && !list.empty()) {
    const std::size_t end = std::min(list.find_first_of(separators), list.size());
    value = trim(list.substr(0, end));
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return value;
}

using Values = std::vector<std::string_view>;

Values values_of(std::string_view list) {
  Values values;
  for (std::string_view value; !(value = take_value(list, ";,")).empty();) {
    if (std::ranges::none_of(values, [&](auto known) { return spelled_alike(known, value); }))
      values.push_back(value);
  }
  return values;
}

/// At most so many of a signpost's roads and of its places. A place may name its road itself, as
/// "A4 Torino" does.
std::string signpost_of(std::string_view destinations, std::size_t most, std::string_view between) {
  const std::size_t colon = destinations.find(": ");
  const bool has_both = colon != std::string_view::npos;
  Values roads = values_of(has_both ? destinations.substr(0, colon) : "");
  Values places = values_of(destinations.substr(has_both ? colon + 1 : 0));
  roads.resize(std::min(roads.size(), most));
  places.resize(std::min(places.size(), most));
  std::erase_if(roads, [&](std::string_view road) {
    return std::ranges::any_of(places, [&](auto place) { return mentions(place, road); });
  });
  return fmt::format("{}{}{}", fmt::join(roads, ", "),
                     roads.empty() || places.empty() ? "" : between, fmt::join(places, ", "));
}

}  // namespace

bool spelled_alike(std::string_view one, std::string_view other) {
  if (one == other) return true;
  const std::optional<std::size_t> length = length_of_match(one, other);
  return length && past_marks(one, *length) == one.size();
}

bool mentions(std::string_view text, std::string_view part) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_in_word(text, at) || (at > 0 && is_in_word(text, at - 1))) continue;
    const std::size_t end = at + length_of_match(text.substr(at), part).value_or(0);
    // "EN 15-1" is another road than "EN 15".
    const bool goes_on = is_in_word(text, end) || (is_digit_at(text, end + 1) && text[end] == '-');
    if (end > at && !goes_on) return true;
  }
  return false;
}

std::string_view first_value(std::string_view tag) {
  return take_value(tag);
}

bool share_a_value(std::string_view tag, std::string_view other) {
  while (!tag.empty()) {
    const std::string_view one = take_value(tag);
    for (std::string_view rest = other; !one.empty() && !rest.empty();) {
      if (spelled_alike(one, take_value(rest))) return true;
    }
  }
  return false;
}

std::string distinct_values(std::string_view list) {
  return fmt::to_string(fmt::join(values_of(list), ", "));
}

std::string whole_signpost(std::string_view destinations) {
  return signpost_of(destinations, destinations.size(), ": ");
}

std::string short_signpost(std::string_view destinations) {
  return signpost_of(destinations, 1, ", ");
}

std::string_view short_label(const graph::RoadGraph& roads, graph::LinkId link) {
  const std::string_view number = first_value(roads.ref(link));
  return number.empty() ? first_value(roads.name(link)) : number;
}

std::string_view address_label(const graph::RoadGraph& roads, graph::LinkId link) {
  const std::string_view name = first_value(roads.name(link));
  return name.empty() ? first_value(roads.ref(link)) : name;
}

}  // namespace edsger::plugin::directions
