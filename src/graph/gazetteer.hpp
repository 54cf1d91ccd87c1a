#pragma once

#include <array>
#include <unordered_map>

#include "edsger/graph/arrays.hpp"
#include "edsger/graph/block_file.hpp"
#include "edsger/graph/geo.hpp"

// The names of places and the numbers of houses, which only the search reads. The records are
// stored byte for byte. A dataset without these blocks has an empty gazetteer.

namespace edsger::graph {

/// Where a text starts in the block `places.text`. It ends with a zero.
enum class PlaceText : std::uint32_t {};

/// A reader passes over a place of a kind that it does not know.
enum class PlaceKind : std::uint8_t {
  city,
  town,
  village,
  borough,
  suburb,
  quarter,
  neighbourhood,
  hamlet,
  locality,
  exit,
  /// A point whose address names this town. A town has many, and none need be its centre.
  postal_town,
};

/// The values of OSM's `place`, in the order of their kinds.
inline constexpr auto place_tags =
    std::to_array<std::string_view>({"city", "town", "village", "borough", "suburb", "quarter",
                                     "neighbourhood", "hamlet", "locality"});

struct Place {
  Coordinate location;
  PlaceText names;           // with semicolons between, and the one to show first
  std::uint32_t population;  // zero if it is not known
  PlaceKind kind;
  std::array<std::uint8_t, 3> reserved{};
};

/// The houses of one street that lie within a few hundred metres of each other.
struct HouseGroup {
  Coordinate origin;
  PlaceText street;
  std::uint32_t first_house;  // they end where those of the next group begin
};

struct House {
  static constexpr std::int32_t step = 10;  // in the units of a Coordinate, so about 10 cm

  PlaceText number;
  std::int16_t east;  // in steps from the origin of its group
  std::int16_t north;

  Coordinate location(const HouseGroup& group) const {
    return {group.origin.x + step * east, group.origin.y + step * north};
  }
};

static_assert(sizeof(Place) == 20 && sizeof(HouseGroup) == 16 && sizeof(House) == 8);

using HouseGroupId = Id<struct HouseGroupTag>;

template <template <class> class Array>
struct GazetteerArrays {
  Array<Place> places;
  Indexed<HouseGroupId, Array<HouseGroup>> house_groups;
  Array<House> houses;
  Array<char> texts;
};

class Gazetteer : public GazetteerArrays<Mapped> {
 public:
  /// Throws Error if the blocks do not fit together. The file must outlive it.
  explicit Gazetteer(const BlockFile& file);

  std::string_view text(PlaceText text) const { return &texts[static_cast<std::size_t>(text)]; }
  std::span<const House> houses_of(HouseGroupId group) const;
};

class GazetteerBuilder {
 public:
  /// Equal texts are stored once.
  PlaceText add_text(std::string_view text);
  /// Of a postal town it keeps one point for every few hundred metres.
  void add_place(const Place& place) { arrays_.places.push_back(place); }
  void add_house(PlaceText street, PlaceText number, Coordinate location) {
    houses_.push_back({street, number, location});
  }

  /// Call it once, after all is added. The blocks refer to the builder.
  std::vector<Block> finish();

 private:
  struct LooseHouse {
    PlaceText street;
    PlaceText number;
    Coordinate location;
  };

  void thin_places();
  void group_houses();

  GazetteerArrays<Owned> arrays_;
  std::vector<LooseHouse> houses_;
  std::unordered_map<std::string, PlaceText> known_texts_;
};

}  // namespace edsger::graph
