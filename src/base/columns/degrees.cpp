#include "src/base/columns/degrees.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {
namespace {

/// No coordinate has thousands, so a comma is a decimal one.
std::optional<double> parse_part_of_degrees(std::string_view text) {
  if (text.find(',') == text.npos) return parse_number(text);
  std::string plain(text);
  std::ranges::replace(plain, ',', '.');
  return parse_number(plain);
}

/// Degrees, and maybe minutes and seconds, with no sign.
std::optional<double> parse_sexagesimal(std::string_view text) {
  if (const auto plain = parse_part_of_degrees(text)) return plain;
  double sum = 0;
  for (const double per_degree : {1, 60, 3600}) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789.,"));
    const auto part = parse_part_of_degrees(digits);
    if (!part || (per_degree > 1 && *part >= 60)) return std::nullopt;
    sum += *part / per_degree;
    text.remove_prefix(digits.size());
    constexpr auto marks =
        std::to_array<std::string_view>({" ", ":", "°", "º", "'", "′", "’", "\"", "″", "”"});
    while (std::ranges::any_of(marks, [&](auto mark) { return skip(text, mark); })) continue;
    if (text.empty()) return sum;
    if (*part != std::floor(*part)) break;  // only the last part has decimals
  }
  return std::nullopt;
}

bool has_packed_form(std::string_view digits) {
  const std::size_t mark = digits.find_first_not_of("0123456789");
  return (mark == 4 || mark == 5) && (digits[mark] == '.' || digits[mark] == ',');
}

/// In lower case, and without the accents that points of the compass have.
std::string plain_letters(std::string_view word) {
  constexpr auto accents = std::to_array<std::pair<std::string_view, char>>({{"ü", 'u'},
                                                                             {"Ü", 'u'},
                                                                             {"ö", 'o'},
                                                                             {"Ö", 'o'},
                                                                             {"ø", 'o'},
                                                                             {"Ø", 'o'},
                                                                             {"ä", 'a'},
                                                                             {"Ä", 'a'},
                                                                             {"å", 'a'},
                                                                             {"Å", 'a'}});
  std::string text = narrowed(word);
  for (const auto& [accented, plain] : accents) {
    for (std::size_t at = 0; (at = text.find(accented, at)) != text.npos;)
      text.replace(at, accented.size(), 1, plain);
  }
  text = bare_name(text);
  std::erase_if(text, [](char c) { return c < 'a'; });
  return text;
}

/// Takes the longest word for north, east, south or west with which the text starts.
std::optional<Degrees> take_cardinal_point(std::string_view& text) {
  static const std::array points{
      split("n north nord norden noord norte norr", ' '),
      split("e east ost osten oost est este leste oster", ' '),
      split("s z south sud sued suden sueden zuid sur sul syd sor soder", ' '),
      split("w west westen ouest oeste ovest vest vast vaster", ' ')};
  std::optional<Degrees> found;
  std::size_t longest = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const std::string_view name : points.at(i)) {
      // The "w" of "northwards" is no west.
      if (name.size() <= longest || !text.starts_with(name) || text.starts_with("war")) continue;
      longest = name.size();
      found = 90_deg * static_cast<double>(i);
    }
  }
  text.remove_prefix(longest);
  return found;
}

}  // namespace

std::optional<WrittenDegrees> WrittenDegrees::parse(std::string_view text,
                                                    std::string_view hemisphere) {
  // Traces have millions of plain numbers, which need none of what follows.
  if (const auto plain = hemisphere.empty() ? parse_number(text) : std::nullopt) {
    const bool may_be_packed =
        std::abs(*plain) >= 1000 || text.starts_with('0') || text.starts_with("-0");
    if (!may_be_packed) return WrittenDegrees{*plain};
  }
  std::string narrow;
  if (may_be_wide(text)) text = narrow = narrowed(text);
  WrittenDegrees degrees;
  skip(text, "'");  // how a spreadsheet keeps a number as text
  for (const bool first : {true, false}) {
    if (text.empty()) return std::nullopt;
    if ((first ? text.front() : text.back()) < 'A' || degrees.letter != 0) continue;
    degrees.letter = hemisphere_of(text.substr(first ? 0 : text.size() - 1, 1));
    if (degrees.letter != 0) text = trim_cell(text.substr(first ? 1 : 0, text.size() - 1));
  }
  if (!hemisphere.empty()) {
    const char letter = hemisphere_of(hemisphere);
    if (letter == 0 || (degrees.letter != 0 && degrees.letter != letter)) return std::nullopt;
    degrees.letter = letter;
  }
  // Some loggers write both a minus and a W.
  const bool minus = skip(text, "-") || skip(text, "\u2212");
  if (!minus) skip(text, "+");
  const auto size = text.starts_with('-') ? std::nullopt : parse_sexagesimal(text);
  if (!size) return std::nullopt;
  degrees.value = minus || degrees.letter == 's' || degrees.letter == 'w' ? -*size : *size;
  degrees.looks_packed = has_packed_form(text);
  return degrees;
}

std::optional<double> WrittenDegrees::unpacked() const {
  const double whole = std::trunc(value / 100);
  const double minutes = value - 100 * whole;
  if (std::abs(minutes) >= 60 || std::abs(whole) > 180) return std::nullopt;
  return whole + minutes / 60;
}

std::optional<LonLat> join_degrees(WrittenDegrees lon, WrittenDegrees lat) {
  const auto is_lat = [](const WrittenDegrees& one) {
    return one.letter == 'n' || one.letter == 's';
  };
  const auto is_lon = [](const WrittenDegrees& one) {
    return one.letter == 'e' || one.letter == 'w';
  };
  if (is_lat(lon) && is_lon(lat)) std::swap(lon, lat);
  if (is_lat(lon) || is_lon(lat)) return std::nullopt;
  if (lon.looks_packed || lat.looks_packed) {
    const auto east = lon.unpacked();
    const auto north = lat.unpacked();
    if (east && north && std::abs(*north) <= 90) return LonLat{*east, *north};
  }
  return LonLat{lon.value, lat.value};
}

char hemisphere_of(std::string_view word) {
  const std::string lower = lower_case(word);
  for (const std::string_view name : {"north", "south", "east", "west"}) {
    if (lower == name || lower == name.substr(0, 1)) return name.front();
  }
  return 0;
}

std::optional<Degrees> bearing_of_word(std::string_view word) {
  if (word.empty() || parse_number(word)) return std::nullopt;
  const std::string letters = plain_letters(word);
  // "N201" and "E45" are roads.
  if (letters.size() == 1 && word.front() >= 'A' && word.back() >= '0' && word.back() <= '9')
    return std::nullopt;
  std::string_view rest = letters;
  for (const char* lead : {"fahrtrichtung", "richtung", "richting", "direction", "sentido", "sens",
                           "towards", "toward", "to", "nach", "vers"}) {
    if (skip(rest, lead)) break;
  }
  std::vector<Degrees> points;
  while (const std::optional<Degrees> point = take_cardinal_point(rest)) points.push_back(*point);
  constexpr auto endings = std::to_array<std::string_view>(
      {"", "b", "bd", "bnd", "bound", "ward", "wards", "warts", "gaende"});
  if (points.empty() || points.size() > 3 || std::ranges::count(endings, rest) == 0)
    return std::nullopt;
  // Each word halves the angle to what follows it. "Nord-Sud" names a road's two ends.
  double bearing = points.back().count();
  for (std::size_t i = points.size() - 1; i-- > 0;) {
    const double turn = std::remainder(points[i].count() - bearing, 360);
    if (std::abs(turn) != (i + 2 == points.size() ? 90 : 45)) return std::nullopt;
    bearing += turn / 2;
  }
  return Degrees(std::fmod(bearing + 360, 360));
}

}  // namespace edsger
