#include "plugin/streets/street_index.hpp"

#include <set>

#include "plugin/directions/road_words.hpp"
#include "plugin/streets/ranking.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin {
namespace streets {
namespace {

/// The roads that a result may be said to meet, from the best.
std::vector<std::string_view> roads_met_by(const Candidate& candidate, const Directory& directory) {
  if (candidate.street.valid()) return directory.streets.roads_met(candidate.street);
  if (directory.towns[candidate.place].kind != graph::PlaceKind::exit) return {};
  const graph::RoadGraph& roads = directory.dataset.roads();
  std::vector<std::string_view> names;
  directory.dataset.snap_index().for_each_link_near(
      candidate.location, 10_m, [&](const graph::Snap& snap) {
        for (const std::string_view ref : names_in(roads.ref(snap.link))) names.push_back(ref);
        if (const auto label = directions::address_label(roads, snap.link); !label.empty())
          names.push_back(label);
        return true;
      });
  return names;
}

TownId town_of(const Candidate& candidate, const Directory& directory) {
  constexpr Metres nearby = 1_km;
  if (candidate.place.valid()) return directory.towns.above(candidate.place);
  const Whereabouts where = directory.towns.around(candidate.location);
  TownId town = where.town();
  for (const graph::LinkId link : directory.streets[candidate.street].links) {
    if (town.valid()) break;
    const graph::Coordinate point = directory.dataset.roads().shape(link).front();
    if (distance(point, candidate.location) < nearby) town = directory.towns.around(point).town();
  }
  return town;
}

SearchResult describe(const Candidate& candidate, const Directory& directory) {
  const Reading& reading = *candidate.reading;
  SearchResult result{.name = std::string(candidate.name), .kind = "street"};
  result.location = candidate.location;
  result.town = directory.towns.name_of(town_of(candidate, directory));
  if (!candidate.house.empty()) {
    result.kind = "address";
    const std::string house(candidate.house);
    result.name = reading.number_first ? house + ' ' + result.name : result.name + ' ' + house;
  }
  if (candidate.place.valid()) {
    const graph::PlaceKind kind = directory.towns[candidate.place].kind;
    result.kind = kind == graph::PlaceKind::exit ? "exit" : "place";
    if (kind == graph::PlaceKind::postal_town) result.place = "town";
    if (kind < graph::PlaceKind::exit)
      result.place = graph::place_tags.at(static_cast<std::size_t>(kind));
  }
  if (reading.number && candidate.house.empty()) {
    const bool postcode =
        candidate.place.valid() && postcode_length(typed_words(reading.number->typed)) > 0;
    if (!postcode) result.ignored.push_back(reading.number->typed);
  }
  for (const Aside* aside : candidate.unused) result.ignored.push_back(as_typed(aside->words));
  std::ranges::sort(result.ignored, {}, [](std::string_view part) { return part.data(); });
  return result;
}

/// A namesake in the same town takes another road that it meets, or else the name of its district.
/// Those with the fewest roads choose first.
std::vector<SearchResult> describe_all(std::span<const Candidate> list,
                                       const Directory& directory) {
  std::vector<SearchResult> results;
  std::multimap<std::size_t, std::pair<std::size_t, std::vector<std::string_view>>> by_choice;
  for (const Candidate& candidate : list) {
    cancellation_point();
    std::vector<std::string_view> met = roads_met_by(candidate, directory);
    if (met.empty()) met.emplace_back();
    by_choice.insert({met.size(), {results.size(), met}});
    results.push_back(describe(candidate, directory));
  }
  std::set<std::tuple<std::string, std::string_view, std::string_view>> taken;
  for (const auto& each : by_choice) {
    const Candidate& candidate = list[each.second.first];
    SearchResult& result = results[each.second.first];
    const std::vector<std::string_view>& met = each.second.second;
    result.meets = met.front();
    const auto take = [&](std::string_view town) {
      return std::ranges::any_of(met, [&](std::string_view road) {
        if (!taken.emplace(Phrase(result.name).key(), town, road).second) return false;
        std::tie(result.town, result.meets) = std::pair(town, road);
        return true;
      });
    };
    if (take(result.town)) continue;
    const Whereabouts where = directory.towns.around(candidate.location);
    for (const TownId other : {where.district, where.settlement}) {
      if (other.valid() && other != candidate.place && take(directory.towns.name_of(other))) break;
    }
  }
  return results;
}

std::vector<Candidate> only_streets(std::span<const Candidate> ranked, const Directory& directory) {
  std::vector<Candidate> found;
  std::set<StreetId> seen;
  for (const Candidate& each : ranked) {
    if (!each.street.valid() || directory.streets[each.street].links.empty()) continue;
    if (!seen.insert(each.street).second) continue;
    Candidate& street = found.emplace_back(each);
    if (!std::exchange(street.house, {}).empty())
      street.location = directory.streets[each.street].location;
  }
  return found;
}

}  // namespace
}  // namespace streets

SearchAnswer StreetIndex::find(std::string_view text, std::optional<graph::Coordinate> near,
                               std::size_t most) const {
  using namespace streets;
  std::call_once(read_, [this] { directory_ = std::make_shared<const Directory>(dataset_); });
  const Directory& directory = *directory_;
  const std::vector<TypedWord> words = typed_words(text);
  const std::vector<Reading> readings = readings_of(words, directory.towns);
  std::vector<Candidate> found = candidates_for(readings, directory);
  rank(found, near, directory);
  SearchAnswer answer;
  answer.results = describe_all(shortlist(found, most, directory), directory);
  answer.streets =
      describe_all(shortlist(only_streets(found, directory), most, directory), directory);
  answer.sure = is_sure(found, directory);
  return answer;
}

}  // namespace edsger::plugin
