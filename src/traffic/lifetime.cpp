#include "edsger/traffic/lifetime.hpp"

#include <algorithm>

namespace edsger::traffic {

double Lifetime::probability(Instant time) const {
  if (time < start || time >= end) return 0;
  return clearance && time > confirmed ? clearance->survival((time - confirmed).count()) : 1;
}

Seconds Lifetime::expected_presence(Instant from, Instant to) const {
  from = std::max(from, start);
  to = std::min(to, end);
  if (from >= to) return Seconds(0);
  if (!clearance || to <= confirmed) return to - from;
  const Instant fading_from = std::max(from, confirmed);
  return fading_from - from +
         Seconds(clearance->expected_excess((fading_from - confirmed).count()) -
                 clearance->expected_excess((to - confirmed).count()));
}

bool Lifetime::over(Instant now) const {
  return now >= start && probability(now) < negligible;
}

}  // namespace edsger::traffic
