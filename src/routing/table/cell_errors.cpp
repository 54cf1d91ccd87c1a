#include "src/routing/table/cell_errors.hpp"

#include <cmath>

namespace edsger::routing {

CellErrors::MeetingId CellErrors::add(MeetingId before, Covers covers, const Drive& drive,
                                      Seconds time, Seconds usual) {
  for (const auto& [incident, cover] : covers) {
    const Metres length =
        std::min(drive.to, cover->stretch.to) - std::max(drive.from, cover->stretch.from);
    if (length <= 0_m) continue;
    const Seconds delay =
        delay_if_there(*cover, length, usual * (length / (drive.to - drive.from)));
    Meeting next{&incident->lifetime, time, delay, before};
    if (before.valid() && meetings_[before].lifetime == next.lifetime) {
      next = meetings_[before];
      next.most_delay += delay;
    }
    before = meetings_.add(next);
  }
  return before;
}

void CellErrors::list_route(MeetingId last) {
  on_route_.clear();
  for (MeetingId id = last; id.valid(); id = meetings_[id].before) {
    Meeting meeting = meetings_[id];
    const auto later = std::ranges::find(on_route_, meeting.lifetime, &Meeting::lifetime);
    if (later != on_route_.end()) {
      meeting.most_delay += later->most_delay;
      on_route_.erase(later);
    }
    on_route_.push_back(meeting);
  }
  std::ranges::reverse(on_route_);
}

/// The mean square of a delay is twice the integral of t times the chance that it lasts until t.
RandomDelays CellErrors::random_delays(MeetingId last) {
  constexpr int pieces = 4;
  constexpr double longest_wait = 4;  // times the mean; the last piece takes the rest
  list_route(last);
  RandomDelays delays;
  for (const Meeting& meeting : on_route_) {
    const traffic::Lifetime& life = *meeting.lifetime;
    if (!life.is_random()) continue;
    const Instant arrival = now_ + meeting.time;
    const Seconds lasts =
        life.clearance ? Seconds(longest_wait * life.clearance->mean()) : life.end - arrival;
    const Seconds piece = std::clamp(lasts, Seconds(0), meeting.most_delay) / pieces;
    Seconds mean(0);
    double square = 0;
    for (int i = 0; i < pieces && piece < forever; ++i) {
      const Seconds end = i + 1 < pieces ? (i + 1) * piece : meeting.most_delay;
      const Seconds presence = life.expected_presence(arrival + i * piece, arrival + end);
      mean += presence;
      square += (2 * i + 1) * piece.count() * presence.count();
    }
    if (mean > Seconds(0))
      delays.add(life.probability(std::max(arrival, life.start)), mean, square);
  }
  return delays;
}

Seconds CellErrors::error_bound(MeetingId last) {
  constexpr double long_wait = 3;  // times the mean
  if (!last.valid() || !meetings_[last].before.valid()) return Seconds(0);
  list_route(last);
  Seconds bound(0);
  double variance = 0;  // of the time so far, in s²
  Seconds reach(0);     // how far that time may lie from its mean
  for (const Meeting& meeting : on_route_) {
    const traffic::Lifetime& life = *meeting.lifetime;
    const Instant arrival = now_ + meeting.time;
    const auto delay_from = [&](Instant time) {
      return life.expected_presence(time, time + meeting.most_delay);
    };
    const auto in_reach = [&](Instant event) {
      return event > now_ && event < never && event > arrival - reach &&
             event < arrival + reach + meeting.most_delay && reach > Seconds(0);
    };
    if (in_reach(life.start) || in_reach(life.end)) bound += std::min(reach, meeting.most_delay);
    if (!life.is_random()) continue;
    const Seconds delay = delay_from(arrival);
    if (!(delay > Seconds(0))) continue;
    // A delay that is straight in the time of arrival has its mean at the mean time.
    const Seconds spread(std::sqrt(variance));
    const Instant early = std::max(arrival - spread, now_);
    bound += std::chrono::abs(delay_from(early) + delay_from(early + 2 * spread) -
                              2 * delay_from(early + spread));
    const Seconds stay =
        life.clearance ? Seconds(long_wait * life.clearance->mean()) : life.end - arrival;
    const Seconds longest = std::min(meeting.most_delay, stay);
    variance += delay.count() * std::max(longest - delay, Seconds(0)).count();
    reach += longest;
  }
  return bound;
}

}  // namespace edsger::routing
