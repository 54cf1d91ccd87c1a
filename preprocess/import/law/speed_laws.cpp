#include "preprocess/import/law/speed_laws.hpp"

#include <sstream>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/profile_source.hpp"
#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"
#include "src/base/upper_case.hpp"

namespace edsger::preprocess {
namespace {

constexpr int law_format_version = 1;
constexpr auto built_in_laws = std::to_array<BuiltInProfile>({
#include "law_profiles.inc"
});

/// In upper case. Empty unless it is two letters, perhaps with a hyphen and up to three more.
std::optional<Territory> parse_code(std::string_view text) {
  std::string code = upper_case(trim(text));
  if (code.starts_with("UK")) code.replace(0, 2, "GB");
  const auto is_letter = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  const auto is_symbol = [&](char each) { return is_letter(each) || (each >= '0' && each <= '9'); };
  const bool has_region = code.size() >= 4 && code.size() <= 6 && code[2] == '-' &&
                          std::all_of(code.begin() + 3, code.end(), is_symbol);
  if ((code.size() != 2 && !has_region) || !is_letter(code[0]) || !is_letter(code[1]))
    return std::nullopt;
  return Territory{code};
}

SpeedLaw::Limits read_limits(const Value& line, Speed unit) {
  constexpr auto words = std::to_array<std::string_view>({"walk", "none"});
  SpeedLaw::Limits limits;
  for (const Value& figure : line.members()) {
    limits.at(figure.key_among(road_type_names)) = !figure.is_string()
                                                       ? unit * figure.number(1, 400)
                                                   : figure.one_of(words) == 0 ? 7_kmh
                                                                               : unlimited;
  }
  return limits;
}

SpeedLaw::VehicleRule read_vehicle_rule(const Value& line, Speed unit) {
  SpeedLaw::VehicleRule rule;
  const std::string words = lower_case(line.key());
  for (std::string_view word : split(words, ',')) {
    word = trim(word);
    if (word == "goods") {
      rule.goods = true;
    } else if (word == "trailer") {
      rule.trailer = true;
    } else if (word == "hazmat") {
      rule.hazmat = true;
    } else {
      const bool is_weight = skip(word, "over") && word.ends_with('t');
      rule.over_t = is_weight ? parse_number(trim(word.substr(0, word.size() - 1))) : std::nullopt;
      if (!rule.over_t) {
        line.fail(
            "expected all, unit, includes or tags_may_raise, or words for vehicles with commas "
            "between: goods, trailer, hazmat, over 3.5 t");
      }
    }
  }
  rule.limits = read_limits(line, unit);
  return rule;
}

SpeedLaw read_law(const Value& table) {
  constexpr auto units = std::to_array<std::string_view>({"km/h", "mph"});
  const Value* unit_name = table.find("unit");
  const Speed unit = kmh(unit_name != nullptr && unit_name->one_of(units) == 1 ? 1.609344 : 1);
  SpeedLaw law;
  for (const Value& line : table.members()) {
    if (line.key() == "tags_may_raise") {
      law.tags_may_raise = line.boolean();
    } else if (line.key() == "unit" || line.key() == "includes" ||
               (line.is_boolean() && !line.boolean())) {  // which takes away an inherited line
      continue;
    } else if (line.key() == "all") {
      law.defaults = read_limits(line, unit);
    } else {
      law.vehicle_rules.push_back(read_vehicle_rule(line, unit));
    }
  }
  return law;
}

}  // namespace

SpeedLaws SpeedLaws::load(const std::string& name_or_path) {
  const Value file = read_profile(name_or_path, built_in_laws, law_format_version);
  SpeedLaws all;
  if (const Value* elsewhere = file.find("elsewhere"))
    all.elsewhere_.usual = read_law(*elsewhere).defaults;
  for (Value table : file.members()) {
    const std::string& key = table.key();
    if (key == "format_version" || key == "based_on" || key == "elsewhere") continue;
    const std::optional<Territory> territory = parse_code(key);
    if (!territory || territory->code != key)
      table.fail("expected a code of ISO 3166 in upper case, such as DE or GB-SCT");
    const std::string country = territory->country().code;
    if (const Value* parts = table.find("includes")) {
      std::istringstream list(upper_case(parts->string()));
      for (std::string part; list >> part;)
        all.parts_[{fmt::format("{}-{}", country, part)}] = *territory;
    }
    if (const Value* whole = file.find(country)) table.inherit(*whole);
    (all.laws_[*territory] = read_law(table)).usual = all.elsewhere_.usual;
  }
  return all;
}

std::optional<Territory> SpeedLaws::territory(std::string_view code) const {
  std::optional<Territory> named = parse_code(code);
  if (!named || laws_.contains(*named)) return named;
  if (const auto part = parts_.find(*named); part != parts_.end()) return part->second;
  const Territory country = named->country();
  return laws_.contains(country) || is_country(country) ? std::optional(country) : std::nullopt;
}

Territory SpeedLaws::chosen_territory(std::string_view code, std::string_view option) const {
  const std::optional<Territory> found = territory(code);
  if (!found) {
    const std::optional<Territory> meant = country_named(trim(code));
    throw Error(fmt::format("{}: unknown country '{}'; expected a code of ISO 3166, such as {}",
                            option, code, meant ? meant->code : "DE or GB-SCT"));
  }
  const auto regions = regions_of(*found);
  if (trim(code).size() > 2 && !regions.empty()) {
    throw Error(fmt::format("{}: unknown region '{}'; expected {} or one of {}", option, code,
                            found->code, fmt::join(regions, ", ")));
  }
  return *found;
}

std::vector<std::string_view> SpeedLaws::regions_of(const Territory& country) const {
  std::vector<std::string_view> codes;
  for (const auto& [territory, law] : laws_) {
    if (territory.is_region() && territory.country() == country) codes.emplace_back(territory.code);
  }
  return codes;
}

const SpeedLaw& SpeedLaws::of(const std::optional<Territory>& territory) const {
  const auto found = territory ? laws_.find(*territory) : laws_.end();
  return found != laws_.end() ? found->second : elsewhere_;
}

}  // namespace edsger::preprocess
