#pragma once

#include "src/routing/search/cost_rules.hpp"

// The one way to go along a route that is already chosen: cut it into steps, and drive those.

namespace edsger::routing {

/// A part of a route on which one edge, section, measurement and set of incidents hold.
struct RouteStep {
  /// Calls `visit(entry)` for each incident that may slow it.
  void for_each_cover(auto&& visit) const {
    if (part.length() > 0_m) traffic::for_each_cover(covers, part, leaving_closure, visit);
  }

  const Drive* drive;
  const graph::Edge* edge;
  Part part;      // it has no length if the drive has none
  Covers covers;  // of the whole edge
  /// The turn, and any wait, before it. Only the first step of a drive has one.
  Seconds pause;
  /// What typically comes on top of that.
  Seconds delay;
  /// The leg began inside a closure that lets it out, and has been on closed road ever since.
  bool leaving_closure;
  bool starts_leg;
};

struct RouteSteps {
  /// The legs and the snapshot must outlive the use.
  void cut(const traffic::Model& model, const traffic::Snapshot& snapshot,
           std::span<const Leg> legs, std::span<const Stop> stops, traffic::PathKind path,
           bool has_set_off = false);
  /// Adds a leg, or with no `starts_leg` some drives that go on from somewhere.
  void append(const traffic::Model& model, const traffic::Snapshot& snapshot,
              std::span<const Drive> drives, bool starts_leg);

  /// Moves a label along some steps by a cost rule, and calls `visit(step, entered)` after each
  /// with the time at which its pause was over. The time stays infinite after a closure with no
  /// end.
  template <class Rule, class Visit>
  static void drive(std::span<const RouteStep> steps, Rule& rule, Label& label, Visit&& visit) {
    for (const RouteStep& step : steps) {
      if (label.time < forever) rule.turn(label, step.pause);
      const Seconds entered = label.time;
      if (!std::same_as<Rule, FreeFlowRule> && label.time < forever) rule.turn(label, step.delay);
      if (step.starts_leg) label.leaving_closure = step.leaving_closure;
      label.edge = step.drive->edge;
      if (label.time < forever) rule.drive(label, *step.edge, step.part.from, step.part.to);
      visit(step, entered);
    }
  }

  std::size_t leg_count() const { return leg_ends_.size(); }
  std::span<const RouteStep> of_leg(std::size_t leg) const {
    return std::span(steps).first(leg_ends_[leg]).subspan(leg > 0 ? leg_ends_[leg - 1] : 0);
  }

  std::vector<RouteStep> steps;
  /// At the end of each leg that was cut.
  std::vector<Seconds> terminal_delays;

 private:
  /// For each leg, the number of steps up to its end.
  std::vector<std::size_t> leg_ends_;
};

}  // namespace edsger::routing
