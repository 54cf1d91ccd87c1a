#include "src/graph/gazetteer.hpp"

namespace edsger::graph {
namespace {

template <class Visit, class Arrays>
void for_each_gazetteer_array(Visit&& visit, Arrays& arrays) {
  visit("places", arrays.places);
  visit("places.text", arrays.texts);
  visit("houses.groups", arrays.house_groups);
  visit("houses", arrays.houses);
}

/// A cell of a grid of about 400 m.
std::pair<std::int32_t, std::int32_t> neighbourhood_of(Coordinate point) {
  constexpr int cell_bits = 15;
  static_assert((1 << cell_bits) / House::step <= INT16_MAX);
  return {point.x >> cell_bits, point.y >> cell_bits};
}

/// Sorts the values, and keeps the first of those with the same key.
template <class Value>
void keep_one_for_each(std::vector<Value>& values, const auto& key) {
  std::ranges::stable_sort(values, {}, key);
  const auto same = [&](const Value& a, const Value& b) { return key(a) == key(b); };
  values.erase(std::unique(values.begin(), values.end(), same), values.end());
}

}  // namespace

Gazetteer::Gazetteer(const BlockFile& file) {
  if (!file.has("places")) return;
  for_each_gazetteer_array(
      [&]<class View>(std::string_view name, View& view) {
        PointAt{}(name, view, file.array<typename View::value_type>(name));
      },
      *this);
  const auto is_text = [&](PlaceText text) {
    return static_cast<std::size_t>(text) < texts.size() && texts.back() == '\0';
  };
  if (!std::ranges::all_of(places, is_text, &Place::names) ||
      !std::ranges::all_of(houses, is_text, &House::number) ||
      !std::ranges::all_of(house_groups, is_text, &HouseGroup::street) ||
      !std::ranges::is_sorted(house_groups, {}, &HouseGroup::first_house) ||
      (!house_groups.empty() && house_groups.back().first_house > houses.size())) {
    file.fail_as_damaged("its places and houses do not fit together");
  }
}

std::span<const House> Gazetteer::houses_of(HouseGroupId group) const {
  const std::size_t first = house_groups[group].first_house;
  const bool last = group.next().index() == house_groups.size();
  return houses.subspan(first,
                        (last ? houses.size() : house_groups[group.next()].first_house) - first);
}

PlaceText GazetteerBuilder::add_text(std::string_view text) {
  std::vector<char>& texts = arrays_.texts;
  const auto [known, added] =
      known_texts_.try_emplace(std::string(text), static_cast<PlaceText>(texts.size()));
  if (added) {
    texts.insert(texts.end(), text.begin(), text.end());
    texts.push_back('\0');
  }
  return known->second;
}

void GazetteerBuilder::thin_places() {
  keep_one_for_each(arrays_.places, [](const Place& place) {
    const auto [x, y] = place.location;
    return std::tuple(
        place.kind, place.names,
        place.kind == PlaceKind::postal_town ? neighbourhood_of(place.location) : std::pair(x, y));
  });
  arrays_.places.shrink_to_fit();
}

/// A building and the shops in it often carry the same number, which is kept once.
void GazetteerBuilder::group_houses() {
  keep_one_for_each(houses_, [](const LooseHouse& house) {
    return std::tuple(house.street, neighbourhood_of(house.location), house.number);
  });
  auto& groups = arrays_.house_groups;
  arrays_.houses.reserve(houses_.size());
  for (const auto& [street, number, location] : std::exchange(houses_, {})) {
    if (groups.empty() || groups.back().street != street ||
        neighbourhood_of(groups.back().origin) != neighbourhood_of(location)) {
      groups.push_back({location, street, static_cast<std::uint32_t>(arrays_.houses.size())});
    }
    const Coordinate origin = groups.back().origin;
    arrays_.houses.push_back({number,
                              static_cast<std::int16_t>((location.x - origin.x) / House::step),
                              static_cast<std::int16_t>((location.y - origin.y) / House::step)});
  }
}

std::vector<Block> GazetteerBuilder::finish() {
  known_texts_.clear();
  thin_places();
  group_houses();
  std::vector<Block> blocks;
  for_each_gazetteer_array(
      [&](std::string_view name, const auto& array) {
        blocks.push_back({name, std::as_bytes(std::span(array.data(), array.size()))});
      },
      arrays_);
  return blocks;
}

}  // namespace edsger::graph
