#include "preprocess/import/ferries.hpp"

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/quantities.hpp"

namespace edsger::preprocess {

using namespace graph;

void Ferries::add_way(OsmWayId id, const Tags& tags, std::span<const OsmNodeId> nodes) {
  ways_.try_emplace(id, Line{{tags.begin(), tags.end()}, {nodes.begin(), nodes.end()}});
}

void Ferries::add_route(const Tags& tags, std::span<const OsmFile::Member> members) {
  Route route{{tags.begin(), tags.end()}, parse_duration(lower_case(tags["duration"]))};
  std::erase_if(route.tags, [](const auto& tag) { return tag.first == "duration"; });
  for (const OsmFile::Member& member : members) {
    const OsmWayId way{member.id};
    const bool sailed = member.role.empty() || member.role == "forward" ||
                        member.role == "backward" || member.role == "route";
    if (!member.is_way || !sailed || std::ranges::count(route.ways, way) > 0) continue;
    route.ways.push_back(way);
    routes_of_[way].push_back(routes_.size());
  }
  routes_.push_back(std::move(route));
}

bool Ferries::lacks_any() const {
  return std::ranges::any_of(routes_of_, [&](const auto& way) { return lacks(way.first); });
}

void Ferries::offer_ways(const TakeWay& take) const {
  for (const auto& way : ways_) {
    const Line& line = way.second;
    const auto offer = [&](const OwnedTags& of_route) {
      Tags tags;
      for (const auto& [key, value] : line.tags) tags.add(key, value);
      for (const auto& [key, value] : of_route) {
        if (tags[key].empty()) tags.add(key, value);
      }
      return take(way.first, tags, line.nodes);
    };
    const auto routes = routes_of_.find(way.first);
    if (routes == routes_of_.end()) {
      offer({});
      continue;
    }
    for (const std::size_t route : routes->second) {
      if (offer(routes_[route].tags)) break;
    }
  }
}

void Ferries::share_durations(Extract& extract) const {
  for (const Route& route : routes_) {
    std::vector<std::pair<WayUse*, Metres>> parts;
    Metres total;
    for (const OsmWayId id : route.ways) {
      const auto way = std::ranges::lower_bound(extract.ways, id, {},
                                                [](auto& each) { return each.record.osm_id; });
      if (way == extract.ways.end() || way->record.osm_id != id ||
          way->use.road_class != RoadClass::ferry)
        continue;
      std::vector<Coordinate> line;
      for (const OsmNodeIndex node : extract.nodes_of(*way)) {
        if (extract.nodes[node].present) line.push_back(extract.nodes[node].location);
      }
      total += parts.emplace_back(&way->use, length_of(line)).second;
    }
    for (const auto& [use, length] : parts) {
      if (route.duration && use->duration == Seconds(0) && total > 0_m)
        use->duration = *route.duration * (length / total);
    }
  }
}

}  // namespace edsger::preprocess
