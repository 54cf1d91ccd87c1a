#include "src/routing/search/itinerary.hpp"

namespace edsger::routing {

Seconds Itinerary::add_option(Leg leg, std::size_t previous) {
  const std::size_t stop = stages_.size();
  Run run = stop > 1 ? stages_[stop - 2][previous].run : Run();
  if (!leg.drives.empty()) {
    run = {run.first.valid() ? run.first : leg.drives.front().edge, leg.drives.back().edge,
           run.driven + leg.distance};
  }
  const bool halts = stop == leg_count_ || (!query_.stops.empty() && query_.stops[stop].halts());
  Seconds delay(0);
  if (halts && run.first.valid() && query_.algorithm != Algorithm::free_flow) {
    delay = context_.model.speeds().terminal_delay(run.first, run.last, run.driven,
                                                   traffic::PathKind::planned);
  }
  leg.duration += delay;
  leg.weight += delay;
  stages_.back().push_back({std::move(leg), previous, halts ? Run() : run});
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
