#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "edsger/base/sparse_index.hpp"
#include "edsger/graph/surcharge.hpp"

namespace edsger::graph {

/// The surcharges of the arcs of one direction. Few arcs have one.
class Surcharges {
 public:
  explicit Surcharges(std::size_t arc_count) : index_(arc_count) {}

  /// Null if the arc has none.
  const Surcharge* find(std::size_t arc) const {
    const auto position = index_.find(arc);
    return position ? &values_[*position] : nullptr;
  }
  /// `weight` is below no_way, and the sum may be above it.
  Weight add_to(Weight weight, std::size_t arc, float end) const {
    const Surcharge* surcharge = find(arc);
    return surcharge == nullptr ? weight : weight + surcharge->at(end);
  }

  /// The lower vertices by which an arc's best ways go, at some time. Empty if it has no surcharge.
  std::span<const Rank> middles(std::size_t arc) const {
    const auto position = index_.find(arc);
    return position ? middles_[Id<Surcharge>(*position)] : std::span<const Rank>();
  }

  /// Arcs come in rising order.
  void append(std::size_t arc, const Surcharge& surcharge, std::span<const Rank> middles);
  /// Room that stays unused takes no memory, whereas growing would leave copies behind.
  void reserve(std::size_t arc_count) { values_.reserve(arc_count); }

 private:
  SparseIndex index_;
  std::vector<Surcharge> values_;
  Lists<Id<Surcharge>, Rank> middles_;
};

/// A time-dependent metric of a customizable contraction hierarchy (CCH). Its weights fall with
/// time, as the expected delay of an incident does. It holds only what differs from a base metric,
/// so it customizes only the vertices above a difference (partial customization).
class FadingMetric {
 public:
  /// Covers the turn and the whole edge after it. Empty if there is none.
  using TurnSurcharge = std::function<std::optional<Surcharge>(EdgeId from, const Turn& turn)>;

  /// `base` holds the free-flow weights. It and the hierarchy must outlive the metric.
  FadingMetric(const RoadGraph& roads, const Hierarchy& hierarchy, const Metric& base,
               const TurnSurcharge& surcharge_of);
  /// The same for a base that was customized with any `weight_of`.
  FadingMetric(const RoadGraph& roads, const Hierarchy& hierarchy, const Metric& base,
               const TurnSurcharge& surcharge_of, const TurnWeight& weight_of);

  const Metric& base() const { return base_; }
  const Surcharges& up() const { return up_; }
  const Surcharges& down() const { return down_; }
  /// Whether any arc between the vertex and a higher one has a surcharge.
  bool charges(Rank rank) const { return charged_[rank.index()]; }

  /// Plain weights for drives that end by a time.
  MetricArrays<Owned> at(float time) const;

 private:
  Metric base_;
  Surcharges up_;
  Surcharges down_;
  std::vector<bool> charged_;
};

}  // namespace edsger::graph
