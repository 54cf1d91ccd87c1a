#pragma once

#include <filesystem>

#include "edsger/base/time.hpp"
#include "edsger/base/value.hpp"
#include "edsger/graph/dataset.hpp"
#include "src/traffic/measured/sites.hpp"
#include "src/traffic/pace/road_speeds.hpp"

// What a traffic profile says of typical speeds and everyday variation. It names no edge, so it
// fits any import of a map. docs/traffic-profiles.md describes the tables.

namespace edsger::traffic {

/// What a vehicle meets at the end of an edge.
enum class JunctionKind : std::uint8_t { none, side_street, crossing, give_way, signals };
inline constexpr auto junction_kind_names =
    std::to_array<std::string_view>({"none", "side_street", "crossing", "give_way", "signals"});

/// For roads that nobody has measured. Most figures are for the middle of a town, and shrink with
/// the density of junctions round a road.
struct Assumptions {
  static Assumptions read(const Value& table);

  /// Junctions in a square kilometre from which on a place counts as the middle of a town.
  double town_density = 1;
  /// What traffic adds to the pace there, on a class whose weight is 1.
  RoadPaces::Curve slowdown{};
  graph::ByRoadClass<double> class_weights = graph::ByRoadClass<double>::all(1);
  /// The share of that slowdown which holds on the open road too.
  double open_road_share = 0;
  std::array<Seconds, junction_kind_names.size()> junction_delays{};
  /// For setting off, and as much again for stopping.
  Seconds terminal_delay{0};
  Spread in_town;
  /// On the roads that are no motorways, where junctions are few. That may be the countryside, or a
  /// town whose side streets the map lacks.
  Spread with_few_junctions;
  Spread on_open_road;
  double shared_by_legs = 1;  // as in RoadPaces
};

/// One direction of a road whose speeds are known.
struct MeasuredRoad {
  /// What holds for one PathKind.
  struct Level {
    Speed speed;  // where its curve is 1
    float start_s = 0;
    float end_s = 0;
  };
  struct Turn {
    Degrees angle;
    Seconds delay;
  };

  std::vector<graph::Coordinate> line;
  /// If given, it tells the road from another at the same place.
  std::optional<graph::RoadClass> road_class;
  CurveId curve;
  /// How far its speed rests on its own measurements, and not on those of roads like it.
  float measured_share = 1;
  ByPathKind<Level> levels;
  /// At its end. If it has none, the assumed delays hold.
  std::vector<Turn> turns;
};

/// A site whose detector has given its typical speeds.
struct MeasuredSite {
  Site site;
  CurveId curve;
  Speed speed;  // where its curve is 1, which is the lowest that the curve gets
};

struct MeasuredRoads {
  static constexpr std::size_t most_bytes = std::size_t{1} << 30;

  /// Reads the bytes of the file that `edsger calibrate` writes beside a profile. Throws Error if
  /// it is wrong.
  static MeasuredRoads read(std::string_view bytes, const std::string& file);
  /// The bytes of that file.
  std::string write() const;
  /// The silent ones come last.
  std::vector<Site> site_list() const;

  /// The vehicle profile of the dataset that they were fitted on. Empty if they hold for any.
  std::string vehicle;
  IdVector<CurveId, RoadPaces::Curve> curves;
  /// Where two lie on one road, the later holds.
  std::vector<MeasuredRoad> roads;
  /// They hold over the roads.
  std::vector<MeasuredSite> sites;
  /// They gave the fit no reading, and so have no speeds. A later reading may still name them.
  std::vector<Site> silent_sites;
};

struct TypicalSpeeds {
  /// From the tables of a profile that lies in `folder`. Null if it has none of them.
  static std::shared_ptr<const TypicalSpeeds> read(const Value& profile,
                                                   const std::filesystem::path& folder);

  RoadPaces lay_over(const graph::Dataset& dataset) const;

  std::optional<Assumptions> assumed;
  /// Of the roads, it has only those that the profile itself gives.
  MeasuredRoads measured;
  /// On the measured roads. If empty, they keep the assumed spread.
  std::optional<ByPathKind<Spread>> measured_spread;
  Fading fading;
  /// The bytes of the file with the other roads. They are needed only to be laid over a dataset,
  /// and take a fifth of the memory so.
  std::string roads_file;
  /// The end of the records that the fit saw. Empty if the profile does not say.
  std::optional<Instant> measured_until;
  /// If empty, the assumed share holds.
  std::optional<double> measured_shared_by_legs;
};

/// Gives every road of a dataset its assumed pace, spread and delays.
RoadPaces assume_paces(const graph::Dataset& dataset, const Assumptions& assumed);

/// Both replace those by what is measured, wherever that lies on the dataset. The paces have the
/// measured curves already, from `first_curve` on.
void add_measured_roads(const graph::Dataset& dataset, const TypicalSpeeds& typical,
                        std::span<const MeasuredRoad> lines, std::size_t first_curve,
                        RoadPaces& paces);
void add_measured_sites(const graph::Dataset& dataset, const MeasuredRoads& measured,
                        std::size_t first_curve, RoadPaces& paces);

}  // namespace edsger::traffic
