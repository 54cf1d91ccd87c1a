#include "src/routing/journey/journey.hpp"

namespace edsger::routing {

Journey::Status Journey::status() const {
  if (!next_stop()) return Status::finished;
  if (!log.at_stop) return Status::driving;
  return log.last_stop == 0 ? Status::planned : Status::at_stop;
}

std::optional<std::size_t> Journey::next_stop() const {
  for (std::size_t stop = 1; stop < log.visits.size(); ++stop) {
    if (log.visits[stop].is_pending()) return stop;
  }
  return std::nullopt;
}

Instant Journey::due_to_leave() const {
  const Instant arrival = log.visits[log.last_stop].arrived.value_or(plan->departure);
  return arrival + plan->stops[log.last_stop].stay(arrival);
}

Instant Journey::due_to_report() const {
  return log.at_stop ? std::max(as_of(plan->made), due_to_leave()) : as_of(plan->made);
}

/// Most of what makes a few minutes slow does not last, so the pace is shrunk towards the usual
/// one.
double Journey::pace() const {
  // After this much driving, half of it carries over. docs/accuracy.md says how that was chosen.
  constexpr Seconds half_trusted = std::chrono::minutes(30);
  constexpr double furthest = 2;  // a vehicle beyond this was doing something else than driving
  if (track.usual <= Seconds(0)) return 1;
  return std::pow(std::clamp(track.taken / track.usual, 1 / furthest, furthest),
                  track.usual / (track.usual + half_trusted));
}

JourneyRoads& Journey::edit_roads() {
  const auto copy = std::make_shared<JourneyRoads>(*roads);
  roads = copy;
  return *copy;
}

}  // namespace edsger::routing
