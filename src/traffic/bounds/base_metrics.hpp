#pragma once

#include <list>

#include "edsger/graph/dataset.hpp"
#include "edsger/traffic/bound.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::traffic {

/// The contraction hierarchy, customized with the fastest that each road is during some time. Its
/// distances are lower bounds for trips within that time (Werner and Zeitz's interval-min metric).
class BaseMetric {
 public:
  /// Free flow, which the dataset has customized already.
  explicit BaseMetric(const graph::Dataset& dataset);
  /// The dataset and the speeds must outlive it.
  BaseMetric(const graph::Dataset& dataset, const RoadSpeeds& speeds, LeastPaces least);

  const graph::Metric& weights() const { return weights_; }
  /// Empty at free flow.
  const std::optional<LeastPaces>& least() const { return least_; }
  /// The least time for an edge between two offsets.
  Seconds time(const graph::Edge& edge, Metres from, Metres to) const;
  /// Of a turn and a length of the edge after it.
  graph::Weight weight(graph::EdgeId from, const graph::Turn& turn, Metres length) const;
  /// The same for whole edges. It is valid for as long as the metric.
  graph::TurnWeight turn_weight() const;
  /// Built on first use.
  const graph::Shortcuts& shortcuts() const;

 private:
  const graph::Dataset& dataset_;
  const RoadSpeeds* speeds_ = nullptr;
  std::optional<LeastPaces> least_;
  graph::MetricArrays<graph::Owned> arrays_;
  graph::Metric weights_;
  mutable std::once_flag unpacked_;
  mutable std::optional<graph::Shortcuts> shortcuts_;
};

/// A guess that decides how much is searched, and never what is found.
inline Seconds rough_trip_time(graph::Coordinate from, graph::Coordinate to) {
  constexpr Speed as_the_crow_flies = 40_kmh;
  return graph::distance(from, to) / as_the_crow_flies;
}

/// A base metric, and what incidents add to it.
struct Customization {
  std::shared_ptr<const BaseMetric> base;
  graph::FadingMetric fading;
};

/// Customizes a base with surcharges whose times count from `from`.
Bound make_bound(const graph::Dataset& dataset, std::shared_ptr<const BaseMetric> base,
                 Instant from, Instant until,
                 const graph::FadingMetric::TurnSurcharge& surcharge_of);

/// The base metrics that were needed lately. Each takes as much memory as the hierarchy's weights,
/// so few are kept. Any thread may call any function.
class BaseMetrics {
 public:
  using Pointer = std::shared_ptr<const BaseMetric>;
  /// A metric serves a time whose paces are at most this share above its own. With more slack a
  /// search grows quickly, and with less a metric is seldom used twice.
  static constexpr double usual_slack = 0.03;

  /// The dataset and the speeds must outlive it.
  BaseMetrics(const graph::Dataset& dataset, const RoadSpeeds& speeds,
              std::shared_ptr<const MeasuredLayer> measured = nullptr);

  /// If not, free flow serves at all times.
  bool vary() const { return measured_ || speeds_.vary(); }
  /// Whether a metric holds under the same measurements as these do.
  bool shares_measurements(const BaseMetric& metric) const {
    return metric.least() ? metric.least()->measured == measured_ : !measured_;
  }
  /// The time that a metric should span to serve a trip of some duration. Spans grow in steps, so
  /// that trips share metrics. They start from about an hour, or from less under measurements,
  /// since an excess has mostly faded by then.
  Seconds span(Seconds duration) const;

  const Pointer& free_flow() const { return free_flow_; }
  /// It holds at all times. It is made on first use.
  const Pointer& floor() const;
  /// One for trips between two instants. It is customized if no known one serves.
  Pointer obtain(Instant from, Instant to, double slack = usual_slack) const;
  /// Null if no known one serves.
  Pointer find(Instant from, Instant to) const;
  /// Frees those that no bound or search holds.
  void forget() const;
  /// Notes the labels of a search that had no metric for its time. Once those have cost as much as
  /// a customization, it makes one. So no series of requests costs more than twice what it must.
  void note_waste(Instant from, Instant to, std::size_t labels) const;

 private:
  struct Entry {
    Pointer metric;
    std::chrono::steady_clock::time_point used;
  };

  Pointer find(const LeastPaces& wanted, double slack) const;

  const graph::Dataset& dataset_;
  const RoadSpeeds& speeds_;
  std::shared_ptr<const MeasuredLayer> measured_;
  Pointer free_flow_;
  mutable std::once_flag floor_made_;
  mutable Pointer floor_;
  mutable std::mutex mutex_;          // guards the rest, and covers no customization
  mutable std::list<Entry> entries_;  // the last used first
  mutable std::size_t wasted_labels_ = 0;
};

}  // namespace edsger::traffic
