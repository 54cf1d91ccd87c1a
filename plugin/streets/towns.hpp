#pragma once

#include <map>

#include "edsger/base/id.hpp"
#include "plugin/streets/clusters.hpp"
#include "plugin/streets/name_list.hpp"
#include "src/graph/gazetteer.hpp"

namespace edsger::plugin::streets {

using TownId = Id<struct TownTag>;

/// A place of any kind, or the exits of one name that lie together.
struct Town {
  std::string_view name;
  graph::PlaceKind kind;
  graph::Coordinate location;
  /// A point belongs to the place that is the fewest of its own radii away.
  Metres radius;
  /// Nothing farther away belongs to it, unless an address there says so.
  Metres reach;

  bool is_settlement() const { return kind <= graph::PlaceKind::village; }
};

/// The places that a point lies in. Each may be invalid.
struct Whereabouts {
  TownId postal;      // what the addresses round it say
  TownId settlement;  // a city, town or village
  TownId district;    // a suburb, a hamlet or the like

  TownId town() const {
    return postal.valid() ? postal : settlement.valid() ? settlement : district;
  }
};

/// How a thing lies to a town that the text names, from the best.
enum class TownFit : std::uint8_t { inside, partly_inside, unknown, elsewhere };

/// The places of a map. It has no boundaries, so what lies in which follows from distances.
class Towns {
 public:
  /// The gazetteer's file must outlive it.
  explicit Towns(const graph::Gazetteer& gazetteer);

  const Town& operator[](TownId town) const { return towns_[town]; }
  std::string_view name_of(TownId town) const { return town.valid() ? towns_[town].name : ""; }
  const std::vector<NameList<TownId>::Name>& names() const { return names_.names(); }
  /// Those with this name in full, exits included.
  std::span<const TownId> named(const Phrase& name) const;

  Whereabouts around(graph::Coordinate point) const;
  /// The larger place nearby. It may be invalid.
  TownId above(TownId town) const;
  TownFit fit(graph::Coordinate point, TownId town) const;

 private:
  /// Where a town makes its claim from: its centre, or an address that names it.
  struct Claim {
    graph::Coordinate location;
    TownId town;
    bool postal;
  };

  TownId add(const Town& town, std::span<const std::string_view> names);
  void add_claim(const Claim& claim, Metres reach);
  void add_place(const graph::Place& place, std::span<const std::string_view> names);
  void add_points(graph::PlaceKind kind, std::span<const graph::Coordinate> points,
                  std::span<const std::string_view> names);
  TownId namesake_near(std::string_view name, graph::Coordinate point, Metres within) const;
  std::span<const Claim> claims_at(graph::Coordinate point) const;

  IdVector<TownId, Town> towns_;
  NameList<TownId> names_;
  std::unordered_map<std::string, std::vector<TownId>> by_key_;
  /// Each claim is in every cell that it reaches.
  std::map<GridCell, std::vector<Claim>> claims_;
};

}  // namespace edsger::plugin::streets
