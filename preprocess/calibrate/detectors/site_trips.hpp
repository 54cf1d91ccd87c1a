#pragma once

#include "edsger/traffic/schedule.hpp"
#include "preprocess/calibrate/detectors/site_roads.hpp"

namespace edsger::preprocess {

/// How long after the measurements the scored trips leave, in steps: now, and in 30 and 60 minutes.
inline constexpr std::array<int, 3> departure_steps{0, 6, 12};

/// When a drive ends that starts at `time` and takes `free_flow` at a pace of 1. Times count from
/// the start of a step, and `pace_at(step)` gives the pace. It calls `visit(step, time)` for each
/// time that it spends at one pace. Not a number if any pace is not.
Seconds finish_drive(Seconds time, Seconds free_flow, auto&& pace_at, auto&& visit) {
  if (std::isnan(time.count())) return time;
  for (auto step = static_cast<int>(time / traffic::Fading::step);; ++step) {
    const double pace = pace_at(step);
    if (std::isnan(pace)) return Seconds(pace);
    const Seconds spent = std::min(free_flow * pace, (step + 1) * traffic::Fading::step - time);
    visit(step, spent);
    time += spent;
    if (spent == free_flow * pace) return time;
    free_flow -= spent / pace;
  }
}

/// A trip as the sites that it passes. Every metre of it is measured.
struct SiteTrip {
  struct Part {
    std::size_t site;
    Seconds free_flow;
  };

  void add(std::size_t site, Seconds free_flow) {
    if (parts.empty() || parts.back().site != site) parts.push_back({site, {}});
    parts.back().free_flow += free_flow;
  }
  /// What it takes if `pace_at(site, steps since the departure)` gives the paces. Not a number if
  /// any of those is not.
  template <class PaceAt>
  Seconds drive(PaceAt&& pace_at) const {
    return drive(pace_at, [](std::size_t, int, Seconds) {});
  }
  /// Also calls `visit(site, step, time)` for each time that it spends at one pace.
  template <class PaceAt, class Visit>
  Seconds drive(PaceAt&& pace_at, Visit&& visit) const {
    Seconds time(0);
    for (const Part& part : parts) {
      time = finish_drive(
          time, part.free_flow, [&](int step) { return pace_at(part.site, step); },
          [&](int step, Seconds spent) { visit(part.site, step, spent); });
    }
    return time;
  }

  std::vector<Part> parts;
  std::vector<graph::Stretch> road;
  Metres length;
};

/// Trips of about 15 km along one carriageway, or as long as the rows of sites allow. They start
/// and end at the point of a site, or at an end of its line.
std::vector<SiteTrip> site_trips(const SpeedHistory& history, const SiteRoads& roads,
                                 std::size_t most_trips);

/// The steps of the history on which forecasts are scored: every `stride` steps from 06:00 to
/// 20:00, which is when most people drive.
std::vector<SpeedHistory::Step> scored_steps(const SpeedHistory& history,
                                             const traffic::Schedule& schedule, int stride);

/// Up to `most` of some items, evenly spaced.
template <class Item>
std::vector<Item> thinned(std::vector<Item> all, std::size_t most) {
  const std::size_t count = std::min(all.size(), most);
  std::vector<Item> kept;
  kept.reserve(count);
  for (std::size_t i = 0; i < count; ++i) kept.push_back(std::move(all[i * all.size() / count]));
  return kept;
}

}  // namespace edsger::preprocess
