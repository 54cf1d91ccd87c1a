#include "preprocess/calibrate/detectors/site_trips.hpp"

namespace edsger::preprocess {
namespace {

/// A place on a part of the sites' roads.
struct PartPosition {
  std::size_t part;
  Metres offset;
};

class TripMaker {
 public:
  TripMaker(const SpeedHistory& history, const SiteRoads& roads)
      : history_(history), roads_(roads), ends_(roads.parts().size()) {
    for (std::size_t site = 0; site < history.sites.size(); ++site) {
      const traffic::PlacedSite& placed = history.placed[site];
      const bool is_point = history.sites[site].is_point();
      starts_.push_back(position_on(site, is_point ? placed.behind : 0_m));
      if (const auto end = position_on(site, is_point ? placed.behind : placed.link.length))
        ends_[end->part] = end->offset;
    }
  }

  /// To the last site that lies within the longest length.
  SiteTrip trip_from(std::size_t site) const {
    constexpr Metres longest = 16_km;
    constexpr Metres widest_gap = 20_m;
    if (!starts_[site]) return {};
    std::vector<std::pair<std::size_t, graph::Stretch>> passed;
    std::size_t kept = 0;
    Metres last_end;
    Metres length;
    for (auto [index, from] = starts_[site].value_or(PartPosition()); length < longest;) {
      const SiteRoads::Part& part = roads_.parts()[index];
      passed.push_back({part.site, {part.stretch.heading, from, part.stretch.to}});
      if (const auto end = ends_[index]; end && *end > from && length + (*end - from) <= longest)
        std::tie(kept, last_end) = std::pair(passed.size(), *end);
      length += part.stretch.to - from;
      const traffic::ChainLink& link = roads_.links()[index];
      if (!link.next.valid() || link.gap > widest_gap || passed.size() > ends_.size()) break;
      index = link.next.index();
      from = roads_.parts()[index].stretch.from;
    }
    passed.resize(kept);
    if (kept > 0) passed.back().second.to = last_end;
    SiteTrip trip;
    for (const auto& [own, stretch] : passed) extend(trip, own, stretch);
    return trip;
  }

 private:
  /// At a distance along a site's road. Empty if another site holds the road there.
  std::optional<PartPosition> position_on(std::size_t site, Metres along) const {
    constexpr Metres rounding{0.01};
    for (const graph::Stretch& stretch : history_.placed[site].road) {
      const Metres offset = stretch.from + along;
      along -= stretch.length();
      for (const SiteRoads::Part& part : roads_.on(stretch.heading)) {
        if (part.site == site && part.stretch.from <= offset &&
            offset <= part.stretch.to + rounding)
          return {{static_cast<std::size_t>(&part - roads_.parts().data()),
                   std::min(offset, part.stretch.to)}};
      }
    }
    return std::nullopt;
  }

  void extend(SiteTrip& trip, std::size_t site, const graph::Stretch& stretch) const {
    trip.add(site, stretch.length() / history_.free_flow[site]);
    if (trip.road.empty() || trip.road.back().heading != stretch.heading)
      trip.road.push_back(stretch);
    trip.road.back().to = stretch.to;
    trip.length += stretch.length();
  }

  const SpeedHistory& history_;
  const SiteRoads& roads_;
  /// By site.
  std::vector<std::optional<PartPosition>> starts_;
  /// By part: where on it a trip may end.
  std::vector<std::optional<Metres>> ends_;
};

}  // namespace

std::vector<SiteTrip> site_trips(const SpeedHistory& history, const SiteRoads& roads,
                                 std::size_t most_trips) {
  const TripMaker maker(history, roads);
  std::vector<Metres> lengths;
  lengths.reserve(history.sites.size());
  for (std::size_t site = 0; site < history.sites.size(); ++site)
    lengths.push_back(maker.trip_from(site).length);
  const Metres shortest = std::ranges::max(lengths) * 0.6;
  std::vector<std::size_t> firsts;
  for (std::size_t site = 0; site < lengths.size(); ++site) {
    if (lengths[site] > shortest) firsts.push_back(site);
  }
  std::vector<SiteTrip> trips;
  for (const std::size_t site : thinned(std::move(firsts), most_trips))
    trips.push_back(maker.trip_from(site));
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
