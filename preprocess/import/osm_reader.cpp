#include "preprocess/import/osm_reader.hpp"

#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "preprocess/import/ferries.hpp"
#include "preprocess/import/place_finder.hpp"
#include "preprocess/import/side_roads.hpp"
#include "preprocess/import/tags/signs.hpp"

// Two passes: the roads first, and then only the nodes that they use. So memory follows the size
// of the road network and its addresses, and not that of the file or of its ids. Ferry routes and
// boundaries name their ways only after those have gone by, so they take one more.

namespace edsger::preprocess {
namespace {

using graph::Coordinate;
using graph::OsmNodeId;
using graph::OsmWayId;

/// The members of a restriction or a manoeuvre.
template <class Key>
std::vector<Key> members_as(std::span<const OsmFile::Member> members, std::string_view role) {
  std::vector<Key> ids;
  for (const OsmFile::Member& member : members) {
    if (member.role == role && member.is_way == std::same_as<Key, OsmWayId>)
      ids.push_back(Key{member.id});
  }
  return ids;
}

class Reader {
 public:
  Reader(OsmFile& file, TagRules& rules, CountryFinder countries)
      : file_(file), rules_(rules), countries_(std::move(countries)) {}

  Extract read() {
    file_.read("Reading roads", {.way = std::bind_front(&Reader::add_any_way, this),
                                 .relation = std::bind_front(&Reader::add_relation, this)});
    places_.end_ways();
    add_ways_of_relations();
    drop_repeated_ways();
    index_nodes();
    side_roads_.find_mouths(extract_.node_ids);
    for (const auto& [node, location] : std::exchange(located_on_ways_, {}))
      add_node(node, location, {});
    file_.read("Reading their nodes", {.node = std::bind_front(&Reader::add_node, this)});
    number_ramps();
    set_speeds();
    ferries_.share_durations(extract_);
    extract_.details.side_roads = side_roads_.side_roads();
    extract_.gazetteer = places_.finish();
    return std::move(extract_);
  }

 private:
  using Nodes = std::span<const OsmNodeId>;
  using Locations = std::span<const std::optional<Coordinate>>;

  std::uint32_t add_text(const std::string& text) {
    const auto [known, added] = text_offsets_.try_emplace(text, extract_.text.size());
    if (added) {
      extract_.text.insert(extract_.text.end(), text.begin(), text.end());
      extract_.text.push_back('\0');
    }
    return known->second;
  }

  void add_any_way(OsmWayId id, const Tags& tags, Nodes nodes, Locations locations) {
    places_.add_way(tags, nodes, locations);
    countries_.add_tags(tags);
    countries_.boundaries().note_way(id);
    countries_.add_outline(tags,
                           std::array{OsmFile::Member{true, static_cast<std::int64_t>(id), ""}});
    add_way(id, tags, nodes, locations);
  }

  void add_way(OsmWayId id, const Tags& tags, Nodes nodes, Locations locations) {
    if (is_ferry(tags) || ferries_.lacks(id)) {
      ferries_.add_way(id, tags, nodes);
    } else if (tags["highway"].empty()) {
      return;
    } else if (!add_road(id, tags, nodes)) {
      std::optional<graph::SideRoad> road = rules_.side_road(tags);
      if (!road) return;
      road->signs = add_text(read_signs(tags));
      side_roads_.add_way(*road, nodes);
    }
    for (std::size_t i = 0; i < locations.size(); ++i) {
      if (locations[i]) located_on_ways_.emplace_back(nodes[i], *locations[i]);
    }
  }

  bool add_road(OsmWayId id, const Tags& tags, Nodes nodes) {
    const std::optional<WayUse> use = rules_.way(tags);
    if (!use) return false;
    const std::string signs = read_signs(tags);
    std::string more;
    if (has_turn_lanes(tags) || !tags["name:pronunciation"].empty()) {
      more = '\0' + std::string(tags["name:pronunciation"]) + '\0' +
             rules_.turn_lanes(tags, Along::forward) + '\0' +
             rules_.turn_lanes(tags, Along::backward);
    }
    if (tags["highway"].ends_with("_link") && signs.ends_with('\0'))
      unnumbered_ramps_.try_emplace(id, signs, more);
    const std::uint32_t flags = use->flags | (more.empty() ? 0 : graph::Way::more_signs);
    extract_.ways.push_back({{id, add_text(signs + more), flags},
                             *use,
                             way_node_ids_.size(),
                             nodes.size(),
                             speed_tags_.add(tags)});
    way_node_ids_.insert(way_node_ids_.end(), nodes.begin(), nodes.end());
    return true;
  }

  void add_ways_of_relations() {
    Boundaries& boundaries = countries_.boundaries();
    if (ferries_.lacks_any() || boundaries.want_ways()) {
      file_.read("Reading ferries and boundaries",
                 {.way = [&](OsmWayId id, const Tags& tags, Nodes nodes, Locations locations) {
                   boundaries.add_way(id, nodes, locations);
                   if (ferries_.lacks(id) && tags["highway"].empty())
                     add_way(id, tags, nodes, locations);
                 }});
    }
    boundaries.end_ways();
    ferries_.offer_ways(std::bind_front(&Reader::add_road, this));
  }

  void add_relation(const Tags& tags, std::span<const OsmFile::Member> members) {
    if (is_ferry(tags)) return ferries_.add_route(tags, members);
    countries_.add_outline(tags, members);
    std::vector<OsmRestriction> restrictions = rules_.restrictions(tags);
    std::optional<graph::ManoeuvreRule> manoeuvre = rules_.manoeuvre(tags);
    if (restrictions.empty() && !manoeuvre) return;
    const auto from = members_as<OsmWayId>(members, "from");
    const auto via_ways = members_as<OsmWayId>(members, "via");
    const auto via_nodes = members_as<OsmNodeId>(members, "via");
    const auto to = members_as<OsmWayId>(members, "to");
    for (OsmRestriction& restriction : restrictions) {
      restriction.from = from;
      restriction.via_ways = via_ways;
      if (!via_nodes.empty()) restriction.via_node = via_nodes.back();
      restriction.to = to;
      extract_.restrictions.push_back(std::move(restriction));
    }
    if (!manoeuvre) return;
    if (from.size() != 1 || via_nodes.size() != 1 || to.size() != 1 ||
        via_ways.size() > UINT8_MAX) {
      return rules_.drop("manoeuvres", "it needs one from way, one via node and one to way");
    }
    auto& ways = extract_.details.manoeuvre_ways;
    manoeuvre->node = via_nodes.front();
    manoeuvre->first_way = static_cast<std::uint32_t>(ways.size());
    manoeuvre->way_count = static_cast<std::uint16_t>(via_ways.size() + 2);
    for (const auto* part : {&from, &via_ways, &to})
      ways.insert(ways.end(), part->begin(), part->end());
    extract_.details.manoeuvre_rules.push_back(*manoeuvre);
  }

  void add_node(OsmNodeId id, Coordinate location, const Tags& tags) {
    side_roads_.locate(id, location);
    places_.add_node(id, location, tags);
    countries_.add_tags(tags);
    countries_.boundaries().add_node(id, location);
    const OsmNodeIndex index = find_node(id);
    if (!index.valid()) return;
    extract_.nodes[index] = {location, true};
    if (tags.begin() == tags.end()) return;
    extract_.nodes[index].use = rules_.node(tags);
    if (tags["highway"] == "motorway_junction") exit_numbers_[index] = tags["ref"];
  }

  /// An exit's number is mostly on the node where its ramp begins.
  void number_ramps() {
    for (OsmWay& way : extract_.ways) {
      const auto ramp = unnumbered_ramps_.find(way.record.osm_id);
      if (ramp == unnumbered_ramps_.end() || way.node_count == 0) continue;
      const auto number = exit_numbers_.find(extract_.nodes_of(way).front());
      const auto& [before, after] = ramp->second;
      if (number != exit_numbers_.end())
        way.record.signs = add_text(before + number->second + after);
    }
  }

  /// A way that crosses a border has the law of its middle.
  void set_speeds() {
    countries_.end_objects();
    std::vector<Coordinate> line;
    for (OsmWay& way : extract_.ways) {
      line.clear();
      for (const OsmNodeIndex node : extract_.nodes_of(way)) {
        if (extract_.nodes[node].present) line.push_back(extract_.nodes[node].location);
      }
      if (line.size() < 2) continue;  // it will be dropped
      const Coordinate middle =
          interpolate(line[(line.size() - 1) / 2], line[line.size() / 2], 0.5);
      const Tags tags = speed_tags_[way.speed_tags];
      rules_.set_speeds(tags, countries_.law_of(tags, middle), way.use);
    }
    extract_.countries = countries_.findings();
  }

  OsmNodeIndex find_node(OsmNodeId id) const {
    const auto found = std::ranges::lower_bound(extract_.node_ids, id);
    if (found == extract_.node_ids.end() || *found != id) return {};
    return OsmNodeIndex(static_cast<std::size_t>(found - extract_.node_ids.begin()));
  }

  /// Files that were joined hold the ways along their common border twice.
  void drop_repeated_ways() {
    const auto id = [](const OsmWay& way) { return way.record.osm_id; };
    std::ranges::stable_sort(extract_.ways, {}, id);
    auto& ways = extract_.ways;
    const auto end = std::unique(ways.begin(), ways.end(),
                                 [&](const OsmWay& a, const OsmWay& b) { return id(a) == id(b); });
    for (auto repeat = end; repeat != ways.end(); ++repeat)
      rules_.drop("ways", "repeated in the file");
    ways.erase(end, ways.end());
  }

  void index_nodes() {
    auto& ids = extract_.node_ids;
    ids.assign(way_node_ids_.begin(), way_node_ids_.end());
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    ids.shrink_to_fit();
    extract_.way_nodes.reserve(way_node_ids_.size());
    for (const OsmNodeId id : way_node_ids_) extract_.way_nodes.push_back(find_node(id));
    way_node_ids_ = std::vector<OsmNodeId>();
    extract_.nodes.resize(ids.size());
  }

  OsmFile& file_;
  TagRules& rules_;
  CountryFinder countries_;
  SpeedTagSets speed_tags_;
  Extract extract_;
  Ferries ferries_;
  SideRoadFinder side_roads_;
  PlaceFinder places_;
  std::vector<OsmNodeId> way_node_ids_;
  std::vector<std::pair<OsmNodeId, Coordinate>> located_on_ways_;
  std::unordered_map<std::string, std::uint32_t> text_offsets_;
  /// With their signs before the number of the exit, and after it.
  std::unordered_map<OsmWayId, std::pair<std::string, std::string>> unnumbered_ramps_;
  std::unordered_map<OsmNodeIndex, std::string> exit_numbers_;
};

}  // namespace

Extract read_extract(const std::filesystem::path& path, TagRules& rules,
                     const CountryFinder& countries, const Progress& progress) {
  try {
    OsmFile file(path, progress);
    Extract extract = Reader(file, rules, countries).read();
    if (!file.has_outdated_objects()) return extract;
    extract = {};
    rules.forget_dropped();
    return Reader(file, rules, countries).read();
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace edsger::preprocess
