#include <map>

#include "src/traffic/typical/junctions.hpp"

// A road that nobody has measured is slower the more it lies in a town, by the density of junctions
// round it. That "town share" runs from 0 on the open road to 1 in the middle of a town.

namespace edsger::traffic {

using namespace graph;

namespace {

/// Roads share curves and records by rounding their figures to this many steps.
constexpr double weight_steps = 64;
constexpr double town_steps = 16;

class AssumedPaces {
 public:
  AssumedPaces(const Dataset& dataset, const Assumptions& assumed)
      : roads_(dataset.roads()), assumed_(assumed), junctions_(dataset) {}

  RoadPaces make() {
    for (const LinkId link : roads_.links.ids()) {
      paces_.road_of_heading.insert(paces_.road_of_heading.end(), 2, road_of(link));
    }
    paces_.turn_delays.reserve(roads_.turns.values.size());
    IdVector<NodeId, float> town_at(roads_.leaving.size(), -1);
    for (const EdgeId from : roads_.edges.ids()) {
      const Heading heading = roads_.edges[from].heading;
      for (const Turn& turn : roads_.turns[from]) {
        Seconds delay =
            assumed_.junction_delays.at(static_cast<std::size_t>(junctions_.kind(from, turn)));
        if (delay > Seconds(0)) {
          float& town = town_at[roads_.head(heading)];
          const auto shape = roads_.shape(heading.link());
          if (town < 0)
            town =
                static_cast<float>(town_share(heading.backward() ? shape.front() : shape.back()));
          delay *= with_open_road(town);
        }
        paces_.turn_delays.push_back(TurnDelay::of(delay));
      }
    }
    return std::move(paces_);
  }

 private:
  /// What the roads that share a record have in common, in steps.
  struct Kind {
    long slowed;
    long like_town;    // negative if it has no variation
    long like_street;  // whatever the density; the part above `like_town` has few junctions

    auto operator<=>(const Kind&) const = default;
  };

  double town_share(Coordinate point) const {
    return std::min(1.0, junctions_.density(point) / assumed_.town_density);
  }
  double with_open_road(double town) const {
    return std::lerp(assumed_.open_road_share, 1.0, town);
  }

  RoadPaces::RoadId road_of(LinkId link) {
    constexpr Metres spacing = 200_m;  // well below the reach of the density's smoothing
    const RoadClass road_class = roads_.any_edge(link).road_class;
    const auto shape = roads_.shape(link);
    const std::array ends{shape.front(), shape.back()};
    double town = 0;
    for_each_sample(roads_.length(link) < spacing ? std::span<const Coordinate>(ends) : shape,
                    spacing, [&](Coordinate point, auto /*direction*/, double share) {
                      town += share * town_share(point);
                    });
    const double weight = assumed_.class_weights[road_class];
    const auto slowed = std::lround(weight_steps * weight * with_open_road(town));
    // A motorway through a town is still little like its streets. A ferry keeps to its timetable.
    const double like_street = std::min(weight, 1.0);
    const Kind kind{
        slowed, road_class == RoadClass::ferry ? -1 : std::lround(town_steps * town * like_street),
        road_class <= RoadClass::motorway_link ? 0 : std::lround(town_steps * like_street)};
    const auto [entry, is_new] = records_.try_emplace(kind);
    if (is_new) entry->second = paces_.roads.add(make_road(kind));
    return entry->second;
  }

  RoadPaces::Road make_road(Kind kind) {
    const long slowed = kind.slowed;
    const auto [entry, is_new] = curves_.try_emplace(slowed);
    if (is_new) {
      RoadPaces::Curve curve = assumed_.slowdown;
      for (float& pace : curve)
        pace = static_cast<float>(1 + pace * static_cast<double>(slowed) / weight_steps);
      entry->second = paces_.curves.add(curve);
    }
    RoadPaces::Road road{.curve = entry->second};
    if (kind.like_town < 0) return road;
    const double town = static_cast<double>(kind.like_town) / town_steps;
    const double sparse = std::max(0.0, static_cast<double>(kind.like_street) / town_steps - town);
    const auto blend = [&](float Spread::*figure) {
      const float open = assumed_.on_open_road.*figure;
      return static_cast<float>(open + town * (assumed_.in_town.*figure - open) +
                                sparse * (assumed_.with_few_junctions.*figure - open));
    };
    const auto terminal = static_cast<float>(town * assumed_.terminal_delay.count());
    road.levels.fill({1, {blend(&Spread::trip), blend(&Spread::local_s)}, terminal, terminal});
    return road;
  }

  const RoadGraph& roads_;
  const Assumptions& assumed_;
  Junctions junctions_;
  std::map<long, CurveId> curves_;
  std::map<Kind, RoadPaces::RoadId> records_;
  RoadPaces paces_;
};

}  // namespace

RoadPaces assume_paces(const Dataset& dataset, const Assumptions& assumed) {
  return AssumedPaces(dataset, assumed).make();
}

}  // namespace edsger::traffic
