#include "preprocess/import/law/country_finder.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/tag_rules.hpp"
#include "src/base/upper_case.hpp"

namespace edsger::preprocess {
namespace {

/// The one with the most votes. Of several the favourite wins, or else none.
std::optional<Territory> winner_of(const std::map<Territory, std::int64_t>& votes,
                                   const std::optional<Territory>& favourite = {}) {
  std::int64_t most = 0;
  std::vector<Territory> leaders;
  for (const auto& [territory, count] : votes) {
    if (count > most) leaders.clear();
    most = std::max(most, count);
    if (count == most) leaders.push_back(territory);
  }
  if (leaders.size() == 1) return leaders.front();
  return favourite && std::ranges::count(leaders, *favourite) > 0 ? favourite : std::nullopt;
}

}  // namespace

std::optional<Territory> CountryFinder::named_by_limit(const Tags& tags) const {
  for (const std::string_view key : rule_keys) {
    const std::string_view value = tags[key];
    // Only British mappers write these, and they often leave out the country.
    if (value == "national" || value.starts_with("nsl_")) return laws_.territory("GB");
    const std::size_t colon = value.find(':');
    if (colon == std::string_view::npos) continue;
    if (auto territory = laws_.territory(value.substr(0, colon))) return territory;
  }
  return std::nullopt;
}

std::optional<Territory> CountryFinder::named_by_address(const Tags& tags) const {
  for (const auto& [key, value] : tags) {
    if (!among(key, {"addr:country", "is_in:country_code", "is_in:country", "is_in:iso_3166_2",
                     "ISO3166-1", "ISO3166-1:alpha2", "ISO3166-2"})) {
      continue;
    }
    if (auto territory = laws_.territory(value)) return territory;
    if (auto country = country_named(value)) return country;
  }
  return std::nullopt;
}

void CountryFinder::add_tags(const Tags& tags) {
  if (tags.begin() == tags.end()) return;
  std::optional<Territory> named = named_by_limit(tags);
  if (!named) named = named_by_address(tags);
  if (named) ++votes_[*named];
  for (const std::string_view key : {"addr:state", "is_in:state_code"}) {
    if (tags[key].size() == 2) ++state_votes_[upper_case(tags[key])];
  }
}

void CountryFinder::add_outline(const Tags& tags, std::span<const OsmFile::Member> members) {
  const bool is_administrative = tags["boundary"] == "administrative" ||
                                 (tags["boundary"].empty() && !tags["admin_level"].empty());
  if (!is_administrative) return;
  for (const std::string_view key : {"ISO3166-2", "ISO3166-1", "ISO3166-1:alpha2"}) {
    // Hong Kong has the code of a region too, and yet its own law.
    if (key == "ISO3166-2" && !tags["ISO3166-1"].empty()) continue;
    const std::optional<Territory> territory = laws_.territory(tags[key]);
    if (!territory) continue;
    bordering_.insert(*territory);
    const bool is_whole = key != "ISO3166-2" || territory->code == upper_case(tags[key]);
    return boundaries_.add(*territory, is_whole, members);
  }
}

std::optional<Territory> CountryFinder::region_by_votes(const Territory& country) const {
  Votes regions;
  for (const std::string_view code : laws_.regions_of(country)) {
    const Territory region{std::string(code)};
    const auto named = votes_.find(region);
    const auto as_state = state_votes_.find(region.code.substr(3));
    const std::int64_t count = (named != votes_.end() ? named->second : 0) +
                               (as_state != state_votes_.end() ? as_state->second : 0);
    if (count > 0 && !boundaries_.encloses(region)) regions[region] = count;
  }
  return winner_of(regions);
}

void CountryFinder::end_objects() {
  boundaries_.end_nodes();
  const bool has_tags = !votes_.empty();
  for (const Territory& territory : bordering_) ++votes_[territory];
  Votes countries;
  for (const auto& [territory, count] : votes_) {
    if (!boundaries_.encloses(territory.country())) countries[territory.country()] += count;
  }
  std::optional<Territory> by_clock = country_of_zone(hints_.time_zone);
  if (by_clock && boundaries_.encloses(*by_clock)) by_clock.reset();

  if (hints_.given) {
    of_the_rest_ = {hints_.given, "option"};
  } else if (const auto winner = winner_of(countries, by_clock)) {
    of_the_rest_ = {winner, has_tags ? "map_tags" : "cut_boundary"};
  } else if (by_clock) {
    of_the_rest_ = {by_clock, "time_zone"};
  }
  if (!of_the_rest_.territory) return;
  if (auto region = region_by_votes(*of_the_rest_.territory)) of_the_rest_.territory = region;
}

const SpeedLaw& CountryFinder::law_of(const Tags& tags, graph::Coordinate place) {
  const std::optional<Territory> bounded = boundaries_.at(place);
  const Finding around = bounded ? Finding{bounded, "boundary"} : of_the_rest_;
  Finding found = around;
  if (const auto named = named_by_limit(tags)) {
    found = {named, "own_tags"};
  } else if (hints_.given) {
    found = {hints_.given, "option"};
  } else if (const auto addressed = named_by_address(tags)) {
    found = {addressed, "own_tags"};
  }
  // What names only the country leaves its region to the place.
  if (around.territory && found.territory == around.territory->country())
    found.territory = around.territory;
  ++ways_[found];
  return laws_.of(found.territory);
}

std::string CountryFinder::note_on(const std::optional<Territory>& territory) const {
  if (!territory) return "no country was found, so no legal speed limits apply; give --country";
  const SpeedLaw& law = laws_.of(territory);
  if (law.defaults != SpeedLaw::Limits() || !law.vehicle_rules.empty()) return "";
  const auto regions = laws_.regions_of(*territory);
  if (regions.empty()) return "the table has no legal speed limits there; see --speed-limits";
  return fmt::format("its legal speed limits go by region; give --country as one of {} to {}",
                     regions.front(), regions.back());
}

std::vector<graph::CountryFinding> CountryFinder::findings() const {
  std::vector<graph::CountryFinding> all;
  all.reserve(ways_.size());
  for (const auto& [found, ways] : ways_) {
    all.push_back({found.territory.value_or(Territory()).code, std::string(found.source), ways,
                   note_on(found.territory)});
  }
  std::ranges::stable_sort(all, std::greater(), &graph::CountryFinding::ways);
  return all;
}

}  // namespace edsger::preprocess
