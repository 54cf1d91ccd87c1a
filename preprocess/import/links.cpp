#include "preprocess/import/links.hpp"

#include "src/graph/tiers.hpp"

namespace edsger::preprocess {
namespace {

using namespace graph;

/// A future link: consecutive nodes of a way.
struct Piece {
  WayId way;
  std::span<const OsmNodeIndex> nodes;
  std::uint64_t hilbert = 0;
};

IdVector<OsmNodeIndex, std::uint8_t> count_uses(const Extract& extract) {
  constexpr int many = 2;
  IdVector<OsmNodeIndex, std::uint8_t> uses(extract.nodes.size());
  for (const OsmWay& way : extract.ways) {
    OsmNodeIndex previous;
    for (const OsmNodeIndex node : extract.nodes_of(way)) {
      if (std::exchange(previous, node) != node && uses[node] < many) ++uses[node];
    }
  }
  return uses;
}

class LinkBuilder {
 public:
  LinkBuilder(const Extract& extract, Tally& dropped)
      : extract_(extract),
        dropped_(dropped),
        uses_(count_uses(extract)),
        node_ids_(extract.nodes.size()),
        draft_{.details = extract.details} {}

  Draft build() {
    for (const OsmWay& way : extract_.ways) add_way(way);

    // Neighbours on the map become neighbours in memory, for the search and the snapping index.
    std::vector<std::uint32_t> order(pieces_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::uint32_t i) { return pieces_[i].hilbert; });
    std::vector<LinkId> link_ids(pieces_.size());
    for (const std::uint32_t i : order) link_ids[i] = add_link(pieces_[i]);

    RoadArrays<Owned>& roads = draft_.roads;
    roads.way_links = Lists<WayId, LinkId>::group(roads.ways.size(), [&](auto add) {
      for (std::size_t i = 0; i < pieces_.size(); ++i) add(pieces_[i].way, link_ids[i]);
    });
    roads.leaving = Lists<NodeId, Heading>::group(draft_.node_uses.size(), [&](auto add) {
      for (const LinkId link : roads.links.ids()) {
        add(roads.links[link].from, Heading(link, false));
        add(roads.links[link].to, Heading(link, true));
      }
    });
    roads.text = extract_.text;
    group_edges_by_tier();
    index_notes(draft_.view(), draft_.details);
    return std::move(draft_);
  }

 private:
  void group_edges_by_tier() {
    RoadArrays<Owned>& roads = draft_.roads;
    const IdVector<EdgeId, Tier> tiers = edge_tiers(draft_.view());
    const IdVector<EdgeId, Edge> by_place = roads.edges;
    EdgeId next(0);
    for (const Tier tier : {Tier::motorway, Tier::main_road, Tier::local}) {
      for (const EdgeId id : by_place.ids()) {
        if (tiers[id] != tier) continue;
        const Heading heading = (roads.edges[next] = by_place[id]).heading;
        roads.links[heading.link()].edges[heading.backward() ? 1 : 0] = next;
        next = next.next();
      }
    }
  }

  Coordinate location(OsmNodeIndex node) const { return extract_.nodes[node].location; }

  bool ends_link(OsmNodeIndex node) const {
    return uses_[node] > 1 || extract_.nodes[node].use.ends_link();
  }

  void add_way(const OsmWay& way) {
    const WayId id(draft_.roads.ways.size());
    const auto nodes = extract_.nodes_of(way);
    const auto present = [&](std::size_t i) {
      return i < nodes.size() && extract_.nodes[nodes[i]].present;
    };
    const std::size_t earlier_pieces = pieces_.size();
    Metres length;
    for (std::size_t start = 0, i = 0; i < nodes.size(); ++i) {
      if (!present(i)) {
        ++dropped_["nodes"]["missing from the extract"];
        start = i + 1;
      } else if (i > start) {
        length += distance(location(nodes[i - 1]), location(nodes[i]));
        if (present(i + 1) && !ends_link(nodes[i])) continue;
        const auto piece = nodes.subspan(start, i - start + 1);
        if (std::ranges::count(piece, nodes[i]) < std::ssize(piece)) {
          pieces_.push_back({id, piece, hilbert_index(location(piece[piece.size() / 2]))});
        }
        start = i;
      }
    }
    if (pieces_.size() == earlier_pieces) {
      ++dropped_["ways"]["fewer than two nodes in the extract"];
      return;
    }
    draft_.roads.ways.add(way.record);
    WayUse& use = draft_.way_uses.emplace_back(way.use);
    for (WayUse::Direction& direction : use.directions) {
      if (use.duration == Seconds(0) || direction.speed == 0_kmh || length == 0_m) continue;
      direction.speed = length / use.duration;
      direction.speed_timetable = TimetableId::none;
    }
  }

  NodeId node_id(OsmNodeIndex node) {
    if (!node_ids_[node].valid()) node_ids_[node] = draft_.node_uses.add(extract_.nodes[node].use);
    return node_ids_[node];
  }

  LinkId add_link(const Piece& piece) {
    // Two nodes may share a position, and a crossing may be tagged as taking weeks.
    constexpr Metres shortest{0.01};
    constexpr Seconds slowest = std::chrono::hours(72);

    RoadArrays<Owned>& roads = draft_.roads;
    const LinkId id = roads.links.add({node_id(piece.nodes.front()), node_id(piece.nodes.back()),
                                       piece.way, static_cast<std::uint32_t>(roads.points.size())});
    Link& link = roads.links[id];
    OsmNodeIndex previous;
    for (const OsmNodeIndex node : piece.nodes) {
      if (std::exchange(previous, node) == node) continue;
      roads.points.push_back(location(node));
      roads.point_osm_ids.push_back(extract_.node_ids[node]);
    }
    const Metres length =
        std::max(length_of(std::span(roads.points).subspan(link.first_point)), shortest);
    const WayUse& use = draft_.way_uses[piece.way];
    for (std::size_t side = 0; side < 2; ++side) {
      const WayUse::Direction& direction = use.directions[side];
      if (direction.speed == 0_kmh) continue;
      const auto time =
          std::chrono::round<Milliseconds>(std::min(length / direction.speed, slowest));
      link.edges[side] = roads.edges.add({.heading = Heading(id, side == 1),
                                          .free_flow = std::max(time, Milliseconds(1)),
                                          .length_m = static_cast<float>(length.count()),
                                          .road_class = use.road_class,
                                          .flags = direction.flags,
                                          .timetable = direction.timetable});
    }
    draft_.details.link_marks.add(controls_of(piece, link));
    return id;
  }

  /// The control that each direction meets at the end of a link, as LinkMarks has them.
  std::uint8_t controls_of(const Piece& piece, const Link& link) const {
    const bool two_way = link.edges[0].valid() && link.edges[1].valid();
    std::array<Control, 2> met{};
    for (std::size_t i = 0; i < piece.nodes.size(); ++i) {
      const NodeUse& use = extract_.nodes[piece.nodes[i]].use;
      if (use.control == Control::none) continue;
      // A sign with no direction is for the traffic that is about to reach a junction.
      const Coordinate place = location(piece.nodes[i]);
      const std::array to_end{distance(place, location(piece.nodes.back())),
                              distance(place, location(piece.nodes.front()))};
      const std::array behind{i == 0, i + 1 == piece.nodes.size()};
      for (std::size_t side = 0; side < 2; ++side) {
        const bool for_others =
            two_way && use.faces[1 - side] && !behind[1 - side] && to_end[side] > to_end[1 - side];
        if (use.faces[side] && !behind[side] && !for_others)
          met[side] = std::max(met[side], use.control);
      }
    }
    return static_cast<std::uint8_t>(static_cast<unsigned>(met[0]) |
                                     static_cast<unsigned>(met[1]) << LinkMarks::control_bits);
  }

  const Extract& extract_;
  Tally& dropped_;
  IdVector<OsmNodeIndex, std::uint8_t> uses_;
  IdVector<OsmNodeIndex, NodeId> node_ids_;
  std::vector<Piece> pieces_;
  Draft draft_;
};

}  // namespace

Draft build_links(const Extract& extract, graph::Tally& dropped) {
  return LinkBuilder(extract, dropped).build();
}

}  // namespace edsger::preprocess
