#pragma once

#include "edsger/traffic/model.hpp"
#include "preprocess/calibrate/speeds/factor_model.hpp"
#include "src/traffic/typical/junctions.hpp"

namespace edsger::preprocess {

/// The roads that a fit speaks of: all that lie near a road that was driven. Each is a row of a
/// FactorModel, and so is each of their turns.
class FittedArea {
 public:
  static constexpr std::uint32_t outside = UINT32_MAX;

  /// The groups of like roads that one belongs to, as keys for FactorModel.
  struct Road {
    graph::EdgeId edge;
    graph::RoadClass road_class;
    std::uint64_t district;       // a square of 2 km
    std::uint64_t neighbourhood;  // one of 600 m
    std::uint64_t direction;      // one of the four, within the district
    std::uint64_t whole_street;   // in one direction
    std::uint64_t street;         // its part within a square of 1 km

    /// Motorways and the like fill and empty at other hours than streets do.
    bool is_fast() const { return road_class <= graph::RoadClass::trunk_link; }
  };
  struct Turn {
    std::uint32_t road;  // that it leaves
    Degrees angle;
    /// What the junction is, whether the turn goes left, right or on, and between which classes.
    std::uint64_t type;
    Seconds prior;
  };

  /// `driven` has an entry for each heading. The model must outlive the area.
  FittedArea(const traffic::Model& assumed, const std::vector<bool>& driven);

  const traffic::Model& assumed;
  std::vector<Road> roads;
  /// In the order of their roads.
  std::vector<Turn> turns;
  /// Both are `outside` for what is not fitted.
  std::vector<std::uint32_t> row_of_heading;
  std::vector<std::uint32_t> row_of_turn;

 private:
  void add_turns(const traffic::Junctions& junctions, std::uint32_t row);
};

/// One key of several.
inline std::uint64_t group_key(std::uint64_t first, auto... rest) {
  ((first = (first ^ first >> 29) * 0x9E3779B97F4A7C15 + static_cast<std::uint64_t>(rest)), ...);
  return first;
}

}  // namespace edsger::preprocess
