#pragma once

#include "edsger/traffic/forecast.hpp"
#include "src/routing/search/incident_passage.hpp"
#include "src/traffic/measured/measured_speeds.hpp"

// The cost rules. Each moves a label through a turn, and along an edge between two offsets.

namespace edsger::routing {

/// What the rules remember during one request, for one thread.
struct Pricing {
  /// The model and the snapshot must outlive the use.
  void reset(const traffic::Model& model, const traffic::Snapshot& snapshot, Instant now,
             traffic::PathKind path = traffic::PathKind::planned) {
    forecast.reset(model, snapshot.conditions, now);
    speeds.reset(model.speeds(), now, path,
                 snapshot.measured ? snapshot.measured->layer.get() : nullptr);
    passage.reset(now, speeds);
  }

  traffic::Forecast forecast;
  traffic::SpeedTimeline speeds;
  IncidentPassage passage;
};

/// `static`: no traffic at all.
class FreeFlowRule {
 public:
  static void turn(Label& label, Seconds time) { label.time += time; }
  static void drive(Label& label, const graph::Edge& edge, Metres from, Metres to) {
    label.time += free_flow_time(edge, to - from);
  }
};

/// `live`: the speeds of this moment, held for the whole trip.
class LiveRule {
 public:
  LiveRule(const traffic::Model& model, const traffic::IncidentSet& incidents, Pricing& pricing,
           Instant now)
      : roads_(model.roads()),
        incidents_(incidents),
        forecast_(pricing.forecast),
        speeds_(model.speeds()),
        paces_(pricing.speeds.at(Seconds(0)).paces),
        now_(now) {}

  static void turn(Label& label, Seconds time) { label.time += time; }
  void drive(Label& label, const graph::Edge& edge, Metres from, Metres to) const;
  /// Calls `visit(part)` for each part of an edge that has one speed, while it returns true.
  template <class Visit>
  void for_each_part(const graph::Edge& edge, Metres from, Metres to, Visit&& visit) const {
    traffic::for_each_part(roads_, speeds_, paces_, edge, incidents_.on(edge.heading), from, to,
                           visit);
  }
  /// The typical or measured one.
  double pace(const graph::Edge& edge, const Part& part) const {
    return speeds_.pace(edge, part.from, part.to, paces_);
  }
  /// Null if there are none.
  const traffic::MeasuredLayer* measurements() const { return paces_.measured; }
  /// What a part takes, and the incident that makes it so slow, if any.
  std::pair<Seconds, const traffic::IncidentSet::Entry*> time_of(const graph::Edge& edge,
                                                                 const Part& part,
                                                                 bool leaving_closure) const;

 private:
  const graph::RoadGraph& roads_;
  const traffic::IncidentSet& incidents_;
  const traffic::Forecast& forecast_;
  const traffic::RoadSpeeds& speeds_;
  traffic::Paces paces_;
  Instant now_;
};

/// EDSGER*: the expected time, given what the road will probably be like on arrival.
class ExpectedRule {
 public:
  ExpectedRule(const traffic::Model& model, const traffic::IncidentSet& incidents, Pricing& pricing)
      : model_(model),
        incidents_(incidents),
        forecast_(pricing.forecast),
        speeds_(pricing.speeds),
        passage_(pricing.passage) {}

  traffic::SpeedTimeline& speeds() const { return speeds_; }

  /// Frees what is kept for all labels so far.
  void forget_labels() { passage_.forget_clocks(); }

  void turn(Label& label, Seconds time) { passage_.pause(label, time); }

  void drive(Label& label, const graph::Edge& edge, Metres from, Metres to) {
    const Covers covers = incidents_.on(edge.heading);
    if (edge.section.valid() || !covers.empty() || from == to) {
      return drive_in_parts(label, edge, covers, from, to);
    }
    label.leave_incidents();
    label.run.section = {};
    label.time = speeds_.finish(edge, from, to, label.time, free_flow_time(edge, to - from));
  }

 private:
  void drive_in_parts(Label& label, const graph::Edge& edge, Covers covers, Metres from, Metres to);
  /// The delay on a part that the chain of its section and those of the neighbours add.
  Seconds section_delay(Label& label, const Part& part);

  const traffic::Model& model_;
  const traffic::IncidentSet& incidents_;
  traffic::Forecast& forecast_;
  traffic::SpeedTimeline& speeds_;
  IncidentPassage& passage_;
};

/// Calls `use(rule)` with the rule of a query's algorithm. The pricing is that of the query.
template <class Use>
auto with_rule(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
               Pricing& pricing, Use&& use) {
  if (query.algorithm == Algorithm::free_flow) return use(FreeFlowRule());
  if (query.algorithm == Algorithm::live)
    return use(LiveRule(model, *snapshot.incidents, pricing, query.now));
  return use(ExpectedRule(model, *snapshot.incidents, pricing));
}

/// Where a query has no stops, the vehicle drives on at every waypoint.
inline Stop stop_of(std::span<const Stop> stops, std::size_t waypoint) {
  return stops.empty() ? Stop() : stops[waypoint];
}

/// What is known of a vehicle whose trip began before the part that is priced.
struct UnderWay {
  /// If so, it has setting off behind it.
  bool moving = false;
  /// The mean of its trip factor, which is 1 for a vehicle of which nothing is known.
  double pace = 1;
};

/// The driving since a vehicle last halted.
struct Stint {
  /// Adds a leg. If the vehicle then halts, this returns what setting off and stopping add.
  Seconds add(const Leg& leg, bool halts, const traffic::RoadSpeeds& speeds,
              traffic::PathKind path) {
    for (const Drive& drive : leg.drives)
      *this = {first.valid() ? first : drive.edge, drive.edge, driven + (drive.to - drive.from),
               has_set_off};
    if (!halts || !first.valid()) return Seconds(0);
    const Stint ended = std::exchange(*this, {});
    return ended.has_set_off ? speeds.stopping_delay(ended.last, path)
                             : speeds.terminal_delay(ended.first, ended.last, ended.driven, path);
  }

  graph::EdgeId first;
  graph::EdgeId last;
  Metres driven;
  bool has_set_off = false;  // before the first leg
};

/// Keeps a vehicle where it is for some time. It then finds its section as it is by then.
template <class Rule>
void stand(Rule& rule, Label& label, Seconds time) {
  if (time == Seconds(0) || label.time == forever) return;
  rule.turn(label, time);
  label.run.section = {};
}

/// Whether a trip that starts here starts inside a closure that it may drive out of.
bool starts_inside_closure(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                           graph::Heading heading, Metres offset);

}  // namespace edsger::routing
