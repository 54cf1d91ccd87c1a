#pragma once

#include "edsger/routing/policy/policy.hpp"
#include "src/routing/journey/navigator.hpp"

// What a journey is told of the traffic ahead.

namespace edsger::routing {

/// A better route is offered from this saving on, and stands until it saves under a third of it.
inline constexpr Seconds worth_attention(30);

/// The driving time that one route saves against another. It is infinite if only that is blocked.
Seconds saving_of(const Odds& better, const Odds& own);

/// On which legs a review looks for a better route.
enum class Searched : std::uint8_t { none, with_incidents, all };

/// Prices the journey's own roads, tells of incidents ahead and of windows at risk, and advises.
void review(const Navigator& navigator, Journey& journey, Searched searched, JourneyNews& news);

/// What to do at the forks of the present leg, by what is known there. Empty if the journey has no
/// choice of roads.
std::optional<Policy> policy_for(const Navigator& navigator, const Journey& journey);

/// Makes the better route the journey's own. There is one.
void take_advice(Journey& journey, Instant time, JourneyNews& news);
/// Gives up the route that is in doubt, with any advice for it.
void confirm_straying(Journey& journey, Instant time, JourneyNews& news);
/// Does nothing if there is no better route.
void withdraw_advice(Journey& journey, Instant time, JourneyNews& news);

}  // namespace edsger::routing
