#pragma once

#include "src/routing/search/leg_search.hpp"

namespace edsger::routing {

/// Joins legs into a trip. A vehicle that may not turn round at a via point can pass it in several
/// directions, and only the later legs tell which is best, so the best way to each is kept.
class Itinerary {
 public:
  /// The context must outlive it.
  Itinerary(const SearchContext& context, std::size_t leg_count)
      : context_(context),
        query_(context.query),
        leg_count_(leg_count),
        labels_{{.time = query_.departs_in}} {}

  /// Adds the task's leg, to a via point or to the destination. Returns false if there is no way.
  template <class Rule>
  bool extend(LegSearch& search, const LegSearch::Task& task, Rule& rule) {
    const std::size_t index = stages_.size();
    const Stop stop = stop_of(query_.stops, index);
    std::vector<Label> before = std::exchange(labels_, {});
    std::vector<Seconds> stays(before.size());
    for (std::size_t i = 0; i < before.size(); ++i) {
      stays[i] = stop.stay(query_.now + before[i].time);
      stand(rule, before[i], stays[i]);
      if (stop.halts()) before[i].in_local_access = 0;
    }
    stages_.emplace_back();
    const auto add = [&](Leg leg, std::size_t previous, Label label) {
      leg.stay = stays[previous];
      stand(rule, label, add_option(std::move(leg), previous));
      labels_.push_back(label);
    };
    if (task.from.node.valid() && task.from.node == task.to.node) {
      for (std::size_t i = 0; i < before.size(); ++i) add({}, i, before[i]);
      return true;
    }
    const bool goes_on = query_.continue_straight && before.front().edge.valid();
    const auto try_to_reach = [&](const Waypoint& to) {
      Label label = before.front();
      auto leg = search.run({task.context, task.from, to,
                             std::span(before).first(goes_on ? before.size() : 0), task.limit},
                            rule, label);
      if (leg) add(std::move(*leg), search.continued, label);
    };
    if (index + 1 < leg_count_ && query_.continue_straight) {
      for (const Position& arrival : task.to.arrivals)
        try_to_reach({task.to.snap, {}, {}, {arrival}});
    } else {
      try_to_reach(task.to);
    }
    return !labels_.empty();
  }

  std::vector<Leg> finish();

 private:
  struct Option {
    Leg leg;
    std::size_t previous;  // in the stage before
    Stint stint;
  };

  /// If the vehicle halts after the leg, this adds the terminal delay to it, and returns that.
  Seconds add_option(Leg leg, std::size_t previous);

  const SearchContext& context_;
  const Query& query_;
  std::size_t leg_count_;
  std::vector<std::vector<Option>> stages_;
  std::vector<Label> labels_;  // after each option of the last stage
};

}  // namespace edsger::routing
