#pragma once

#include <algorithm>
#include <concepts>
#include <vector>

#include "edsger/base/id.hpp"
#include "edsger/base/stamped_array.hpp"
#include "edsger/base/units.hpp"

namespace edsger::routing {

/// A lower bound on the cost from a vertex to the goal, infinite if there is no way. If along some
/// arc it falls by more than the arc's cost, a vertex may have to be expanded again.
template <class Type, class Vertex>
concept Potential = requires(Type& potential, Vertex vertex) {
  { potential(vertex) } -> std::convertible_to<double>;
};

/// The search of Algorithms 1 and 2 of the paper, for every graph and every cost rule.
///
/// A `Label` is what a cost rule knows on reaching a vertex. Its `cost()` orders the search, and
/// each vertex keeps only the cheapest. One object serves one thread, and keeps its memory from
/// one search to the next.
template <class Vertex, class Label>
class AStar {
 public:
  struct Step {
    Vertex vertex;
    Label label;
  };

  /// Finds the cheapest way to `goal` among vertices below `vertex_count`. Returns false if there
  /// is none that costs at most `limit`.
  ///
  /// `start(offer)` offers the first vertices and `expand(vertex, label, offer)` the successors of
  /// one, each by `offer(successor, price)`. `price()` returns the successor's label, at infinite
  /// cost if the way is shut; it is called only when that label could still matter.
  template <Potential<Vertex> Bound, class Start, class Expand>
  bool run(std::size_t vertex_count, Vertex goal, Bound&& potential, Start&& start, Expand&& expand,
           double limit = infinity) {
    clear(vertex_count, limit);
    const auto offer = [&](Vertex vertex, auto&& price) { relax(vertex, price, potential); };
    start(offer);
    while (!queue_.empty()) {
      if (!pop()) continue;
      Visit& visit = visits_[current_];
      if (visit.step.vertex == goal) return true;
      visit.settled = true;
      const Step step = visit.step;  // expanding may move the visits
      expand(step.vertex, step.label, offer);
    }
    return false;
  }

  /// Kept for programs that were written against release 0.1. The library does not call it.
  /// The same search towards several goals. The potential is the least of one for each goal, so it
  /// rises as goals are reached or given up. `advance(key)` is told of each key before its turn,
  /// and ends the search by returning false. Inside `expand`, path() leads to the vertex at hand.
  template <Potential<Vertex> Bound, class Start, class Expand, class Advance>
  void sweep(std::size_t vertex_count, Bound&& potential, Start&& start, Expand&& expand,
             Advance&& advance) {
    clear(vertex_count, infinity);
    const auto offer = [&](Vertex vertex, auto&& price) { relax(vertex, price, potential); };
    start(offer);
    while (!queue_.empty() && advance(queue_.front().key)) {
      const double queued_at = queue_.front().key;
      if (!pop()) continue;
      const Step step = visits_[current_].step;
      if (const double key = step.label.cost() + potential(step.vertex); key > queued_at) {
        if (key < infinity) push({key, current_});
        continue;
      }
      visits_[current_].settled = true;
      expand(step.vertex, step.label, offer);
    }
  }

  /// Inside `expand`: goes on as weighted A*, with the potential times `greed` and a new limit. It
  /// then expands no vertex twice, and finds a way that may cost `greed` times the least.
  void weigh(double greed, double limit) {
    for (Entry& entry : queue_) {
      const double cost = visits_[entry.visit].step.label.cost();
      entry.key = cost + (entry.key - cost) * (greed / greed_);
    }
    std::make_heap(queue_.begin(), queue_.end(), later);
    greed_ = greed;
    limit_ = limit;
  }

  /// After a search that succeeded: its steps, from a first vertex to the goal.
  std::vector<Step> path() const {
    std::vector<Step> steps;
    for (VisitId id = current_; id.valid(); id = visits_[id].parent) {
      steps.push_back(visits_[id].step);
    }
    std::reverse(steps.begin(), steps.end());
    return steps;
  }

  /// After a search that failed: the least that a way could still cost, infinite if there is none.
  double lower_bound() const { return least_dropped_; }

  /// How many labels the last search kept, as a measure of its work.
  std::size_t label_count() const { return visits_.size(); }

 private:
  using VisitId = Id<struct VisitTag>;
  struct Visit {
    Visit(Vertex vertex, Label&& label, VisitId from)
        : step{vertex, std::move(label)}, parent(from) {}

    Step step;
    VisitId parent;
    bool settled = false;
  };
  struct Entry {
    double key;
    VisitId visit;
  };

  /// Ties go to the label that was offered first, so that answers are repeatable.
  static constexpr auto later = [](const Entry& a, const Entry& b) {
    return a.key > b.key || (a.key == b.key && a.visit > b.visit);
  };

  void clear(std::size_t vertex_count, double limit) {
    if (best_.size() < vertex_count) best_.resize(vertex_count);
    visits_.clear();
    queue_.clear();
    current_ = {};
    cost_so_far_ = -infinity;
    limit_ = limit;
    greed_ = 1;
    least_dropped_ = infinity;
  }

  /// Null if the vertex has no label yet. What earlier searches left in `best_` fails the check.
  const Visit* best_visit(Vertex vertex) const {
    const VisitId id = best_[vertex];
    return id.index() < visits_.size() && visits_[id].step.vertex == vertex ? &visits_[id]
                                                                            : nullptr;
  }

  void push(Entry entry) {
    queue_.push_back(entry);
    std::push_heap(queue_.begin(), queue_.end(), later);
  }

  /// Makes the first of the queue current. Returns false if a cheaper label has replaced it.
  bool pop() {
    std::pop_heap(queue_.begin(), queue_.end(), later);
    current_ = queue_.back().visit;
    queue_.pop_back();
    const Step& step = visits_[current_].step;
    cost_so_far_ = step.label.cost();
    return best_[step.vertex] == current_;
  }

  bool drops(double key) {
    if (key <= limit_) return false;
    least_dropped_ = std::min(least_dropped_, key);
    return true;
  }

  template <class Price, class Bound>
  void relax(Vertex vertex, Price& price, Bound& potential) {
    constexpr double rounding = 1e-9;  // as a share of a cost; it must not expand a vertex again
    double to_beat = infinity;
    if (const Visit* known = best_visit(vertex)) {
      if (known->settled && greed_ > 1) return;
      // A wait makes all ways to it tie. The one that gets there first has no needless detour.
      const bool sooner = known->parent.valid() &&
                          cost_so_far_ < visits_[known->parent].step.label.cost() * (1 - rounding);
      to_beat =
          known->step.label.cost() * (sooner && !known->settled ? 1 + rounding : 1 - rounding);
    }
    if (to_beat <= cost_so_far_) return;
    const double remaining = greed_ * potential(vertex);
    if (remaining == infinity || drops(cost_so_far_ + remaining)) return;
    Label label = price();
    const double cost = label.cost();
    if (!(cost < to_beat) || drops(cost + remaining)) return;
    best_[vertex] = VisitId(visits_.size());
    visits_.emplace_back(vertex, std::move(label), current_);
    push({cost + remaining, best_[vertex]});
  }

  IdVector<Vertex, VisitId> best_;
  IdVector<VisitId, Visit> visits_;
  std::vector<Entry> queue_;
  VisitId current_;
  double cost_so_far_ = 0;  // of the current label
  double limit_ = infinity;
  double greed_ = 1;
  double least_dropped_ = infinity;  // of the keys above the limit
};

}  // namespace edsger::routing
