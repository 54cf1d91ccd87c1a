#pragma once

#include "src/routing/search/leg_search.hpp"

namespace edsger::routing {

/// Joins legs into a trip. A vehicle that may not turn round at a via point can pass it in several
/// directions, and only the later legs tell which is best, so the best way to each is kept.
class Itinerary {
 public:
  explicit Itinerary(const Query& query) : labels_{{.time = query.departs_in}} {}

  /// Adds the task's leg, to a via point or to the destination. Returns false if there is no way.
  template <class Rule>
  bool extend(LegSearch& search, const LegSearch::Task& task, Rule& rule, bool to_via_point) {
    std::vector<Option>& stage = stages_.emplace_back();
    if (task.from.node.valid() && task.from.node == task.to.node) {
      for (std::size_t i = 0; i < labels_.size(); ++i) stage.push_back({{}, i});
      return true;
    }
    const bool goes_on = task.context.query.continue_straight && labels_.front().edge.valid();
    const std::vector<Label> before = std::exchange(labels_, {});
    const auto try_to_reach = [&](const Waypoint& to) {
      Label label = before.front();
      auto leg = search.run({task.context, task.from, to,
                             std::span(before).first(goes_on ? before.size() : 0), task.limit},
                            rule, label);
      if (!leg) return;
      stage.push_back({std::move(*leg), search.continued});
      labels_.push_back(label);
    };
    if (to_via_point && task.context.query.continue_straight) {
      for (const Position& arrival : task.to.arrivals)
        try_to_reach({task.to.snap, {}, {}, {arrival}});
    } else {
      try_to_reach(task.to);
    }
    return !stage.empty();
  }

  std::vector<Leg> finish() {
    std::vector<Leg> legs(stages_.size());
    auto best = static_cast<std::size_t>(std::ranges::min_element(labels_, {}, &Label::cost) -
                                         labels_.begin());
    for (std::size_t i = legs.size(); i-- > 0; best = stages_[i][best].previous) {
      legs[i] = std::move(stages_[i][best].leg);
    }
    return legs;
  }

 private:
  struct Option {
    Leg leg;
    std::size_t previous;  // in the stage before
  };

  std::vector<std::vector<Option>> stages_;
  std::vector<Label> labels_;  // after each option of the last stage
};

}  // namespace edsger::routing
