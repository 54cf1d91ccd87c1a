#pragma once

#include "src/routing/search/cost_rules.hpp"

// The one way to go along a route that is already chosen: cut it into steps, and drive those.

namespace edsger::routing {

/// A part of a route on which one edge, one section and one set of incidents hold.
struct RouteStep {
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
  /// The legs and the incidents must outlive the use.
  void cut(const traffic::Model& model, const traffic::IncidentSet& incidents,
           std::span<const Leg> legs);
  /// The same for drives that go on from somewhere, and so start no leg.
  void cut(const traffic::Model& model, const traffic::IncidentSet& incidents,
           std::span<const Drive> drives);

  /// Moves a label along the steps by a cost rule, and calls `visit(step, entered)` after each with
  /// the time at which its pause was over. The time stays infinite after a closure with no end.
  template <class Rule, class Visit>
  void drive(Rule& rule, Label& label, Visit&& visit) const {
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
  /// How long all steps take. That leaves out the terminal delay.
  template <class Rule>
  Seconds duration(Rule& rule, Seconds departure) const {
    Label label{.time = departure};
    drive(rule, label, [](const RouteStep&, Seconds) {});
    return label.time - departure;
  }

  /// What setting off and stopping add.
  Seconds terminal_delay(const traffic::SpeedTimeline& speeds) const;
  /// The share of the typical time at a departure that rests on measurements.
  double fitted_share(traffic::SpeedTimeline& speeds, Seconds departure) const;

  std::vector<RouteStep> steps;
  /// For each leg, the number of steps up to its end.
  std::vector<std::size_t> leg_ends;

 private:
  void append(const traffic::Model& model, const traffic::IncidentSet& incidents,
              std::span<const Drive> drives, bool starts_leg);
};

}  // namespace edsger::routing
