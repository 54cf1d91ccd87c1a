#include "preprocess/backtest/speeds/trip_draws.hpp"

#include "preprocess/backtest/speeds/whole_trips.hpp"

namespace edsger::preprocess {

std::optional<DrawnTrip> TripDraws::draw(markov::Random& random) {
  constexpr int attempts = 10;
  const auto pick = [&](const auto& items) -> auto& {
    return items[random() % items.size()];
  };
  const auto parts = replay_.roads.parts();
  for (int attempt = 0; attempt < attempts; ++attempt) {
    auto bands = trips_from(replay_.model.roads().edge_of(pick(parts).stretch.heading));
    std::erase_if(bands, [](const auto& band) { return band.empty(); });
    if (!bands.empty()) return pick(pick(bands));
  }
  return std::nullopt;
}

std::vector<std::vector<DrawnTrip>> TripDraws::trips_from(graph::EdgeId first) {
  constexpr double least_measured = 0.8;
  const graph::RoadGraph& roads = replay_.model.roads();
  const auto along = [&](Way way, graph::EdgeId id, Seconds turn) {
    const graph::Edge& edge = roads.edges[id];
    way.time += turn + Seconds(edge.free_flow);
    way.length += edge.length();
    for (const SiteRoads::Part& part : replay_.roads.on(edge.heading))
      way.measured += part.stretch.length();
    return way;
  };
  std::vector<std::vector<DrawnTrip>> bands(length_bands.size() - 1);
  const auto expand = [&](graph::EdgeId edge, const Way& way, auto&& offer) {
    if (way.length >= length_bands.back()) return;
    const graph::Heading heading = roads.edges[edge].heading;
    const auto next_band =
        std::ranges::upper_bound(length_bands, way.length) - length_bands.begin();
    if (next_band > 0 && way.measured >= way.length * least_measured &&
        !replay_.roads.on(heading).empty())
      bands[static_cast<std::size_t>(next_band - 1)].push_back({first, heading, way.length});
    for (const graph::Turn& turn : roads.turns[edge]) {
      if (usable_.may_use(turn.to))
        offer(turn.to, [&] { return along(way, turn.to, turn.time()); });
    }
  };
  search_.run(
      roads.edges.size(), graph::EdgeId(), [](graph::EdgeId) { return 0.0; },
      [&](auto&& offer) { offer(first, [&] { return along({}, first, Seconds(0)); }); }, expand);
  return bands;
}

}  // namespace edsger::preprocess
