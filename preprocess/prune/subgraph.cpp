#include "preprocess/prune/subgraph.hpp"

namespace edsger::preprocess {
namespace {

using namespace graph;

/// New ids for the things of one kind that are kept. They stay in order, on which the order of
/// links along their curve, of ways by OSM id, of copies and of sections all rest.
template <class Key>
class Renumbering {
 public:
  Renumbering(std::size_t count, const auto& is_kept) : new_ids_(count) {
    for (const Key id : new_ids_.ids()) {
      if (!is_kept(id)) continue;
      new_ids_[id] = Key(old_ids.size());
      old_ids.push_back(id);
    }
  }

  /// Invalid if it is not kept.
  Key operator()(Key id) const { return id.valid() ? new_ids_[id] : id; }

  /// The kept things' lists, with `convert(value)` for each value for which that gives one.
  template <class Value>
  Lists<Key, Value> copy(const Lists<Key, Value, Mapped>& lists, const auto& convert) const {
    Lists<Key, Value> copied;
    copied.first.push_back(0);
    for (const Key id : old_ids) {
      for (const Value& value : lists[id]) {
        if (const std::optional<Value> kept = convert(value)) copied.values.push_back(*kept);
      }
      copied.end_list();
    }
    return copied;
  }

  std::vector<Key> old_ids;

 private:
  IdVector<Key, Key> new_ids_;
};

template <class Key>
std::optional<Key> if_valid(Key id) {
  return id.valid() ? std::optional(id) : std::nullopt;
}

class Extractor {
 public:
  Extractor(const RoadGraph& full, const LinkSet& kept)
      : full_(full),
        links_(kept.size(), [&](LinkId link) { return kept[link]; }),
        edges_(full.edges.size(),
               [&](EdgeId edge) { return kept[full.edges[edge].heading.link()]; }),
        nodes_(full.leaving.size(),
               [&](NodeId node) {
                 return std::ranges::any_of(full.leaving[node],
                                            [&](Heading away) { return kept[away.link()]; });
               }),
        ways_(full.ways.size(),
              [&](WayId way) {
                return std::ranges::any_of(full.way_links[way],
                                           [&](LinkId link) { return kept[link]; });
              }),
        sections_(full.sections.size(),
                  [&](SectionId id) { return edges_(full.sections[id].first_edge).valid(); }) {}

  Subgraph extract() {
    copy_edges();
    copy_links();
    copy_ways();
    copy_sections();
    return {std::move(roads_), edges_.old_ids, sections_.old_ids, links_.old_ids};
  }

 private:
  std::optional<Heading> renumbered(Heading heading) const {
    const LinkId link = links_(heading.link());
    return link.valid() ? std::optional(Heading(link, heading.backward())) : std::nullopt;
  }

  void copy_edges() {
    for (const EdgeId id : edges_.old_ids) {
      Edge edge = full_.edges[id];
      edge.heading = {links_(edge.heading.link()), edge.heading.backward()};
      edge.section = sections_(edge.section);
      roads_.edges.push_back(edge);
    }
    roads_.timetables.first.assign(full_.timetables.first.begin(), full_.timetables.first.end());
    roads_.timetables.values.assign(full_.timetables.values.begin(), full_.timetables.values.end());
    roads_.turns = edges_.copy(full_.turns, [&](Turn turn) {
      turn.to = edges_(turn.to);
      return turn.to.valid() ? std::optional(turn) : std::nullopt;
    });
  }

  void copy_links() {
    for (const LinkId id : links_.old_ids) {
      Link link = full_.links[id];
      link.from = nodes_(link.from);
      link.to = nodes_(link.to);
      link.way = ways_(link.way);
      link.first_point = static_cast<std::uint32_t>(roads_.points.size());
      for (EdgeId& edge : link.edges) edge = edges_(edge);
      roads_.links.push_back(link);
      std::ranges::copy(full_.shape(id), std::back_inserter(roads_.points));
      std::ranges::copy(full_.osm_nodes(id), std::back_inserter(roads_.point_osm_ids));
    }
    roads_.leaving = nodes_.copy(full_.leaving, [&](Heading away) { return renumbered(away); });
  }

  void copy_ways() {
    roads_.text.assign(full_.text.begin(), full_.text.end());
    for (const WayId id : ways_.old_ids) roads_.ways.push_back(full_.ways[id]);
    roads_.way_links =
        ways_.copy(full_.way_links, [&](LinkId link) { return if_valid(links_(link)); });
  }

  void copy_sections() {
    for (const SectionId id : sections_.old_ids) {
      Section section = full_.sections[id];
      section.first_edge = edges_(section.first_edge);
      roads_.sections.push_back(section);
    }
    roads_.next_sections =
        sections_.copy(full_.next_sections, [&](SectionId id) { return if_valid(sections_(id)); });
  }

  const RoadGraph& full_;
  Renumbering<LinkId> links_;
  Renumbering<EdgeId> edges_;
  Renumbering<NodeId> nodes_;
  Renumbering<WayId> ways_;
  Renumbering<SectionId> sections_;
  RoadArrays<Owned> roads_;
};

}  // namespace

Subgraph extract_subgraph(const RoadGraph& roads, const LinkSet& links) {
  return Extractor(roads, links).extract();
}

}  // namespace edsger::preprocess
