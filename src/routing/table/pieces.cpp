#include "src/routing/table/pieces.hpp"

namespace edsger::routing {

using namespace graph;

Pieces::PieceId Pieces::between(Rank from, Rank to) {
  PieceId& id = by_ends_[std::uint64_t{from.index()} << 32 | to.index()];
  if (!id.valid()) id = pieces_.add(unpack(from, to));
  return id;
}

Pieces::Piece Pieces::unpack(Rank from, Rank to) {
  const RoadGraph& roads = dataset_.roads();
  const Hierarchy& hierarchy = dataset_.hierarchy();
  const Weight at_free_flow = from < to ? metric_.base.up[find_arc(hierarchy.up, from, to)]
                                        : metric_.base.down[find_arc(hierarchy.down, to, from)];
  for (const Turn& turn : roads.turns[shortcuts_.edge(from)]) {
    if (hierarchy.rank[turn.to] != to || free_flow_weight(roads, turn) > at_free_flow) continue;
    if (!is_plain_(turn.to)) return {.turn = &turn};
    const Edge& edge = roads.edges[turn.to];
    return {{turn.time() + edge.free_flow, turn.penalty(), edge.length(), turn.to}};
  }

  std::vector<Way> ways = best_ways(from, to, at_free_flow);
  for (auto& [triangle, halves] : ways) {
    halves = {between(from, triangle.middle), between(triangle.middle, to)};
  }
  const Plain& first = pieces_[ways.front().halves[0]].plain;
  const Plain& second = pieces_[ways.front().halves[1]].plain;
  if (ways.size() == 1 && first.last.valid() && second.last.valid()) {
    return {{first.time + second.time, first.penalty + second.penalty, first.length + second.length,
             second.last}};
  }
  ways_.insert(ways_.end(), ways.begin(), ways.end());
  return {.first_way = static_cast<std::uint32_t>(ways_.size() - ways.size()),
          .way_count = static_cast<std::uint32_t>(ways.size())};
}

std::vector<Pieces::Way> Pieces::best_ways(Rank from, Rank to, Weight at_free_flow) const {
  constexpr Surcharge none;
  constexpr std::size_t count = none.values.size();
  std::array<Shortcuts::Triangle, count> best{};
  std::array<float, count> least{};
  float highest = std::numeric_limits<float>::infinity();
  least.fill(highest);
  shortcuts_.for_each_triangle(from, to, [&](const Shortcuts::Triangle& triangle) {
    const auto detour = static_cast<float>(metric_.base.down[triangle.down_arc] +
                                           metric_.base.up[triangle.up_arc] - at_free_flow);
    if (detour >= highest) return true;
    const Surcharge* first = metric_.down(triangle.down_arc);
    const Surcharge* second = metric_.up(triangle.up_arc);
    for (std::size_t knot = 0; knot < count; ++knot) {
      const float extra = detour + (first != nullptr ? *first : none).values[knot] +
                          (second != nullptr ? *second : none).values[knot];
      if (extra >= least[knot]) continue;
      least[knot] = extra;
      best[knot] = triangle;
    }
    highest = std::ranges::max(least);
    return highest > 0;
  });
  std::vector<Way> ways;
  for (const Shortcuts::Triangle& triangle : best) {
    if (ways.empty() || ways.back().triangle.middle != triangle.middle) ways.push_back({triangle});
  }
  return ways;
}

std::array<Pieces::PieceId, 2> Pieces::halves(const Piece& piece, Weight cost) const {
  const auto cost_after = [&](const Way& way) {
    const auto [middle, down, up] = way.triangle;
    const Weight halfway = metric_.charge(cost + metric_.base.down[down], metric_.down(down));
    return metric_.charge(std::min(halfway, no_way) + metric_.base.up[up], metric_.up(up));
  };
  const auto ways = std::span(ways_).subspan(piece.first_way, piece.way_count);
  return (ways.size() == 1 ? ways.front() : *std::ranges::min_element(ways, {}, cost_after)).halves;
}

}  // namespace edsger::routing
