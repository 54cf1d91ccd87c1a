#include "src/routing/search/itinerary.hpp"

namespace edsger::routing {

Seconds Itinerary::add_option(Leg leg, std::size_t previous) {
  const std::size_t stop = stages_.size();
  Stint stint = stop > 1 ? stages_[stop - 2][previous].stint : Stint();
  const bool halts = stop == leg_count_ || stop_of(query_.stops, stop).halts();
  const Seconds delay = stint.add(leg, halts && query_.algorithm != Algorithm::free_flow,
                                  context_.model.speeds(), traffic::PathKind::planned);
  leg.duration += delay;
  leg.weight += delay;
  stages_.back().push_back({std::move(leg), previous, stint});
  return delay;
}

std::vector<Leg> Itinerary::finish() {
  std::vector<Leg> legs(stages_.size());
  auto best = static_cast<std::size_t>(std::ranges::min_element(labels_, {}, &Label::cost) -
                                       labels_.begin());
  for (std::size_t i = legs.size(); i-- > 0; best = stages_[i][best].previous) {
    legs[i] = std::move(stages_[i][best].leg);
  }
  return legs;
}

}  // namespace edsger::routing
