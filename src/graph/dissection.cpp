#include "src/graph/dissection.hpp"

#include <future>

#include <boost/pending/disjoint_sets.hpp>

#include "edsger/base/parallel.hpp"
#include "src/graph/flow_cut.hpp"
#include "src/graph/tiers.hpp"
#include "src/graph/turns_by_rank.hpp"

// The order is found on junctions and the roads between them, a far smaller graph than that of
// edges and turns: the links that cut the one in two hold the edges that separate the other.

namespace edsger::graph {
namespace {

using Vertex = Region::Vertex;
/// Headings in rising order of rank. Each link has both, whether or not they may be driven.
using Order = std::vector<Heading>;

/// With the edges of each direction together, many arcs between them can never be driven.
void append_cut(Order& order, std::span<const Heading> cut) {
  order.insert(order.end(), cut.begin(), cut.end());
  for (const Heading heading : cut) order.push_back(heading.reversed());
}

/// Ranks dead ends, and all but one link of each road, which costs next to no arcs.
class Simplifier {
 public:
  Simplifier(const RoadGraph& roads, Order& order)
      : roads_(roads), order_(order), taken_(roads.links.size()), vertices_(roads.leaving.size()) {
    for (const NodeId node : roads.leaving.ids()) degrees_.add(roads.leaving[node].size());
  }

  /// Returns what is left.
  Region run() {
    for (const NodeId node : degrees_.ids()) peel(node);
    for (const bool rings : {false, true}) {  // a ring may have no junction to start from
      for (const NodeId node : degrees_.ids()) {
        if (degrees_[node] <= 2 && !rings) continue;
        while (const auto heading = take_link(node)) add_road(node, *heading);
      }
    }
    return std::move(region_);
  }

 private:
  std::optional<Heading> take_link(NodeId node) {
    for (const Heading heading : roads_.leaving[node]) {
      if (taken_[heading.link()]) continue;
      taken_[heading.link()] = true;
      return heading;
    }
    return std::nullopt;
  }

  void peel(NodeId node) {
    while (degrees_[node] == 1) {
      const Heading heading = *take_link(node);
      append_cut(order_, {&heading, 1});
      --degrees_[node];
      node = roads_.head(heading);
      --degrees_[node];
    }
  }

  int capacity(Heading heading) const {
    return roads_.edge_of(heading).valid() && roads_.edge_of(heading.reversed()).valid() ? 2 : 1;
  }

  void add_road(NodeId start, Heading narrowest) {
    NodeId end = roads_.head(narrowest);
    while (end != start && degrees_[end] == 2) {
      Heading other = *take_link(end);
      end = roads_.head(other);
      if (capacity(other) < capacity(narrowest)) std::swap(other, narrowest);
      append_cut(order_, {&other, 1});
    }
    if (end == start) return append_cut(order_, {&narrowest, 1});
    region_.roads.push_back({vertex_of(start), vertex_of(end), narrowest, capacity(narrowest)});
  }

  Vertex vertex_of(NodeId node) {
    if (!vertices_[node].valid()) {
      const Heading any = roads_.leaving[node].front();
      const auto shape = roads_.shape(any.link());
      vertices_[node] =
          region_.places.add(plane_.project(any.backward() ? shape.back() : shape.front()));
    }
    return vertices_[node];
  }

  const RoadGraph& roads_;
  Order& order_;
  Plane plane_{roads_.shape(LinkId(0)).front()};
  IdVector<NodeId, std::size_t> degrees_;
  IdVector<LinkId, bool> taken_;
  IdVector<NodeId, Vertex> vertices_;
  Region region_;
};

/// Vertices with no road are left out.
std::vector<Region> connected_parts(Region region) {
  boost::disjoint_sets_with_storage<> sets(region.places.size());
  for (const Region::Road& road : region.roads)
    sets.union_set<std::size_t>(road.from.index(), road.to.index());

  std::vector<Region> parts;
  IdVector<Vertex, std::size_t> part_of_root(region.places.size(), SIZE_MAX);
  IdVector<Vertex, Vertex> renumbered(region.places.size());
  for (Region::Road road : region.roads) {
    std::size_t& index = part_of_root[Vertex(sets.find_set<std::size_t>(road.from.index()))];
    if (index == SIZE_MAX) index = parts.size();
    Region& part = index == parts.size() ? parts.emplace_back() : parts[index];
    for (Vertex* end : {&road.from, &road.to}) {
      if (!renumbered[*end].valid()) renumbered[*end] = part.places.add(region.places[*end]);
      *end = renumbered[*end];
    }
    part.roads.push_back(road);
  }
  return parts;
}

Order dissect(Region region, std::size_t least_for_a_thread);

/// The cut comes after all that it separates.
Order dissect_connected(Region region, std::size_t least_for_a_thread) {
  const auto sides = flow_cut(region);
  std::vector<Heading> cut;
  std::erase_if(region.roads, [&](const Region::Road& road) {
    if (sides[road.from] == sides[road.to]) return false;
    cut.push_back(sides[road.from] ? road.heading : road.heading.reversed());
    return true;
  });
  Order order = dissect(std::move(region), least_for_a_thread);
  append_cut(order, cut);
  return order;
}

Order dissect(Region region, std::size_t least_for_a_thread) {
  std::vector<std::future<Order>> parts;
  for (Region& part : connected_parts(std::move(region))) {
    const auto when =
        part.places.size() < least_for_a_thread ? std::launch::deferred : std::launch::async;
    parts.push_back(std::async(when, dissect_connected, std::move(part), least_for_a_thread));
  }
  Order order;
  for (auto& part : parts) std::ranges::copy(part.get(), std::back_inserter(order));
  return order;
}

/// Moves the edges of each tier, and all above them, to the top. Every vertex stays below its
/// parent, so the hierarchy has the same arcs.
void group_by_tier(const RoadGraph& roads, IdVector<EdgeId, Rank>& ranks) {
  const IdVector<Rank, Rank> parents = elimination_tree(roads, ranks);
  IdVector<Rank, Tier> tiers(ranks.size());
  for (EdgeId edge(0); const Tier tier : edge_tiers(roads)) {
    tiers[ranks[std::exchange(edge, edge.next())]] = tier;
  }
  for (const Rank rank : parents.ids()) {
    if (parents[rank].valid()) tiers[parents[rank]] = std::min(tiers[parents[rank]], tiers[rank]);
  }
  IdVector<Rank, Rank> moved(ranks.size());
  std::size_t next = 0;
  for (const Tier tier : {Tier::local, Tier::main_road, Tier::motorway}) {
    for (const Rank rank : tiers.ids()) {
      if (tiers[rank] == tier) moved[rank] = Rank(next++);
    }
  }
  for (Rank& rank : ranks) rank = moved[rank];
}

}  // namespace

/// Liu's algorithm, on the turns without their direction.
IdVector<Rank, Rank> elimination_tree(const RoadGraph& roads, const IdVector<EdgeId, Rank>& rank) {
  const auto below = Lists<Rank, Rank>::group(rank.size(), [&](auto add) {
    for_each_turn(roads, rank,
                  [&](bool, Rank lower, Rank higher, EdgeId, const Turn&) { add(higher, lower); });
  });
  IdVector<Rank, Rank> parent(rank.size());
  IdVector<Rank, Rank> shortcut(rank.size());  // towards the root so far
  for (const Rank vertex : below.ids()) {
    for (Rank lower : below[vertex]) {
      while (lower.valid() && lower != vertex) {
        if (!shortcut[lower].valid()) parent[lower] = vertex;
        lower = std::exchange(shortcut[lower], vertex);
      }
    }
  }
  return parent;
}

IdVector<EdgeId, Rank> dissection_order(const RoadGraph& roads) {
  Order order;
  Region junctions = Simplifier(roads, order).run();
  // A few threads for each core even out the sizes of the parts.
  const std::size_t least_for_a_thread =
      std::max<std::size_t>(1000, junctions.places.size() / (4 * core_count()));
  std::ranges::copy(dissect(std::move(junctions), least_for_a_thread), std::back_inserter(order));

  IdVector<EdgeId, Rank> ranks(roads.edges.size());
  std::size_t next = 0;
  for (const Heading heading : order) {
    roads.for_each_edge(heading, [&](EdgeId edge) { ranks[edge] = Rank(next++); });
  }
  group_by_tier(roads, ranks);
  return ranks;
}

}  // namespace edsger::graph
