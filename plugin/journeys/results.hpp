#pragma once

#include "plugin/journeys/followed.hpp"
#include "plugin/journeys/tally.hpp"
#include "plugin/osrm/results.hpp"

// A journey as its readers see it, priced in the traffic of this moment.

namespace edsger::plugin::journeys {

struct JourneyStyle {
  RouteStyle route;
  /// Only those who hand the links out see them.
  bool with_links = true;
  /// Whether to solve the policy, which takes far longer than all the rest.
  bool with_decision = false;
};

/// As an object.
void write_journey(JsonWriter& json, const Call& call, const Followed& followed,
                   const JourneyStyle& style);
/// All that the customer of one stop may know, as an object.
void write_for_customer(JsonWriter& json, const Followed& followed, std::size_t stop);
/// How well the finished legs have kept their promises, as an object.
void write_kept_promises(JsonWriter& json, const Tally& tally);

}  // namespace edsger::plugin::journeys
