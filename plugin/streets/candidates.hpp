#pragma once

#include "edsger/graph/dataset.hpp"
#include "plugin/streets/readings.hpp"
#include "plugin/streets/street_list.hpp"

namespace edsger::plugin::streets {

/// All that can be found on a map.
struct Directory {
  explicit Directory(const graph::Dataset& map)
      : dataset(map), gazetteer(map.file()), towns(gazetteer), streets(map.roads(), gazetteer) {}

  const graph::Dataset& dataset;
  graph::Gazetteer gazetteer;
  Towns towns;
  StreetList streets;
};

/// A street, a house or a place that fits one reading of a text.
struct Candidate {
  const Reading* reading;
  std::string_view name;
  Likeness likeness;
  /// One of these two is valid.
  StreetId street;
  TownId place;

  graph::Coordinate location;
  /// The number to show, if the house was found.
  std::string_view house;
  TownFit fit = TownFit::inside;
  /// To the town that the text names, or may be naming. It is zero for what lies inside.
  Metres from_town;
  /// The asides of the reading that say nothing of this candidate.
  std::vector<const Aside*> unused;
};

/// What fits those readings that leave the least unexplained. It refers to the readings. A street
/// may be there several times, by several readings or with several houses.
std::vector<Candidate> candidates_for(std::span<const Reading> readings,
                                      const Directory& directory);

}  // namespace edsger::plugin::streets
