#include "preprocess/import/law/boundaries.hpp"

#include <set>

namespace edsger::preprocess {

using graph::Coordinate;
using graph::OsmNodeId;
using graph::OsmWayId;

void Boundaries::add(const Territory& territory, bool is_whole,
                     std::span<const OsmFile::Member> members) {
  std::set<OsmWayId> ways;
  for (const auto& [is_way, id, role] : members) {
    if (is_way && (role.empty() || role == "outer" || role == "inner")) ways.insert(OsmWayId{id});
  }
  if (ways.empty()) return;
  for (const OsmWayId way : ways) ways_.try_emplace(way);
  outlines_.push_back({territory, is_whole, {ways.begin(), ways.end()}});
}

bool Boundaries::want_ways() const {
  return std::ranges::any_of(outlines_, [&](const Outline& outline) {
    return std::ranges::all_of(outline.ways, [&](OsmWayId way) { return noted_[slot_of(way)]; });
  });
}

void Boundaries::add_way(OsmWayId id, std::span<const OsmNodeId> nodes,
                         std::span<const std::optional<Coordinate>> locations) {
  const auto way = ways_.find(id);
  if (way == ways_.end()) return;
  way->second.assign(nodes.begin(), nodes.end());
  for (std::size_t i = 0; i < locations.size(); ++i) {
    if (locations[i]) located_on_ways_.emplace_back(nodes[i], locations[i]);
  }
}

bool Boundaries::is_closed(const Outline& outline) const {
  std::set<OsmNodeId> loose_ends;
  for (const OsmWayId way : outline.ways) {
    const std::vector<OsmNodeId>& nodes = ways_.at(way);
    if (nodes.empty()) return false;
    for (const OsmNodeId end : {nodes.front(), nodes.back()}) {
      if (loose_ends.erase(end) == 0) loose_ends.insert(end);
    }
  }
  return loose_ends.empty();
}

void Boundaries::end_ways() {
  std::erase_if(outlines_, [&](const Outline& outline) { return !is_closed(outline); });
  std::set<OsmWayId> used;
  for (const Outline& outline : outlines_) used.insert(outline.ways.begin(), outline.ways.end());
  for (const OsmWayId way : used) {
    for (const OsmNodeId node : ways_.at(way)) nodes_.emplace_back(node, std::nullopt);
  }
  std::ranges::sort(nodes_, {}, &Node::first);
  for (const auto& [node, location] : std::exchange(located_on_ways_, {}))
    add_node(node, *location);
}

std::optional<Coordinate>* Boundaries::location_of(OsmNodeId id) {
  const auto found = std::ranges::lower_bound(nodes_, id, {}, &Node::first);
  return found != nodes_.end() && found->first == id ? &found->second : nullptr;
}

void Boundaries::add_node(OsmNodeId id, Coordinate location) {
  if (auto* wanted = location_of(id)) *wanted = location;
}

std::optional<Area> Boundaries::area_of(const Outline& outline) {
  std::vector<Area::Side> sides;
  for (const OsmWayId way : outline.ways) {
    std::optional<Coordinate> previous;
    for (const OsmNodeId node : ways_.at(way)) {
      const std::optional<Coordinate> place = *location_of(node);
      if (!place) return std::nullopt;
      if (previous) sides.push_back({*previous, *place});
      previous = place;
    }
  }
  return Area(std::move(sides));
}

void Boundaries::end_nodes() {
  for (Outline& outline : outlines_) outline.area = area_of(outline);
  std::erase_if(outlines_, [](const Outline& outline) { return !outline.area; });
  std::ranges::stable_sort(outlines_, {}, [](const Outline& outline) {
    return std::pair(!outline.territory.is_region(), outline.area->extent());
  });
  ways_.clear();
  nodes_ = std::vector<Node>();
}

std::optional<Territory> Boundaries::at(Coordinate place) const {
  for (const Outline& outline : outlines_) {
    if (outline.area->contains(place)) return outline.territory;
  }
  return std::nullopt;
}

bool Boundaries::encloses(const Territory& territory) const {
  return std::ranges::any_of(outlines_, [&](const Outline& outline) {
    return outline.is_whole && outline.territory == territory;
  });
}

}  // namespace edsger::preprocess
