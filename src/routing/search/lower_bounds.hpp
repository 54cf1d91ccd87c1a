#pragma once

#include "src/routing/search/moves.hpp"
#include "src/traffic/measured/measured_speeds.hpp"

namespace edsger::routing {

/// What all searches for one query share.
struct SearchContext {
  /// For the rule of the query's algorithm. All must outlive it.
  static SearchContext of(const traffic::Model& model, const traffic::Snapshot& snapshot,
                          const Query& query);

  const traffic::Model& model;
  const traffic::IncidentSet& incidents;
  /// They must hold for the rule that is searched by. May be empty.
  std::span<const traffic::Bound> bounds;
  const Query& query;
  /// Those that the rule prices by. Null if there are none.
  const traffic::MeasuredSpeeds* measured = nullptr;
  /// The query's `may_use` bars only a few roads, so the bounds are still a good guide.
  bool bars_little = false;
  /// Set if the bounds were made under other measurements, as in CarriedBounds.
  std::optional<Seconds> discount;

  const graph::Dataset& dataset() const { return model.dataset(); }
  const traffic::BaseMetrics& metrics() const { return metrics_under(model, measured); }
  /// On such a map there are so many detours that it takes long to prove a long route the best.
  bool has_many_streets() const { return model.roads().edges.size() >= 50'000; }
  Moves moves() const { return {dataset(), incidents, query}; }
  Seconds turn_delay(graph::EdgeId from, graph::EdgeId to) const {
    return query.algorithm == Algorithm::free_flow ? Seconds(0)
                                                   : model.speeds().turn_delay(from, to);
  }
  /// A deadline for which the usual `bounds` hold, unless they end before `earliest`. Past them a
  /// search has far looser ones. All are seconds since the query's `now`.
  double within_bounds(double earliest, double deadline) const;
};

/// The weights from which routes, tables and corridors take their lower bounds. Times are seconds
/// since the query's `now`.
struct LowerBounds {
  /// The tightest at hand that hold for the query's trips, if those end by a deadline.
  static LowerBounds choose(const SearchContext& context, Seconds deadline);

  /// A time in that of the fading metric, rounded up.
  float metric_time(Seconds time) const {
    return static_cast<float>(1000 * (time + discount - from).count() * (1 + 1e-6) + 1);
  }

  std::shared_ptr<const traffic::BaseMetric> base;
  /// Null if they know no incidents.
  const graph::FadingMetric* fading = nullptr;
  Seconds from{0};
  /// They hold for trips that end by then.
  Seconds until = forever;
  /// They hold at all times, for want of a metric for this one.
  bool loose = false;
  /// They are for this time, and know of every road that the query bars. Only then may a search
  /// trust them further than a lower bound must be trusted.
  bool fit = false;
  /// They hold only with this taken off each distance.
  Seconds discount{0};
};

}  // namespace edsger::routing
