#include "edsger/traffic/lifetime.hpp"

#include <algorithm>

namespace edsger::traffic {

double Lifetime::probability(Instant time) const {
  if (time < start || time >= end) return 0;
  const bool fading = clearance && time > confirmed;
  return fading ? chance * clearance->survival((time - confirmed).count()) : chance;
}

Seconds Lifetime::expected_presence(Instant from, Instant to) const {
  from = std::max(from, start);
  to = std::min(to, end);
  if (from >= to) return Seconds(0);
  if (!clearance || to <= confirmed) return chance * (to - from);
  const Instant fading_from = std::max(from, confirmed);
  const Seconds fading(clearance->expected_excess((fading_from - confirmed).count()) -
                       clearance->expected_excess((to - confirmed).count()));
  return chance * (fading_from - from + fading);
}

bool Lifetime::over(Instant now) const {
  return now >= start && probability(now) < negligible * chance;
}

}  // namespace edsger::traffic
