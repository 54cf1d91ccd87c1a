#include "preprocess/calibrate/detectors/trip_draws.hpp"

namespace edsger::preprocess {

template <class Visit>
void TripDraws::search(graph::EdgeId first, graph::EdgeId goal, Visit&& visit) {
  const auto along = [&](Way way, graph::EdgeId id, Seconds turn) {
    const graph::Edge& edge = roads_.edges[id];
    way.time += turn + Seconds(edge.free_flow);
    way.length += edge.length();
    for (const SiteRoads::Part& part : sites_.on(edge.heading))
      way.measured += part.stretch.length();
    return way;
  };
  const auto expand = [&](graph::EdgeId edge, const Way& way, auto&& offer) {
    if (way.length >= length_bands.back()) return;
    visit(edge, way);
    for (const graph::Turn& turn : roads_.turns[edge]) {
      if (sites_.takes_trips(roads_.edges[turn.to]))
        offer(turn.to, [&] { return along(way, turn.to, turn.time()); });
    }
  };
  search_.run(
      roads_.edges.size(), goal, [](graph::EdgeId) { return 0.0; },
      [&](auto&& offer) { offer(first, [&] { return along({}, first, Seconds(0)); }); }, expand);
}

std::optional<DrawnTrip> TripDraws::draw(markov::Random& random) {
  constexpr int attempts = 10;
  constexpr double least_measured = 0.8;
  const auto pick = [&](const auto& items) -> auto& {
    return items[random() % items.size()];
  };
  const auto parts = sites_.parts();
  for (int attempt = 0; attempt < attempts && !parts.empty(); ++attempt) {
    const graph::EdgeId first = roads_.edge_of(pick(parts).stretch.heading);
    std::vector<std::vector<DrawnTrip>> bands(length_bands.size());
    search(first, {}, [&](graph::EdgeId edge, const Way& way) {
      if (way.length >= length_bands.front() && way.measured >= way.length * least_measured &&
          !sites_.on(roads_.edges[edge].heading).empty())
        bands[band_of(way.length)].push_back({first, edge, way.length});
    });
    std::erase_if(bands, [](const auto& band) { return band.empty(); });
    if (!bands.empty()) return pick(pick(bands));
  }
  return std::nullopt;
}

SiteTrip TripDraws::measured_parts(const DrawnTrip& trip) {
  search(trip.first, trip.last, [](graph::EdgeId, const Way&) {});
  SiteTrip measured{.length = trip.length};
  for (const auto& [edge, way] : search_.path()) {
    for (const SiteRoads::Part& part : sites_.on(roads_.edges[edge].heading))
      measured.add(part.site, part.free_flow);
  }
  return measured;
}

}  // namespace edsger::preprocess
