#include "src/routing/search/rivals.hpp"

#include <algorithm>

namespace edsger::routing {

std::vector<Query> rival_queries(const graph::RoadGraph& roads, const Query& query,
                                 const Route& route) {
  constexpr std::size_t most = 3;
  std::vector<Query> rivals;

  std::vector<Encounter> worst = route.outlook.encounters;
  std::ranges::stable_sort(worst, std::greater(), &Encounter::expected_delay);
  for (const Encounter& encounter : worst) {
    const auto clear = [&roads, incident = encounter.incident](graph::EdgeId edge) {
      return std::ranges::none_of(incident->covers, [&](const traffic::Cover& cover) {
        return !cover.spillback && cover.stretch.heading == roads.edges[edge].heading;
      });
    };
    // To find that there is no way round would take a search of the whole map.
    const auto ends_clear = [&](const Leg& leg) {
      return leg.drives.empty() ||
             (clear(leg.drives.front().edge) && clear(leg.drives.back().edge));
    };
    const auto passes = [&](const Leg& leg) {
      return !std::ranges::all_of(leg.drives, clear, &Drive::edge);
    };
    if (!std::ranges::all_of(route.legs, ends_clear) || std::ranges::none_of(route.legs, passes))
      continue;
    rivals.push_back(query);
    rivals.back().may_use = [clear, allowed = query.may_use](graph::EdgeId edge) {
      return clear(edge) && (!allowed || allowed(edge));
    };
    if (rivals.size() == most) break;
  }
  return rivals;
}

}  // namespace edsger::routing
