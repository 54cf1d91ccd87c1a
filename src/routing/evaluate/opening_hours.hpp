#pragma once

#include "src/routing/search/cost_rules.hpp"

namespace edsger::routing {

/// What the rules of the road mean for some legs, at the times that the model expects.
struct RulesMet {
  /// How many legs come before a road that will not open.
  std::size_t open_legs;
  /// What the search charges for roads that a vehicle should keep off, beyond its turns.
  Seconds trespass{0};
};

/// Whether any road of some legs has opening hours for the query's vehicle.
bool has_hours(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
               std::span<const Leg> legs);

/// A vehicle that is later than its plan may meet other opening hours. This gives the drives those
/// waits, in place of any that they have. It resets the pricing.
RulesMet apply_rules(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     const Query& query, Pricing& pricing, std::span<Leg> legs);

/// Makes an outlook say that a leg never ends, nor any after it.
void strand_from(std::size_t leg, Outlook& outlook);

}  // namespace edsger::routing
