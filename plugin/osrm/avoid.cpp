#include "plugin/osrm/avoid.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "edsger/graph/segments.hpp"
#include "plugin/osrm/parameters.hpp"
#include "src/base/scanning.hpp"

namespace edsger::plugin {
namespace {

using namespace graph;

constexpr std::size_t most_points = 1000;
constexpr std::size_t most_polygons = 50;
constexpr std::size_t most_ways = 2000;

void check_limit(std::size_t count, std::size_t most, std::string_view what) {
  if (count > most)
    throw ApiError(codes::too_big, fmt::format("'avoid' takes at most {} {}", most, what));
}

[[noreturn]] void fail_on(std::string_view text) {
  throw ApiError(
      codes::invalid_query,
      fmt::format("'avoid' does not take '{}'; expected way(ID,...), polygon(LON,LAT;...) "
                  "or polyline(...)",
                  text.substr(0, 60)));
}

struct AvoidList {
  std::vector<OsmWayId> ways;
  std::vector<std::vector<Coordinate>> polygons;
  std::size_t points = 0;

  /// Takes one item with its brackets.
  void add(std::string_view item) {
    const std::string_view kind = item.substr(0, item.find('('));
    if (kind == item) fail_on(item);
    const std::string_view inside = item.substr(kind.size() + 1, item.size() - kind.size() - 2);
    if (kind == "way") {
      for (const std::string_view text : split(inside, ',')) {
        const std::optional<std::int64_t> id = parse_integer(text);
        if (!id) fail_on(item);
        ways.push_back(OsmWayId{*id});
      }
      return check_limit(ways.size(), most_ways, "ways");
    }
    if (kind != "polygon" && kind != "polyline" && kind != "polyline6") fail_on(item);
    points += polygons.emplace_back(parse_coordinates(kind == "polygon" ? inside : item)).size();
    check_limit(points, most_points, "points in all");
    check_limit(polygons.size(), most_polygons, "polygons");
    if (polygons.back().size() < 3)
      throw ApiError(codes::invalid_value, "A polygon of 'avoid' needs three points");
  }
};

}  // namespace

routing::AvoidedRoads read_avoided(const Dataset& dataset, std::string_view text) {
  AvoidList places;
  while (!text.empty()) {
    const std::size_t close = text.find(')');
    if (close == std::string_view::npos) fail_on(text);
    places.add(text.substr(0, close + 1));
    text.remove_prefix(close + 1);
    if (text.starts_with(',') || text.starts_with(';')) text.remove_prefix(1);
  }

  const RoadGraph& roads = dataset.roads();
  routing::AvoidedRoads avoided;
  const auto close = [&](const Stretch& stretch) {
    Stretch& all = avoided.try_emplace(stretch.heading.link(), stretch).first->second;
    all.from = std::min(all.from, stretch.from);
    all.to = std::max(all.to, stretch.to);
  };
  for (const OsmWayId id : places.ways) {
    const WayId way = roads.find_way(id);
    if (!way.valid()) {
      throw ApiError(codes::invalid_value,
                     fmt::format("'avoid' names way {}, which is not a road of this dataset",
                                 static_cast<std::int64_t>(id)));
    }
    for (const LinkId link : roads.way_links[way])
      close({Heading(link, false), 0_m, roads.length(link)});
  }
  for (const auto& polygon : places.polygons)
    std::ranges::for_each(roads_inside(dataset, polygon), close);
  return avoided;
}

}  // namespace edsger::plugin
