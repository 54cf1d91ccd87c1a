#include "preprocess/prune/subgraph.hpp"

namespace edsger::preprocess {

graph::GazetteerBuilder gazetteer_of(const graph::Dataset& full, const Subgraph& subgraph,
                                     Metres reach) {
  const graph::Gazetteer all(full.file());
  graph::GazetteerBuilder kept;
  const auto copy = [&](graph::PlaceText text) { return kept.add_text(all.text(text)); };
  const auto is_near = [&](graph::Coordinate point) {
    const auto is_kept = [&](const graph::Snap& snap) {
      return std::ranges::binary_search(subgraph.links, snap.link);
    };
    return full.snap_index().nearest(point, reach, is_kept).has_value();
  };
  for (graph::Place place : all.places) {
    if (place.kind == graph::PlaceKind::postal_town && !is_near(place.location)) continue;
    place.names = copy(place.names);
    kept.add_place(place);
  }
  for (const graph::HouseGroupId id : all.house_groups.ids()) {
    const graph::HouseGroup& group = all.house_groups[id];
    if (!is_near(group.origin)) continue;
    const graph::PlaceText street = copy(group.street);
    for (const graph::House& house : all.houses_of(id))
      kept.add_house(street, copy(house.number), house.location(group));
  }
  return kept;
}

}  // namespace edsger::preprocess
