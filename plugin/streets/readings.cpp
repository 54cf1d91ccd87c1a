#include "plugin/streets/readings.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::streets {
namespace {

using Words = std::span<const TypedWord>;

/// "A28", "12-14" and "Karl-Marx" are not parted, but "Hauptstr.12" is.
bool may_part(Words words, std::size_t at) {
  if (at == 0 || at == words.size()) return true;
  const TypedWord& before = words[at - 1];
  return words[at].gap.find_first_of(" \t\n,;(#") != std::string_view::npos ||
         (words[at].is_number() && !before.is_number() &&
          (before.folded.size() > 3 || words[at].gap == "."));
}

bool is_set_apart(const TypedWord& word) {
  return word.follows_comma() || word.gap.find('(') != std::string_view::npos ||
         word.gap.find(" - ") != std::string_view::npos;
}

bool is_country_name(Words words) {
  std::string letters;
  for (const TypedWord& word : words) letters += word.folded == "the" ? "" : word.folded;
  return is_country(letters);
}

std::size_t weighty_words(Words words) {
  return static_cast<std::size_t>(std::ranges::count_if(
      words, [](const TypedWord& word) { return !is_small_word(word.folded); }));
}

Aside aside_of(Words words, const Towns& towns) {
  const std::span<const TownId> named = towns.named(Phrase(words));
  const auto is_place = [&](TownId town) { return towns[town].kind != graph::PlaceKind::exit; };
  return {words, named, std::ranges::any_of(named, is_place)};
}

/// Reads words with no comma or postcode among them: towns, and then a province's two letters or a
/// country. If they are not that, they are one unknown town.
void read_run(Words words, const Towns& towns, std::vector<Aside>& asides) {
  constexpr std::size_t longest_town = 6;
  const auto is_tail = [&](Words rest) {
    return weighty_words(rest) == 0 || is_country_name(rest);
  };
  const std::size_t before = asides.size();
  for (Words rest = words; !rest.empty();) {
    std::size_t count = std::min(rest.size(), longest_town);
    while (count > 0 && !aside_of(rest.first(count), towns).known) --count;
    if (count > 0) {
      asides.push_back(aside_of(rest.first(count), towns));
      rest = rest.subspan(count);
      continue;
    }
    const bool province = !asides.empty() && rest[0].folded.size() == 2 && !rest[0].is_number();
    if (is_tail(rest) || (province && is_tail(rest.subspan(1)))) return;
    asides.resize(before);
    std::size_t end = 1;
    while (!is_tail(words.subspan(end))) ++end;
    if (end > 1 && (words[0].folded == "in" || words[0].folded == "em"))
      return asides.push_back(aside_of(words.subspan(1, end - 1), towns));
    return asides.push_back(aside_of(words.first(end), towns));
  }
}

void read_asides(Words words, const Towns& towns, std::vector<Aside>& asides) {
  const auto postcode_at = [&](std::size_t i) {
    const std::size_t length = may_part(words, i) ? postcode_length(words.subspan(i)) : 0;
    return may_part(words, i + length) ? length : 0;
  };
  for (std::size_t start = 0; start < words.size();) {
    if (const std::size_t postcode = postcode_at(start); postcode > 0) {
      start += postcode;
      continue;
    }
    std::size_t end = start + 1;
    while (end < words.size() && !is_set_apart(words[end]) && postcode_at(end) == 0) ++end;
    read_run(words.subspan(start, end - start), towns, asides);
    start = end;
  }
}

/// Four digits are a house in "Boavista 1837" and a postcode in "Boavista, 4100 Porto".
std::optional<HouseNumber> number_after_name(Words rest) {
  const std::optional<HouseNumber> number = HouseNumber::at_start_of(rest);
  if (!number || !may_part(rest, number->word_count)) return std::nullopt;
  const std::size_t postcode = rest[0].is_number() ? postcode_length(rest) : 0;
  if (postcode == 0) return number;
  const bool town_follows = rest.size() > 1 && !rest[1].follows_comma();
  if (postcode > 1 || rest[0].folded.size() > 4 || (rest[0].follows_comma() && town_follows))
    return std::nullopt;
  return number;
}

std::optional<HouseNumber> number_before_name(Words front) {
  for (std::size_t start = 0; start < front.size(); ++start) {
    const std::optional<HouseNumber> number = HouseNumber::at_start_of(front.subspan(start));
    if (may_part(front, start) && number && start + number->word_count == front.size()) {
      const bool postcode = front.size() > start + 1 && front[start].is_number() &&
                            postcode_length(front.subspan(start)) == number->word_count;
      return postcode ? std::nullopt : number;
    }
  }
  return std::nullopt;
}

std::optional<Reading> read_with_name(Words words, std::size_t begin, std::size_t end,
                                      const Towns& towns) {
  Reading reading{.name = words.subspan(begin, end - begin)};
  Words front = words.first(begin);
  Words rest = words.subspan(end);
  if ((reading.number = number_before_name(front))) {
    reading.number_first = true;
    front = front.first(front.size() - reading.number->word_count);
  } else if ((reading.number = number_after_name(rest))) {
    rest = rest.subspan(reading.number->word_count);
  }
  read_asides(front, towns, reading.asides);
  const bool front_touches = !front.empty() && front.size() == begin && !is_set_apart(words[begin]);
  const bool unknown_first = !std::ranges::all_of(reading.asides, &Aside::known);
  if (front_touches && (unknown_first || (reading.asides.empty() && postcode_length(front) == 0)))
    return std::nullopt;
  reading.town_first = !reading.asides.empty();

  const std::size_t in_front = reading.asides.size();
  read_asides(rest, towns, reading.asides);
  const bool rest_touches = !rest.empty() && rest.size() == words.size() - end &&
                            !is_set_apart(rest[0]) && !rest[0].is_number();
  bool unknown_next = false;
  if (rest_touches) {
    const Aside* next = in_front < reading.asides.size() ? &reading.asides[in_front] : nullptr;
    const bool is_next = next != nullptr && next->words.data() <= rest.data() + 1;
    // A name is more likely to go on with "de" or "Sul 1234" than to end there.
    const bool goes_on = is_small_word(rest[0].folded) && rest[0].folded != "in" &&
                         rest[0].folded != "em" && (!is_next || !next->known);
    unknown_next = goes_on || (is_next ? next->towns.empty()
                                       : rest[0].folded.size() == 3 && postcode_length(rest) > 0 &&
                                             rest[0].typed[1] >= 'a');
  }
  reading.runs_on = front_touches || rest_touches;
  reading.doubtful = unknown_first || unknown_next;
  for (const Aside& aside : reading.asides)
    reading.unknown_words += aside.known ? 0 : weighty_words(aside.words);
  if (unknown_first) ++reading.unknown_words;
  if (unknown_next) reading.unknown_words = std::max<std::size_t>(reading.unknown_words, 1);
  return reading;
}

}  // namespace

std::vector<Reading> readings_of(Words words, const Towns& towns) {
  // These bound the work for a text of many short words.
  constexpr std::size_t latest_start = 10;
  constexpr std::size_t longest_name = 14;
  constexpr std::size_t most_readings = 24;
  std::vector<Reading> readings;
  for (std::size_t begin = 0; begin < std::min(words.size(), latest_start); ++begin) {
    for (std::size_t end = std::min(words.size(), begin + longest_name); end > begin; --end) {
      cancellation_point();
      if (!may_part(words, begin) || !may_part(words, end)) continue;
      if (auto reading = read_with_name(words, begin, end, towns))
        readings.push_back(std::move(*reading));
    }
  }
  std::ranges::stable_sort(readings, {}, &Reading::unknown_words);
  if (readings.size() > most_readings) readings.resize(most_readings);
  return readings;
}

}  // namespace edsger::plugin::streets
