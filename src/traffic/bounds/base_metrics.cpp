#include "src/traffic/bounds/base_metrics.hpp"

#include "edsger/base/cancellation.hpp"
#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::traffic {

using namespace graph;

namespace {

/// Whether a metric's paces are lower bounds of the wanted ones, and within the slack on average.
bool serves(const LeastPaces& own, const LeastPaces& wanted, double slack) {
  // One step of fading more changes a bound little, and lets a metric serve for longer.
  const int spare_steps = slack > 0 ? 1 : 0;
  const auto is_spare = [&](int steps) { return 0 <= steps && steps <= spare_steps; };
  if (own.measured != wanted.measured || !is_spare(wanted.first_step - own.first_step) ||
      !is_spare(own.last_step - wanted.last_step)) {
    return false;
  }
  double excess = 0;
  for (std::size_t i = 0; i < own.of_curves.size(); ++i) {
    if (own.of_curves[i] > wanted.of_curves[i]) return false;
    excess += wanted.of_curves[i] / own.of_curves[i] - 1;
  }
  const auto near = [&](double factor, double other) {
    return factor >= other && factor <= other * (1 + slack);
  };
  return excess <= slack * static_cast<double>(own.of_curves.size()) &&
         std::ranges::equal(own.speed_factors, wanted.speed_factors, near);
}

}  // namespace

BaseMetric::BaseMetric(const Dataset& dataset)
    : dataset_(dataset), weights_(dataset.free_flow_metric()) {}

BaseMetric::BaseMetric(const Dataset& dataset, const RoadSpeeds& speeds, LeastPaces least)
    : dataset_(dataset),
      speeds_(&speeds),
      least_(std::move(least)),
      arrays_(customize(dataset.roads(), dataset.hierarchy(), turn_weight())),
      weights_(arrays_.view()) {}

Seconds BaseMetric::time(const Edge& edge, Metres from, Metres to) const {
  return free_flow_time(edge, to - from) * (least_ ? speeds_->pace(edge, from, to, *least_) : 1);
}

Weight BaseMetric::weight(EdgeId from, const Turn& turn, Metres length) const {
  const Edge& edge = dataset_.roads().edges[turn.to];
  if (!least_ && length == edge.length()) return free_flow_weight(dataset_.roads(), turn);
  const Seconds delay = least_ ? speeds_->turn_delay(from, turn.to) : Seconds(0);
  return (turn.time() + turn.penalty()).count() + to_weight(delay + time(edge, 0_m, length));
}

TurnWeight BaseMetric::turn_weight() const {
  return [this, &roads = dataset_.roads()](EdgeId from, const Turn& turn) {
    return weight(from, turn, roads.edges[turn.to].length());
  };
}

const Shortcuts& BaseMetric::shortcuts() const {
  if (!least_) return dataset_.shortcuts();
  std::call_once(unpacked_, [&] { shortcuts_.emplace(dataset_.hierarchy(), weights_); });
  return *shortcuts_;
}

Bound make_bound(const Dataset& dataset, std::shared_ptr<const BaseMetric> base, Instant from,
                 Instant until, const FadingMetric::TurnSurcharge& surcharge_of) {
  FadingMetric fading(dataset.roads(), dataset.hierarchy(), base->weights(), surcharge_of,
                      base->turn_weight());
  return {from,
          until,
          {},
          std::make_shared<Customization>(Customization{std::move(base), std::move(fading)})};
}

BaseMetrics::BaseMetrics(const Dataset& dataset, const RoadSpeeds& speeds,
                         std::shared_ptr<const MeasuredLayer> measured)
    : dataset_(dataset),
      speeds_(speeds),
      measured_(std::move(measured)),
      free_flow_(std::make_shared<BaseMetric>(dataset)) {}

const BaseMetrics::Pointer& BaseMetrics::floor() const {
  if (speeds_.lowest_pace() >= 1 && (!measured_ || measured_->lowest_pace >= 1)) return free_flow_;
  std::call_once(floor_made_, [&] {
    floor_ =
        std::make_shared<BaseMetric>(dataset_, speeds_, speeds_.least(Instant(), never, measured_));
  });
  return floor_;
}

Seconds BaseMetrics::span(Seconds duration) const {
  // The usual spans end just after the last five knots of a surcharge, where the bounds do. Each
  // publication needs its own metrics, so under measurements fewer spans are made.
  Seconds span = std::chrono::minutes(measured_ ? 24 : 58);
  while (span < duration && span < forever) span *= measured_ ? 4 : 1.44;
  return span;
}

BaseMetrics::Pointer BaseMetrics::find(Instant from, Instant to) const {
  return vary() ? find(speeds_.least(from, to, measured_), usual_slack) : free_flow_;
}

BaseMetrics::Pointer BaseMetrics::find(const LeastPaces& wanted, double slack) const {
  if (!speeds_.has_curves() && serves({}, wanted, slack)) return free_flow_;
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find_if(
      entries_, [&](const Entry& entry) { return serves(*entry.metric->least(), wanted, slack); });
  if (found == entries_.end()) return nullptr;
  found->used = std::chrono::steady_clock::now();
  entries_.splice(entries_.begin(), entries_, found);
  return found->metric;
}

BaseMetrics::Pointer BaseMetrics::obtain(Instant from, Instant to, double slack) const {
  constexpr std::size_t most_kept = 8;  // six for trips that leave now, and two for later trips
  constexpr std::chrono::minutes idle(10);
  LeastPaces wanted = speeds_.least(from, to, measured_);
  if (Pointer known = find(wanted, slack)) return known;
  auto made = std::make_shared<const BaseMetric>(dataset_, speeds_, std::move(wanted));
  const auto now = std::chrono::steady_clock::now();
  const std::scoped_lock lock(mutex_);
  entries_.push_front({made, now});
  while (entries_.size() > most_kept || entries_.back().used < now - idle) entries_.pop_back();
  return made;
}

void BaseMetrics::forget() const {
  const std::scoped_lock lock(mutex_);
  entries_.clear();
}

void BaseMetrics::note_waste(Instant from, Instant to, std::size_t labels) const {
  {
    // A customization takes about as long as a search that makes a label for each edge.
    const std::scoped_lock lock(mutex_);
    wasted_labels_ += labels;
    if (wasted_labels_ < dataset_.roads().edges.size()) return;
    wasted_labels_ = 0;
  }
  try {
    obtain(from, to);
  } catch (const Cancelled&) {  // the next search may have the time for it
    const std::scoped_lock lock(mutex_);
    wasted_labels_ = dataset_.roads().edges.size();
    throw;
  }
}

}  // namespace edsger::traffic
