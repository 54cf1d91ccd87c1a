#include "preprocess/calibrate/detectors/site_trips.hpp"

namespace edsger::preprocess {
namespace {

/// From a site's point to the last point within `longest`. A site that is a line is a trip itself.
SiteTrip trip_from(const SpeedHistory& history, std::size_t first, Metres longest) {
  SiteTrip trip;
  const auto add = [&](std::size_t site, Metres from, Metres to) {
    trip.parts.push_back({site, (to - from) / history.free_flow[site]});
    for (const graph::Stretch& stretch :
         traffic::part_of_road(history.placed[site].road, from, to)) {
      if (!trip.road.empty() && trip.road.back().heading == stretch.heading) {
        trip.road.back().to = stretch.to;
      } else {
        trip.road.push_back(stretch);
      }
    }
  };
  if (!history.sites[first].is_point()) add(first, 0_m, history.placed[first].link.length);
  Metres length;
  for (std::size_t site = first; history.placed[site].link.next.valid();) {
    const traffic::PlacedSite& own = history.placed[site];
    const std::size_t next = own.link.next.index();
    // Where two roads merge, the next site reaches back along only one of them.
    const Metres ahead = own.link.length - own.behind;
    length += ahead * 2;
    if (length > longest || std::abs((history.placed[next].behind - ahead).count()) > 20 ||
        history.placed[next].road.empty() || own.road.empty()) {
      break;
    }
    const graph::Stretch& joint = history.placed[next].road.front();
    if (joint.heading != own.road.back().heading && joint.from > 20_m) break;
    add(site, own.behind, own.link.length);
    add(next, 0_m, history.placed[next].behind);
    site = next;
  }
  return trip;
}

Metres length_of_trip(const SiteTrip& trip) {
  Metres length;
  for (const graph::Stretch& stretch : trip.road) length += stretch.length();
  return length;
}

}  // namespace

std::vector<SiteTrip> site_trips(const SpeedHistory& history) {
  constexpr std::size_t most_trips = 100;
  std::vector<SiteTrip> all;
  Metres longest;
  for (std::size_t site = 0; site < history.sites.size(); ++site) {
    all.push_back(trip_from(history, site, 16_km));
    longest = std::max(longest, std::min(length_of_trip(all.back()), 16_km));
  }
  std::erase_if(all, [&](const SiteTrip& trip) { return length_of_trip(trip) <= longest * 0.6; });
  std::vector<SiteTrip> trips;
  const std::size_t count = std::min(all.size(), most_trips);
  trips.reserve(count);
  for (std::size_t i = 0; i < count; ++i) trips.push_back(std::move(all[i * all.size() / count]));
  return trips;
}

std::vector<SpeedHistory::Step> scored_steps(const SpeedHistory& history,
                                             const traffic::Schedule& schedule, int stride) {
  std::vector<SpeedHistory::Step> steps;
  for (const auto& [step, row] : history.paces) {
    const double hour =
        std::fmod(schedule.into_week(SpeedHistory::time_of(step)) / std::chrono::hours(1), 24);
    if (step % stride == 0 && 6 <= hour && hour < 20) steps.push_back(step);
  }
  return steps;
}

}  // namespace edsger::preprocess
