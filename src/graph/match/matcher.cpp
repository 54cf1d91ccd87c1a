#include "src/graph/match/matcher.hpp"

namespace edsger::graph {
namespace {

/// Whether the match breaks before observation `next`, if `last` is the last one that was reached.
/// A few stray fixes are outliers, and so is a short burst. More mean that the vehicle left the
/// map's roads, or that the match went astray.
bool breaks_before(const TransitionSearch::Trace& trace, std::size_t last, std::size_t next) {
  constexpr std::size_t few = 2;
  constexpr std::size_t longest_burst = 20;
  constexpr Seconds short_time{45};
  const Instant arrival = trace.observations[next].arrival;
  if (arrival - trace.observations[next - 1].departure > trace.options.longest_gap) return true;
  const std::size_t missed = next - last - 1;
  if (missed <= few) return false;
  return !trace.options.timed || missed > longest_burst ||
         arrival - trace.observations[last].departure > short_time;
}

}  // namespace

Match Matcher::match(const Dataset& dataset, std::span<const Fix> fixes,
                     const MatchOptions& options, std::span<const FixHint> hints) {
  const std::vector<Observation> observations = observations_of(dataset, fixes, hints, options);
  const TransitionSearch::Trace trace{dataset.roads(), observations, options,
                                      path_costs_for(observations, options.timed)};
  Match match;
  for (std::size_t first = 0; first + 1 < observations.size();) {
    fill_trellis(dataset, trace, first);
    append_best_path(dataset.roads(), trellis_, observations, fixes, match);
    first = (trellis_.layers.empty() ? first : trellis_.layers.back().observation) + 1;
  }
  return match;
}

void Matcher::fill_trellis(const Dataset& dataset, const TransitionSearch::Trace& trace,
                           std::size_t first) {
  trellis_.clear();
  find_candidates(dataset, trace.observations[first], trace.options.excluded, candidates_);
  search_.add_states(trace, first, candidates_, trellis_);
  if (!trellis_.end_layer(first)) return;

  std::size_t unreached = 0;
  for (std::size_t next = first + 1; next < trace.observations.size(); ++next) {
    if (breaks_before(trace, trellis_.layers.back().observation, next)) return;
    find_candidates(dataset, trace.observations[next], trace.options.excluded, candidates_);
    if (candidates_.empty()) continue;
    search_.add_states(trace, next, candidates_, trellis_);
    if (trellis_.end_layer(next)) continue;
    // If two fixes cannot be reached from the very first, that one is the outlier.
    if (trellis_.layers.size() == 1 && ++unreached == 2) return;
  }
}

}  // namespace edsger::graph
