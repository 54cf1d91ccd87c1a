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

Seconds CellErrors::error_bound(MeetingId last) {
  constexpr double long_wait = 3;  // times the mean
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
  if (on_route_.size() < 2) return Seconds(0);
  std::ranges::reverse(on_route_);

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
