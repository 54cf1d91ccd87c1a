#pragma once

#include "plugin/service.hpp"
#include "src/routing/journey/follower.hpp"

namespace edsger::plugin::journeys {

inline constexpr std::size_t most_fixes = 100'000;

struct VehicleFix : routing::TrackerFix {
  /// Empty if the record names none.
  std::string vehicle;
};

/// The records of one request: each is a fix, or else was skipped.
struct Positions {
  /// From CSV, JSON or the OsmAnd protocol, whichever the request holds. Throws Error if it is
  /// wrong as a whole.
  static Positions read(Call& call);

  std::vector<VehicleFix> fixes;
  std::vector<traffic::Skipped> skipped;
};

}  // namespace edsger::plugin::journeys
