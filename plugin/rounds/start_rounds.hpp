#pragma once

#include "plugin/rounds/round_odds.hpp"

namespace edsger::plugin::rounds {

struct JourneyNames {
  /// A journey's id is this, the local date of its departure, a dash and VROOM's id of its vehicle.
  std::string prefix = "round-";
  /// Whether fixes name a vehicle by its description. If not, they do by that id.
  bool by_description = false;
};

/// Starts each round as a journey, in place of one with its id that has yet to leave, and ends
/// those of idle vehicles that an earlier plan had started. Returns a sentence for each of these.
/// Throws Error if it cannot start them all, after it has removed those that were new.
std::vector<std::string> start_rounds(std::span<RoundOdds> rounds,
                                      std::span<const std::int64_t> idle_vehicles,
                                      const JourneyNames& names, const RemoteServer& server);

}  // namespace edsger::plugin::rounds
