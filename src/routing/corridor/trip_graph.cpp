#include "src/routing/corridor/trip_graph.hpp"

#include "src/routing/search/moves.hpp"

namespace edsger::routing {

using namespace graph;

void TripGraph::aim(const Dataset& dataset, const traffic::BaseMetric& base, const Waypoint& from,
                    const Waypoint& to, std::function<bool(EdgeId)> may_use) {
  roads_ = &dataset.roads();
  base_ = &base;
  from_ = &from;
  may_use_ = std::move(may_use);
  arrivals_.clear();

  for (const Position& arrival : to.arrivals) {
    roads_->for_each_edge(arrival.heading, [&](EdgeId edge) {
      arrivals_.push_back({edge, arrival.offset});
    });
  }
  potential_.aim(dataset.hierarchy(), base.weights(), targets_of(*roads_, base, to));
}

void TripGraph::narrow(std::function<bool(EdgeId)> may_use) {
  may_use_ = [first = std::move(may_use), second = std::move(may_use_)](EdgeId edge) {
    return first(edge) && (!second || second(edge));
  };
}

std::vector<TripGraph::Vertex> TripGraph::arrivals_clear_of(
    std::span<const Stretch> stretches) const {
  std::vector<Vertex> clear;
  for (std::size_t i = 0; i < arrivals_.size(); ++i) {
    const auto is_driven = [&](const Stretch& stretch) {
      return stretch.heading == roads_->edges[arrivals_[i].edge].heading &&
             stretch.from < arrivals_[i].offset;
    };
    if (std::ranges::none_of(stretches, is_driven)) clear.emplace_back(first_arrival() + i);
  }
  return clear;
}

}  // namespace edsger::routing
