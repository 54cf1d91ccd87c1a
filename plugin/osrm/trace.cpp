#include "plugin/osrm/trace.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"

namespace edsger::plugin {
namespace {

/// As in OSRM, an approach has no say: it is the error of a fix that puts it on one side of its
/// road.
graph::FixHint hint_of(const routing::Location& location) {
  constexpr Metres meaningless = 1_km;  // as are `unlimited` and a radius that is left out
  graph::FixHint hint;
  if (location.radius < meaningless) hint.accuracy = location.radius;
  if (location.bearing) {
    hint.bearing = location.bearing->centre;
    hint.tolerance = location.bearing->tolerance;
  }
  return hint;
}

void read_timestamps(std::string_view list, std::span<graph::Fix> fixes) {
  const auto texts = split(list, ';');
  if (texts.size() != fixes.size()) {
    throw ApiError(
        codes::invalid_options,
        fmt::format("'timestamps' has {} elements for {} coordinates", texts.size(), fixes.size()));
  }
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    const std::optional<Instant> time = parse_instant(texts[i]);
    if (!time) {
      throw ApiError(
          codes::invalid_query,
          fmt::format("'timestamps' does not take '{}'; expected {}", texts[i], instant_forms));
    }
    if (i > 0 && *time < fixes[i - 1].time) {
      throw ApiError(codes::invalid_value,
                     fmt::format("'timestamps' must not fall, as they do at coordinate {}", i));
    }
    fixes[i].time = *time;
  }
}

/// OSRM's documents split a trace at gaps of over a minute. That alone would leave nothing of a
/// trace with about one fix a minute, so a gap must also be unusual for its trace.
Seconds longest_gap_in(std::span<const graph::Fix> fixes) {
  std::vector<Seconds> intervals;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    intervals.push_back(fixes[i].time - fixes[i - 1].time);
  }
  std::ranges::sort(intervals);
  return std::max(Seconds(60), 3 * intervals[(intervals.size() - 1) / 2]);
}

void check_trace_length(std::span<const graph::Fix> fixes) {
  constexpr Metres longest = 2000_km;
  constexpr Metres longest_step = 100_km;  // a longer one is not searched, and takes no time
  Metres length;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    length += std::min(longest_step, distance(fixes[i - 1].point, fixes[i].point));
  }
  if (length <= longest) return;
  throw ApiError(codes::too_big, fmt::format("A trace is at most {} km long", longest / 1_km));
}

}  // namespace

TraceParameters TraceParameters::take(Options& options,
                                      std::span<const routing::Location> locations) {
  TraceParameters trace;
  for (const routing::Location& location : locations) {
    trace.fixes.push_back({location.point});
    trace.hints.push_back(hint_of(location));
  }
  check_trace_length(trace.fixes);
  const std::optional<std::string> timestamps = options.take("timestamps");
  if (timestamps) read_timestamps(*timestamps, trace.fixes);
  const bool split =
      options.take_word("gaps", std::to_array<std::string_view>({"split", "ignore"})) == 0;
  trace.matching = {.timed = timestamps && trace.fixes.front().time < trace.fixes.back().time,
                    .longest_gap = split ? longest_gap_in(trace.fixes) : forever,
                    .excluded = take_excluded(options)};
  trace.tidy = options.take_flag("tidy", false);
  const bool names_waypoints = options.has("waypoints");
  std::vector<std::size_t> waypoints = take_waypoints(options, locations.size());
  if (names_waypoints) trace.waypoints = std::move(waypoints);
  return trace;
}

std::vector<graph::MatchedFix> TraceParameters::shown(
    std::span<const graph::MatchedFix> part) const {
  // OSRM's thresholds.
  constexpr Metres least_distance = 15_m;
  constexpr Seconds least_time{5};
  std::vector<graph::MatchedFix> kept{part.front()};
  for (const graph::MatchedFix& fix : part.subspan(1)) {
    const bool apart =
        distance(fixes[kept.back().fix].point, fixes[fix.fix].point) >= least_distance &&
        (!matching.timed || fix.time - kept.back().time >= least_time);
    const bool needed = &fix == &part.back() || (!waypoints.empty() && is_waypoint(fix.fix));
    if (!tidy || apart || needed) kept.push_back(fix);
  }
  return kept;
}

}  // namespace edsger::plugin
