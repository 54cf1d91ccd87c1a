#include "src/routing/reach/route_tree.hpp"

#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

int count_pieces(const SearchContext& context, Pricing& pricing, const graph::Edge& edge,
                 Metres length) {
  constexpr Metres piece_of_an_uneven_edge = 50_m;
  const Query& query = context.query;
  const bool even = context.incidents.on(edge.heading).empty() &&
                    edge.timetable == graph::TimetableId::none &&
                    context.model.speeds().is_uniform(edge, pricing.speeds.at(Seconds(0)).paces) &&
                    !(query.avoided && query.avoided->contains(edge.heading.link()));
  return even ? 1 : 1 + static_cast<int>(length / piece_of_an_uneven_edge);
}

TripKind TripKind::of(std::size_t obstacles, Seconds mean, const Tally& tally) {
  constexpr double alike = 0.1;
  return {obstacles, std::lround(std::log1p(mean.count()) / alike),
          std::lround(tally.queues.hazard / alike)};
}

}  // namespace edsger::routing
