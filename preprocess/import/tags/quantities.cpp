#include "preprocess/import/tags/quantities.hpp"

#include <algorithm>
#include <cctype>

#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

using Unit = std::pair<std::string_view, double>;
constexpr std::string_view number_letters = "0123456789.,";

/// The sum of numbers that each have a unit, as in "12 ft 6 in".
std::optional<double> parse_with_units(std::string_view text, std::span<const Unit> units) {
  std::optional<double> sum;
  for (text = trim(text); !text.empty();) {
    std::string digits(text.substr(0, text.find_first_not_of(number_letters)));
    text.remove_prefix(digits.size());
    const std::string_view name = text.substr(0, text.find_first_of(number_letters));
    text.remove_prefix(name.size());
    // A comma before three digits may part thousands or decimals.
    if (digits.size() > 4 && digits[digits.size() - 4] == ',') return std::nullopt;
    std::ranges::replace(digits, ',', '.');
    const auto number = parse_number(digits);
    const auto unit = std::ranges::find(units, trim(name), &Unit::first);
    if (!number || unit == units.end() || (sum && unit->first.empty())) return std::nullopt;
    sum = sum.value_or(0) + *number * unit->second;
  }
  return sum;
}

std::optional<Speed> parse_one_limit(std::string_view text, const NamedLimits& named) {
  constexpr double mile = 1.609344;
  constexpr auto units = std::to_array<Unit>(
      {{"", 1}, {"km/h", 1}, {"kmh", 1}, {"kph", 1}, {"kmph", 1}, {"mph", mile}, {"knots", 1.852}});
  const bool british =
      text.starts_with("gb:") || text.starts_with("gb-") || text.starts_with("uk:");
  std::string_view local = text.substr(text.find(':') + 1);
  if (const std::optional<Speed> limit = named(text)) return limit;
  if (local.starts_with("zone")) local.remove_prefix(local.starts_with("zone:") ? 5 : 4);
  const double limit =
      parse_with_units(local, units).value_or(0) * (british && parse_number(local) ? mile : 1);
  return limit >= 1 ? std::optional(kmh(limit)) : std::nullopt;
}

}  // namespace

std::optional<double> parse_size(std::string_view text) {
  constexpr double foot = 0.3048;
  constexpr double inch = 0.0254;
  constexpr double pound = 0.00045359237;
  constexpr auto units = std::to_array<Unit>({{"", 1},
                                              {"m", 1},
                                              {"meters", 1},
                                              {"metres", 1},
                                              {"feet", foot},
                                              {"′", foot},
                                              {"″", inch},
                                              {"’", foot},
                                              {"”", inch},
                                              {"lb", pound},
                                              {"tonnes", 1},
                                              {"cm", 0.01},
                                              {"'", foot},
                                              {"ft", foot},
                                              {"\"", inch},
                                              {"''", inch},
                                              {"in", inch},
                                              {"t", 1},
                                              {"kg", 0.001},
                                              {"lbs", pound},
                                              {"st", 2000 * pound},
                                              {"lt", 2240 * pound}});
  // The mark for inches is often left out, as in 6'10.
  const bool bare_inches =
      text.find('\'') != std::string_view::npos && std::isdigit(text.back() & 0x7f) != 0;
  return parse_with_units(std::string(text) + (bare_inches ? "\"" : ""), units);
}

std::optional<Speed> parse_speed_limit(std::string_view text, const NamedLimits& named) {
  std::optional<Speed> lowest;
  for (const std::string_view value : split(text, ';')) {
    for (const std::string_view lane : split(value, '|')) {
      if (const auto limit = parse_one_limit(trim(lane), named)) {
        lowest = std::min(*limit, lowest.value_or(*limit));
      }
    }
  }
  return lowest;
}

std::optional<std::uint8_t> parse_hazmat_key(std::string_view text) {
  using graph::HazmatBan;
  constexpr auto keys = std::to_array<std::pair<std::string_view, std::uint8_t>>(
      {{"hazmat", 0},
       {"hazmat:water", HazmatBan::water},
       {"hazmat:explosive", HazmatBan::explosive},
       {"hazmat:b", HazmatBan::tunnel_b},
       {"hazmat:c", HazmatBan::tunnel_c},
       {"hazmat:d", HazmatBan::tunnel_d},
       {"hazmat:e", 0}});
  const auto* found = std::ranges::find(keys, text, [](const auto& key) { return key.first; });
  return found != keys.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<Seconds> parse_duration(std::string_view text) {
  if (text.starts_with("pt")) {
    constexpr auto units = std::to_array<Unit>({{"h", 3600}, {"m", 60}, {"s", 1}});
    const auto seconds = parse_with_units(text.substr(2), units);
    return seconds ? std::optional(Seconds(*seconds)) : std::nullopt;
  }
  const auto fields = split(text, ':');
  double seconds = 0;
  for (const std::string_view field : fields) {
    const auto number = parse_number(field);
    if (!number || *number < 0 || fields.size() > 3) return std::nullopt;
    seconds = 60 * seconds + *number;
  }
  return Seconds(fields.size() == 3 ? seconds : 60 * seconds);
}

}  // namespace edsger::preprocess
