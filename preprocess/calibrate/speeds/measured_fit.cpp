#include "preprocess/calibrate/speeds/measured_fit.hpp"

#include "preprocess/calibrate/speeds/curve_catalogue.hpp"

namespace edsger::preprocess {

using namespace graph;
using traffic::PathKind;

traffic::MeasuredRoads measured_roads(const PaceFit& fit,
                                      const traffic::ByPathKind<HeldOutFit>& corrections,
                                      bool has_paths) {
  // A road that was driven this often rests half on its own times.
  constexpr double half_measured = 3;
  const FittedArea& area = fit.area();
  const RoadGraph& graph = area.assumed.roads();
  const CurveCatalogue catalogue(fit);
  traffic::MeasuredRoads measured{area.assumed.dataset().provenance().vehicle, catalogue.curves};
  for (std::size_t row = 0; row < area.roads.size(); ++row) {
    const Edge& edge = graph.edges[area.roads[row].edge];
    const double traversals = fit.traversals(row);
    const auto shape = graph.shape(edge.heading.link());
    traffic::MeasuredRoad road{{shape.begin(), shape.end()},
                               edge.road_class,
                               catalogue.curve_of_road[row],
                               static_cast<float>(traversals / (traversals + half_measured))};
    if (edge.heading.backward()) std::ranges::reverse(road.line);
    for (const PathKind kind : {PathKind::planned, PathKind::known}) {
      const double pace = catalogue.levels[row] * corrections[kind].driving_factor *
                          (kind == PathKind::planned ? fit.planned_factor(row) : 1);
      const auto terminal = [&](Term::Kind end) {
        return static_cast<float>(
            std::min(fit.terminal_delay(row, end, kind).count() * corrections[kind].terminal_factor,
                     3600.0));
      };
      const Speed speed =
          edge.length() / (pace * Seconds(std::max(edge.free_flow, Milliseconds(1))));
      road.levels[kind] = {std::clamp(speed, kmh(0.2), 300_kmh), terminal(Term::start),
                           terminal(Term::end)};
    }
    if (!has_paths) road.levels[PathKind::known] = road.levels[PathKind::planned];
    measured.roads.push_back(std::move(road));
  }
  for (std::size_t row = 0; const FittedArea::Turn& turn : area.turns) {
    measured.roads[turn.road].turns.push_back(
        {turn.angle, std::min(fit.turn_delay(row++), traffic::TurnDelay::longest)});
  }
  return measured;
}

}  // namespace edsger::preprocess
