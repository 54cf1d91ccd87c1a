#include "src/routing/tour/timed_orders.hpp"

#include <cmath>
#include <map>
#include <random>

#include "src/base/cancellation_point.hpp"
#include "src/base/min_time.hpp"

namespace edsger::routing {
namespace {

using StopOrder = std::vector<std::size_t>;

/// A vehicle that leaves a stop. Times are seconds since the departure.
struct Leaving {
  double cost() const { return mean + cost_of_a_miss.count() * risk; }
  /// Then no way on is better for it than for the other.
  bool is_behind(const Leaving& other) const {
    return mean >= other.mean && slow >= other.slow && risk >= other.risk;
  }

  /// Adds a time, with the parts of its margin that are shared and that are its own.
  void add(double time, double shared, double own) {
    const double margin = slow - mean;
    const double square = margin * margin + shared * (2 * shared_margin + shared) + own * own;
    mean += time;
    slow = mean + std::sqrt(square);
    shared_margin += shared;
  }
  void wait_until(double time) {
    const double margin = slow - mean;
    mean = std::max(mean, time);
    slow = std::max(slow, time);
    if (margin > 0) shared_margin *= (slow - mean) / margin;
  }

  double mean = 0;
  double slow = 0;  // the 90th percentile
  double shared_margin = 0;
  double risk = 0;  // summed over the windows so far
};

/// About the chance of being late, while that is small. It grows ever more slowly with the
/// lateness, so that a hopeless window does not spoil the others.
double risk_of(double mean, double slow, double closes) {
  constexpr double logit_of_90_percent = 2.2;
  constexpr double safe = -12;
  const double logit = logit_of_90_percent * (mean - closes) / std::max(slow - mean, 1.0);
  if (logit < safe) return 0;
  return std::log1p(logit > -safe ? logit : std::log1p(std::exp(logit)));
}

class OrderPricer {
 public:
  explicit OrderPricer(const TimedTour& tour)
      : tour_(tour),
        shared_(std::sqrt(tour.shared_by_legs)),
        own_(std::sqrt(1 - tour.shared_by_legs)) {}

  /// At a position of an order, after leaving the one before.
  Leaving next(Leaving before, const StopOrder& order, std::size_t position) {
    constexpr Seconds no_route(1e8);
    constexpr double normal_of_90_percent = 1.28;
    cancellation_point(++steps_);
    if (position > 0) {
      const Table::Cell& cell =
          tour_.table.cells[order[position - 1] * tour_.stops.size() + order[position]];
      const double slowdown = slowdown_at(Seconds(before.mean));
      const double mean = slowdown * min_time(cell.duration, no_route).count();
      const double margin =
          slowdown * min_time(max_time(cell.quantile, cell.duration), no_route).count() - mean;
      before.add(mean, shared_ * margin, own_ * margin);
    }
    const Stop stop = stop_at(tour_.stops, order, position);
    before.risk += risk_of(before.mean, before.slow, (stop.closes - tour_.departure).count());
    before.wait_until((stop.opens - tour_.departure).count());
    before.add(stop.service.count(), 0, normal_of_90_percent * stop.service_stddev.count());
    return before;
  }

  std::size_t steps() const { return steps_; }

 private:
  double slowdown_at(Seconds time) const {
    const auto later =
        std::ranges::upper_bound(tour_.slowdowns, time, {}, &std::pair<Seconds, double>::first);
    return later == tour_.slowdowns.begin() ? 1 : std::prev(later)->second;
  }

  const TimedTour& tour_;
  /// The factors that split a leg's margin.
  double shared_;
  double own_;
  std::size_t steps_ = 0;
};

/// Branch and bound over all orders.
class AllOrders {
 public:
  explicit AllOrders(const TimedTour& tour) : tour_(tour), pricer_(tour), order_(tour.order) {
    extend({}, 0);
  }

  std::vector<StopOrder> best() const {
    std::vector<StopOrder> orders;
    for (const auto& [cost, order] : best_) orders.push_back(order);
    return orders;
  }

 private:
  void extend(const Leaving& before, std::size_t position) {
    constexpr std::size_t kept = 8;
    if (best_.size() == kept && before.cost() >= best_.rbegin()->first) return;
    if (position == order_.size()) {
      best_.emplace(before.cost(), order_);
      if (best_.size() > kept) best_.erase(std::prev(best_.end()));
      return;
    }
    const std::size_t free_end = order_.size() - tour_.fixed_last;
    const bool is_free = tour_.fixed_first <= position && position < free_end;
    for (std::size_t other = position; other < (is_free ? free_end : position + 1); ++other) {
      std::swap(order_[position], order_[other]);
      extend(pricer_.next(before, order_, position), position + 1);
      std::swap(order_[position], order_[other]);
    }
  }

  const TimedTour& tour_;
  OrderPricer pricer_;
  StopOrder order_;
  std::multimap<double, StopOrder> best_;
};

/// Iterated local search. A move shifts a run of up to three stops (or-opt), or reverses a run.
class TimedImprover {
 public:
  explicit TimedImprover(const TimedTour& tour)
      : tour_(tour),
        pricer_(tour),
        first_(tour.fixed_first),
        end_(tour.order.size() - tour.fixed_last) {}

  StopOrder run() {
    StopOrder by_windows = tour_.order;
    std::stable_sort(at(by_windows, first_), at(by_windows, end_), [&](auto a, auto b) {
      return std::tie(tour_.stops[a].closes, tour_.stops[a].opens) <
             std::tie(tour_.stops[b].closes, tour_.stops[b].opens);
    });
    std::pair best = std::min(improve(by_windows), improve(tour_.order));
    std::mt19937 random(1);
    while (has_time()) {
      StopOrder shaken = best.second;
      for (int swaps = 0; swaps < 3; ++swaps) {
        std::swap(shaken[first_ + random() % (end_ - first_)],
                  shaken[first_ + random() % (end_ - first_)]);
      }
      best = std::min(best, improve(std::move(shaken)));
    }
    return best.second;
  }

 private:
  static StopOrder::iterator at(StopOrder& order, std::size_t position) {
    return order.begin() + static_cast<std::ptrdiff_t>(position);
  }

  /// Counted in steps, so that the same request always gets the same order.
  bool has_time() const {
    constexpr std::size_t steps_for_each_pair = 2000;
    constexpr std::size_t most_steps = 40'000'000;
    return pricer_.steps() < std::min(most_steps, steps_for_each_pair * end_ * end_);
  }

  std::pair<double, StopOrder> improve(StopOrder order) {
    order_ = tried_ = std::move(order);
    leaving_.assign(order_.size() + 1, {});
    price_from(0);
    for (bool improved = true; improved && has_time();) {
      improved = false;
      for (std::size_t from = first_; from < end_; ++from) {
        for (std::size_t to = from + 2; to <= end_; ++to)
          improved = try_moves(from, to) || improved;
      }
    }
    return {leaving_.back().cost(), order_};
  }

  /// Those that change the positions from one up to another.
  bool try_moves(std::size_t from, std::size_t to) {
    constexpr std::size_t longest_run = 3;
    std::reverse(at(tried_, from), at(tried_, to));
    if (keep_if_better(from, to)) return true;
    for (std::size_t run = 1; run <= longest_run && 2 * run < to - from; ++run) {
      for (const std::size_t middle : {from + run, to - run}) {
        std::rotate(at(tried_, from), at(tried_, middle), at(tried_, to));
        if (keep_if_better(from, to)) return true;
      }
    }
    return false;
  }

  bool keep_if_better(std::size_t from, std::size_t to) {
    constexpr double least_gain = 1e-3;  // above the rounding of sums
    const double to_beat = leaving_.back().cost() - least_gain;
    Leaving leaving = leaving_[from];
    std::size_t position = from;
    for (; position < order_.size(); ++position) {
      leaving = pricer_.next(leaving, tried_, position);
      if (leaving.cost() >= to_beat) break;
      if (position >= to && leaving.is_behind(leaving_[position + 1])) break;
    }
    if (position < order_.size()) {
      std::copy(at(order_, from), at(order_, to), at(tried_, from));
      return false;
    }
    order_ = tried_;
    price_from(from);
    return true;
  }

  void price_from(std::size_t position) {
    for (; position < order_.size(); ++position)
      leaving_[position + 1] = pricer_.next(leaving_[position], order_, position);
  }

  const TimedTour& tour_;
  OrderPricer pricer_;
  std::size_t first_;  // the positions that may move
  std::size_t end_;
  StopOrder order_;
  StopOrder tried_;               // the same, but for the move at hand
  std::vector<Leaving> leaving_;  // the stop before each position
};

}  // namespace

Stop stop_at(std::span<const Stop> stops, std::span<const std::size_t> order,
             std::size_t position) {
  Stop stop = stops[order[position]];
  if (order.size() == stops.size()) return stop;
  if (position == 0) stop.closes = never;
  return position < stops.size() ? stop : Stop{.closes = stop.closes};
}

std::vector<StopOrder> timed_orders(const TimedTour& tour) {
  constexpr std::size_t most_exact_stops = 10;
  if (tour.stops.size() <= most_exact_stops) return AllOrders(tour).best();
  return {TimedImprover(tour).run()};
}

}  // namespace edsger::routing
