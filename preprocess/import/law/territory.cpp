#include "preprocess/import/law/territory.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::string_view zone_folder = "/usr/share/zoneinfo";
using CountryIndex = std::map<std::string, Territory>;

/// The countries of one of the database's tables, by another column in lower case.
CountryIndex read_country_table(std::string_view name, std::size_t column) {
  CountryIndex index;
  std::ifstream file(std::filesystem::path(zone_folder) / name);
  for (std::string line; std::getline(file, line);) {
    const auto cells = split(line, '\t');
    if (!line.starts_with('#') && cells.size() > column)
      index[lower_case(cells[column])] = {std::string(cells.front())};
  }
  return index;
}

std::optional<Territory> look_up(const CountryIndex& index, std::string_view key) {
  const auto found = index.find(lower_case(key));
  return found != index.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace

bool is_country(const Territory& territory) {
  static const CountryIndex by_code = read_country_table("iso3166.tab", 0);
  return look_up(by_code, territory.code).has_value();
}

std::optional<Territory> country_named(std::string_view name) {
  static const CountryIndex by_name = read_country_table("iso3166.tab", 1);
  return look_up(by_name, name);
}

std::optional<Territory> country_of_zone(const std::string& time_zone) {
  static const CountryIndex by_zone = read_country_table("zone.tab", 2);
  if (auto country = look_up(by_zone, time_zone)) return country;
  // An old name such as Europe/Kiev is a link to the new one. CET and the like are no places.
  std::error_code ignored;
  const auto target = std::filesystem::relative(std::filesystem::path(zone_folder) / time_zone,
                                                zone_folder, ignored);
  const bool is_a_clock = time_zone.size() == 3 && time_zone.ends_with("ET");
  return is_a_clock ? std::nullopt : look_up(by_zone, target.string());
}

}  // namespace edsger::preprocess
