#include "plugin/streets/street_list.hpp"

#include <map>
#include <set>

#include "plugin/directions/road_words.hpp"
#include "plugin/streets/clusters.hpp"
#include "src/graph/slip_road.hpp"

namespace edsger::plugin::streets {
namespace {

using graph::Coordinate;
using graph::LinkId;
using graph::RoadClass;

double importance_of(RoadClass road_class) {
  return road_class < RoadClass::primary        ? 8
         : road_class < RoadClass::tertiary     ? 4
         : road_class < RoadClass::unclassified ? 2
                                                : 1;
}

}  // namespace

Coordinate middle_of(const graph::RoadGraph& roads, LinkId link) {
  std::vector<Coordinate> line{roads.shape(link).front()};
  roads.append_shape({{link, false}, 0_m, roads.length(link) / 2}, line);
  return line.back();
}

StreetList::StreetList(const graph::RoadGraph& roads, const graph::Gazetteer& gazetteer)
    : roads_(roads) {
  // By spelling, and by whether that is a road's number. Mannheim has a block B 3 and a road B 3.
  std::map<std::pair<std::string_view, bool>, std::vector<Piece>> by_spelling;
  for (const graph::WayId way : roads.ways.ids()) {
    const auto links = roads.way_links[way];
    if (links.empty() || roads.any_edge(links[0]).road_class == RoadClass::ferry) continue;
    const auto add = [&](std::string_view name, bool numbered) {
      std::vector<Piece>& pieces = by_spelling[{name, numbered}];
      for (const LinkId link : links) pieces.push_back({name, link, {}});
    };
    const bool major = roads.any_edge(links[0]).road_class < RoadClass::unclassified;
    const std::vector<std::string_view> refs = names_in(roads.ref(links[0]));
    for (const std::string_view ref : refs) add(ref, true);
    for (const std::string_view name : names_in(roads.name(links[0]))) {
      if (std::ranges::count(refs, name) == 0)
        add(name, (major || !refs.empty()) && Phrase(name).is_road_number());
    }
  }
  for (const graph::HouseGroupId group : gazetteer.house_groups.ids()) {
    for (const auto name : names_in(gazetteer.text(gazetteer.house_groups[group].street)))
      by_spelling[{name,
                   by_spelling.contains({name, true}) && !by_spelling.contains({name, false})}]
          .push_back({name, {}, group});
  }
  std::map<std::pair<std::string, bool>, std::vector<Piece>> by_key;
  while (!by_spelling.empty()) {
    const auto each = by_spelling.extract(by_spelling.begin());
    std::vector<Piece>& pieces = by_key[{Phrase(each.key().first).key(), each.key().second}];
    pieces.insert(pieces.end(), each.mapped().begin(), each.mapped().end());
  }
  for (const auto& [key, pieces] : by_key) add_namesakes(pieces, key.second, gazetteer);
}

/// A street may have gaps of about 500 m. A numbered road or a named motorway is one across a town
/// where it lacks its tag, and a numbered motorway across a region where it is not yet built.
void StreetList::add_namesakes(std::span<const Piece> pieces, bool numbered,
                               const graph::Gazetteer& gazetteer) {
  std::vector<Ends> ends;
  std::size_t motorways = 0;
  for (const Piece& piece : pieces) {
    if (piece.link.valid()) {
      ends.emplace_back(roads_.shape(piece.link).front(), roads_.shape(piece.link).back());
      if (roads_.any_edge(piece.link).road_class < RoadClass::primary) ++motorways;
    } else {
      const Coordinate origin = gazetteer.house_groups[piece.houses].origin;
      ends.emplace_back(origin, origin);
    }
  }
  const Degrees cell(numbered && motorways > 0                   ? 0.5
                     : numbered || 2 * motorways > pieces.size() ? 0.05
                                                                 : 0.005);
  for (const auto& cluster : clusters_of(ends, cell)) {
    std::vector<Piece> members;
    for (const std::size_t i : cluster) members.push_back(pieces[i]);
    add_street(members, gazetteer);
  }
}

void StreetList::add_street(std::span<const Piece> pieces, const graph::Gazetteer& gazetteer) {
  Street street;
  std::map<std::string_view, Metres> spellings;
  for (const Piece& piece : pieces) {
    spellings[piece.name] += piece.link.valid() ? roads_.length(piece.link) : 0_m;
    piece.link.valid() ? street.links.push_back(piece.link)
                       : street.house_groups.push_back(piece.houses);
  }
  std::ranges::sort(street.links);
  street.links.erase(std::unique(street.links.begin(), street.links.end()), street.links.end());
  street.name =
      std::ranges::max_element(spellings, {}, [](const auto& each) { return each.second; })->first;

  std::vector<LinkId> main_links;
  for (const LinkId link : street.links) {
    const RoadClass road_class = roads_.any_edge(link).road_class;
    street.weight += roads_.length(link) * importance_of(road_class);
    if (!graph::is_slip_road(road_class)) main_links.push_back(link);
  }
  if (main_links.empty()) main_links = street.links;
  std::vector<Coordinate> points;
  for (const LinkId link : main_links)
    points.push_back(interpolate(roads_.shape(link).front(), roads_.shape(link).back(), 0.5));
  street.location = points.empty() ? gazetteer.house_groups[street.house_groups[0]].origin
                                   : middle_of(roads_, main_links[most_central(points)]);

  const StreetId id = streets_.add(std::move(street));
  for (const auto& each : spellings) names_.add(each.first, id);
}

std::vector<std::string_view> StreetList::roads_met(StreetId street) const {
  constexpr int most_steps = 4;
  const std::string own_key = Phrase(streets_[street].name).key();
  std::vector<LinkId> front = streets_[street].links;
  std::set<LinkId> seen(front.begin(), front.end());
  // A road that only carries on with the same name or number is no other road.
  std::set<std::string_view> labels{""};
  for (const LinkId link : front) labels.insert(directions::address_label(roads_, link));
  std::multimap<RoadClass, std::string_view> met;
  for (int step = 0; step < most_steps && met.empty(); ++step) {
    for (const LinkId link : std::exchange(front, {})) {
      for (const graph::NodeId node : {roads_.links[link].from, roads_.links[link].to}) {
        for (const graph::Heading away : roads_.leaving[node]) {
          if (!seen.insert(away.link()).second) continue;
          front.push_back(away.link());
          const std::string_view label = directions::address_label(roads_, away.link());
          if (labels.insert(label).second && Phrase(label).key() != own_key)
            met.emplace(roads_.any_edge(away.link()).road_class, label);
        }
      }
    }
  }
  std::vector<std::string_view> names;
  for (const auto& each : met) names.push_back(each.second);
  return names;
}

}  // namespace edsger::plugin::streets
