#include <deque>
#include <numbers>

#include "src/traffic/typical/junctions.hpp"

// Measured roads are lines, so they outlast any change of ids and any new cutting of the map. Each
// heading of the dataset looks at points along itself for a line that runs the same way close by.

namespace edsger::traffic {

using namespace graph;

namespace {

/// A mapper may move a road by this much, and it is still the same road.
constexpr Metres farthest = 15_m;
constexpr Degrees widest_angle = 30_deg;
constexpr Metres sample_spacing = 25_m;

using LineId = std::uint32_t;

/// The segments of the measured roads, by the cells that they pass.
class LineIndex {
 public:
  LineIndex(const Dataset& dataset, std::span<const MeasuredRoad> roads)
      : roads_(roads), grid_(dataset, cell_size) {
    // Every point within `farthest` of a segment lies in the cell of a corner round one of its
    // samples.
    constexpr double reach = (farthest + sample_spacing / 2) * 1.2 / cell_size;
    for (LineId road = 0; road < roads.size(); ++road) {
      const std::span line = roads[road].line;
      for (std::uint32_t segment = 0; segment + 1 < line.size(); ++segment) {
        const auto first = std::ssize(entries_);
        for_each_sample(
            line.subspan(segment, 2), sample_spacing, [&](Coordinate point, auto, double) {
              const auto [x, y] = grid_.project(point);
              for (const double column : {x - reach, x + reach}) {
                for (const double row : {y - reach, y + reach}) {
                  const Entry entry{EqualAreaGrid::cell_at({column, row}), road, segment};
                  if (std::find(entries_.begin() + first, entries_.end(), entry) == entries_.end())
                    entries_.push_back(entry);
                }
              }
            });
      }
    }
    std::ranges::sort(entries_);
  }

  /// The measured road that a point of a road lies on, if any.
  std::optional<LineId> find(Coordinate point, Plane::Point direction, RoadClass road_class) const {
    constexpr Metres for_other_class =
        8_m;  // so that a street is not taken for the tunnel below it
    static const double least_cosine = std::cos(widest_angle.count() * std::numbers::pi / 180);
    const Plane plane(point);
    const EqualAreaGrid::Cell cell = grid_.cell_of(point);
    std::optional<LineId> best;
    Metres nearest = farthest;
    for (auto entry = std::ranges::lower_bound(entries_, cell, {}, &Entry::cell);
         entry != entries_.end() && entry->cell == cell; ++entry) {
      const MeasuredRoad& road = roads_[entry->road];
      const Plane::Point from = plane.project(road.line[entry->segment]);
      const Plane::Point to = plane.project(road.line[entry->segment + 1]);
      const Plane::Point along{to.east - from.east, to.north - from.north};
      const auto [share, square] = Plane::foot(from, to);
      if (square > std::pow(farthest.count(), 2) || share <= 0 || share >= 1) continue;
      if (along.east * direction.east + along.north * direction.north <
          least_cosine * along.length().count())
        continue;
      // A road that a user wrote down holds over a fitted one, however exactly that lies.
      const Metres away =
          !road.road_class
              ? 0_m
              : Metres(std::sqrt(square)) + (road.road_class == road_class ? 0_m : for_other_class);
      if (away > nearest) continue;
      nearest = away;
      best = entry->road;
    }
    return best;
  }

 private:
  static constexpr Metres cell_size = 100_m;
  struct Entry {
    EqualAreaGrid::Cell cell;
    LineId road;
    std::uint32_t segment;
    auto operator<=>(const Entry&) const = default;
  };

  std::span<const MeasuredRoad> roads_;
  EqualAreaGrid grid_;
  std::deque<Entry> entries_;  // it grows with no second copy
};

/// How much of a heading lies on one measured road.
struct Overlap {
  const MeasuredRoad* road;
  double share;
};

/// Blends a road's record with the measured roads that it lies on. The longest gives the curve.
void blend(RoadPaces::Road& road, const Edge& edge, std::span<const Overlap> overlaps,
           const TypicalSpeeds& typical, std::size_t first_curve, bool may_beat_free_flow) {
  const Speed free_flow = edge.length() / Seconds(std::max(edge.free_flow, Milliseconds(1)));
  const MeasuredRoad& longest = *std::ranges::max(overlaps, {}, &Overlap::share).road;
  double covered = 0;
  for (const Overlap& overlap : overlaps) covered += overlap.share;
  road.curve = CurveId(first_curve + longest.curve.index());
  road.measured_share = static_cast<float>(covered * longest.measured_share);
  for (const PathKind kind : {PathKind::planned, PathKind::known}) {
    RoadPaces::Level& level = road.levels[kind];
    double pace = 0;
    for (const auto& [line, share] : overlaps)
      pace += share / covered * (free_flow / line->levels[kind].speed);
    if (!may_beat_free_flow)
      pace = std::max<double>(pace, 1 / std::ranges::min(typical.measured.curves[longest.curve]));
    level.pace = static_cast<float>(pace);
    if (!longest.road_class) continue;  // only a fit knows the rest
    level.start_s = longest.levels[kind].start_s;
    level.end_s = longest.levels[kind].end_s;
    if (typical.measured_spread) level.spread = (*typical.measured_spread)[kind];
  }
}

/// Gives each turn from an edge the delay of the measured turn with the nearest angle.
void set_turn_delays(const RoadGraph& roads, EdgeId edge, const MeasuredRoad& measured,
                     RoadPaces& paces) {
  for (std::size_t index = roads.turns.first[edge.index()]; const Turn& turn : roads.turns[edge]) {
    const Degrees angle = roads.turn_angle(roads.edges[edge].heading, roads.edges[turn.to].heading);
    const auto apart = [&](const MeasuredRoad::Turn& other) {
      return angle_between(angle, other.angle);
    };
    const MeasuredRoad::Turn nearest = std::ranges::min(measured.turns, {}, apart);
    if (apart(nearest) <= widest_angle) paces.turn_delays[index] = TurnDelay::of(nearest.delay);
    ++index;
  }
}

}  // namespace

void add_measured_roads(const Dataset& dataset, const TypicalSpeeds& typical,
                        std::span<const MeasuredRoad> lines, std::size_t first_curve,
                        RoadPaces& paces) {
  const RoadGraph& roads = dataset.roads();
  const MeasuredRoads& measured = typical.measured;
  const LineIndex index(dataset, lines);
  // What cars do says nothing of how fast a truck may go.
  const bool may_beat_free_flow =
      measured.vehicle.empty() || measured.vehicle == dataset.provenance().vehicle;

  std::vector<Coordinate> line;
  std::vector<Overlap> overlaps;
  for (const Edge& edge : roads.edges.first(roads.first_copy().index())) {
    const auto shape = roads.shape(edge.heading.link());
    line.assign(shape.begin(), shape.end());
    if (edge.heading.backward()) std::ranges::reverse(line);
    overlaps.clear();
    double covered = 0;
    std::optional<LineId> last;
    for_each_sample(
        line, sample_spacing, [&](Coordinate point, Plane::Point direction, double share) {
          last = index.find(point, direction, edge.road_class);
          if (!last) return;
          const auto known = std::ranges::find(overlaps, &lines[*last], &Overlap::road);
          (known != overlaps.end() ? *known : overlaps.emplace_back(Overlap{&lines[*last], 0}))
              .share += share;
          covered += share;
        });
    if (covered < 0.5) continue;

    RoadPaces::RoadId& id = paces.road_of_heading[edge.heading.index()];
    RoadPaces::Road road = paces.roads[id];
    blend(road, edge, overlaps, typical, first_curve, may_beat_free_flow);
    id = paces.roads.add(road);
    if (!last) continue;
    // A new cut just before the end of a measured road must not charge its turn twice.
    const MeasuredRoad& ending = lines[*last];
    const Metres allowed = roads.leaving[roads.head(edge.heading)].size() > 2 ? farthest : 1_m;
    if (ending.turns.empty() || distance(ending.line.back(), line.back()) > allowed) continue;
    roads.for_each_edge(edge.heading,
                        [&](EdgeId each) { set_turn_delays(roads, each, ending, paces); });
  }
}

}  // namespace edsger::traffic
