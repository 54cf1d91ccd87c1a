#pragma once

#include <algorithm>

#include "edsger/traffic/incident.hpp"

// What a reported incident does to the time that a road would take without it. Nothing else turns
// a cover into a time. docs/model.md has the whole formula.

namespace edsger::traffic {

/// A cover that names no effect holds vehicles to its speed.
inline Effect effect_of(const Cover& cover) {
  return cover.effect.value_or(Effect{.cap = cover.speed});
}

/// What a length takes under an effect, if it takes `usual` without. It never falls as that rises.
inline Seconds time_under(const Effect& effect, Metres length, Seconds usual) {
  const Seconds slowed = std::max({length / effect.cap, usual / effect.factor,
                                   usual + length.count() * effect.delay_per_metre});
  return effect.share < 1 ? usual + effect.share * (slowed - usual) : slowed;
}

/// The same for as long as a cover's incident is there. It is infinite if the road is closed.
inline Seconds time_under(const Cover& cover, Metres length, Seconds usual) {
  return cover.closed() ? forever : time_under(effect_of(cover), length, usual);
}

inline Seconds delay_if_there(const Cover& cover, Metres length, Seconds usual) {
  return time_under(cover, length, usual) - usual;
}

/// Whether a cover slows its road the more, the slower that is already.
inline bool adds_to_queues(const Cover& cover) {
  const Effect effect = effect_of(cover);
  return effect.factor < 1 || effect.delay_per_metre > Seconds(0);
}

/// A measured time already holds the effect of an incident. This is what the length would take
/// without the incident: no less than is `typical`, and never less for a longer measured time.
inline Seconds time_without(const Cover& cover, Metres length, Seconds typical, Seconds measured) {
  // A cap hides what is behind it. A road that is this much slower has a cause of its own.
  constexpr double own_cause = 0.25;
  if (measured <= typical) return measured;
  const Effect effect = effect_of(cover);
  const double past_cap = (measured / (length / effect.cap) - 1) / own_cause;
  const Seconds without =
      std::min({typical + std::clamp(past_cap, 0.0, 1.0) * (measured - typical),
                measured * effect.factor, measured - length.count() * effect.delay_per_metre});
  return measured - effect.share * (measured - std::max(without, typical));
}

}  // namespace edsger::traffic
