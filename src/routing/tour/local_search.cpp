#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "src/base/cancellation_point.hpp"
#include "src/routing/tour/cycle.hpp"

// Iterated local search. Two moves improve a cycle: swapping two runs of places that follow each
// other (the 3-opt move that reverses nothing), and reversing a run (2-opt). Only arcs to near
// places are tried. When neither helps, a random double bridge shakes the cycle, and the result is
// kept if it is no worse.

namespace edsger::routing {
namespace {

using Order = std::vector<std::size_t>;

class CycleImprover {
 public:
  explicit CycleImprover(const CostMatrix& costs)
      : costs_(costs), count_(costs.size()), near_(count_), position_(count_) {
    constexpr std::size_t near_count = 8;
    for (std::size_t from = 0; from < count_; ++from) {
      Order& near = near_[from];
      for (std::size_t to = 0; to < count_; ++to) {
        if (to != from) near.push_back(to);
      }
      std::ranges::stable_sort(near, {}, [&](std::size_t to) { return costs(from, to); });
      near.resize(std::min(near_count, near.size()));
    }
  }

  /// Improves the order until no move helps at the `pending` places, or at those that moves touch.
  Order improve(Order order, Order pending) {
    order_ = std::move(order);
    pending_ = std::move(pending);
    index();
    while (!pending_.empty()) {
      const std::size_t place = pending_.back();
      pending_.pop_back();
      if (swap_runs_after(place) || reverse_run_after(place)) index();
    }
    return std::move(order_);
  }

 private:
  static constexpr double least_gain = 1e-3;  // above the rounding of sums

  void index() {
    reversal_.assign(1, 0);
    for (std::size_t i = 0; i < count_; ++i) {
      position_[order_[i]] = i;
      const std::size_t next = order_[i + 1 < count_ ? i + 1 : 0];
      reversal_.push_back(reversal_.back() + costs_(next, order_[i]) - costs_(order_[i], next));
    }
  }
  std::size_t after(std::size_t place) const {
    return position_[place] + 1 < count_ ? order_[position_[place] + 1] : order_.front();
  }
  std::size_t before(std::size_t place) const {
    return position_[place] > 0 ? order_[position_[place] - 1] : order_.back();
  }
  /// From 1, up to the whole cycle for a place to itself.
  std::ptrdiff_t steps(std::size_t from, std::size_t to) const {
    const auto ahead = static_cast<std::ptrdiff_t>(position_[to] - position_[from]);
    return ahead > 0 ? ahead : ahead + std::ssize(order_);
  }
  /// Rotates the order to begin with a place. The positions are stale until index().
  Order::iterator begin_at(std::size_t place) {
    const auto first = order_.begin() + static_cast<std::ptrdiff_t>(position_[place]);
    std::rotate(order_.begin(), first, order_.end());
    return order_.begin();
  }

  /// a [a1 .. b] [b1 .. c] c1 becomes a [b1 .. c] [a1 .. b] c1.
  bool swap_runs_after(std::size_t a) {
    const std::size_t a1 = after(a);
    for (const std::size_t b1 : near_[a]) {
      const double first_gain = costs_(a, a1) - costs_(a, b1);
      if (first_gain <= 0) break;
      const std::size_t b = before(b1);
      for (const std::size_t c1 : near_[b]) {
        const double second_gain = first_gain + costs_(b, b1) - costs_(b, c1);
        if (second_gain <= 0) break;
        const std::size_t c = before(c1);
        if (steps(a, c1) <= steps(a, b1)) continue;
        if (second_gain + costs_(c, c1) - costs_(c, a1) < least_gain) continue;
        const auto first = begin_at(a);
        std::rotate(first + 1, first + steps(a, b1), first + steps(a, c1));
        pending_.insert(pending_.end(), {a, a1, b, b1, c, c1});
        return true;
      }
    }
    return false;
  }

  /// a [a1 .. b] b1 becomes a [b .. a1] b1.
  bool reverse_run_after(std::size_t a) {
    const std::size_t a1 = after(a);
    for (const std::size_t b : near_[a]) {
      if (b == a1) break;
      const std::size_t b1 = after(b);
      const double inside = reversal_[position_[b]] - reversal_[position_[a1]] +
                            (position_[b] < position_[a1] ? reversal_.back() : 0);
      const double gain = costs_(a, a1) + costs_(b, b1) - costs_(a, b) - costs_(a1, b1) - inside;
      if (gain < least_gain) continue;
      const auto first = begin_at(a);
      std::reverse(first + 1, first + steps(a, b) + 1);
      pending_.insert(pending_.end(), {a, a1, b, b1});
      return true;
    }
    return false;
  }

  const CostMatrix& costs_;
  std::size_t count_;
  std::vector<Order> near_;
  Order order_;
  Order position_;
  /// What reversing the arcs before each position would add to the cost.
  std::vector<double> reversal_;
  Order pending_;
};

/// Always on to the nearest place that is left.
Order nearest_neighbour_cycle(const CostMatrix& costs) {
  Order order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin() + 1; next != order.end(); ++next) {
    const auto cost_to = [&](std::size_t place) { return costs(next[-1], place); };
    std::iter_swap(next, std::ranges::min_element(next, order.end(), {}, cost_to));
  }
  return order;
}

/// Turns three runs A B C that follow each other into C B A. Returns the places at the new arcs.
Order double_bridge(Order& order, std::mt19937& random) {
  constexpr std::size_t longest_run = 30;
  const auto draw = [&](std::size_t below) {
    return static_cast<std::ptrdiff_t>(random() % below);
  };
  std::rotate(order.begin(), order.begin() + draw(order.size()), order.end());
  std::array<Order::iterator, 4> cuts{order.begin() + 1};
  Order touched{order[0], order[1]};
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    cuts.at(i) = cuts.at(i - 1) + 1 + draw(std::min(longest_run, (order.size() - 2) / 3));
    touched.insert(touched.end(), {cuts.at(i)[-1], cuts.at(i)[0]});
    std::reverse(cuts.at(i - 1), cuts.at(i));
  }
  std::reverse(cuts.front(), cuts.back());
  return touched;
}

}  // namespace

std::vector<std::size_t> search_cycle(const CostMatrix& costs) {
  constexpr std::size_t shakes_for_each_place = 20;
  constexpr std::size_t fewest_to_shake = 5;
  CycleImprover improver(costs);
  const Order start = nearest_neighbour_cycle(costs);
  Order best = improver.improve(start, start);
  double least = costs.of_cycle(best);
  std::mt19937 random(1);
  for (std::size_t i = 0; best.size() >= fewest_to_shake && i < shakes_for_each_place * best.size();
       ++i) {
    cancellation_point(i);
    Order order = best;
    Order touched = double_bridge(order, random);
    order = improver.improve(std::move(order), std::move(touched));
    if (const double cost = costs.of_cycle(order); cost <= least) {
      least = cost;
      best = std::move(order);
    }
  }
  std::rotate(best.begin(), std::ranges::find(best, 0U), best.end());
  return best;
}

}  // namespace edsger::routing
