#include "src/routing/reach/inward_search.hpp"

#include <map>

#include "src/base/cancellation_point.hpp"
#include "src/routing/evaluate/opening_hours.hpp"
#include "src/routing/reach/latest_start.hpp"
#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

/// One run of the search, by a cost rule.
template <class Rule>
class InwardSearch::Growth {
 public:
  Growth(InwardSearch& search, Rule rule, const Evaluator::Task& task, Seconds deadline,
         std::optional<double> confidence)
      : search_(search),
        rests_(search.rests_),
        task_(task),
        roads_(task.model.roads()),
        context_(SearchContext::of(task.model, task.snapshot, task.query)),
        moves_(context_.moves()),
        rule_(rule),
        expected_(task.model, context_.incidents, search.pricing_),
        estimator_(task.model, no_incidents_, task.query, search.pricing_, confidence),
        confidence_(confidence),
        deadline_(deadline),
        earliest_(std::max(Seconds(0), task.query.departs_in - RouteTree::overshoot)) {}

  RouteTree run(const Waypoint& destination) {
    const auto arrive = [&](auto& offer) {
      for (const Position& position : destination.arrivals) {
        roads_.for_each_edge(position.heading, [&](graph::EdgeId edge) {
          const Rest last{.edge = edge,
                          .to = position.offset,
                          .latest = {deadline_},
                          .priced = {deadline_},
                          .trail = {.first_edge = edge}};
          if (moves_.may_use(edge)) expand(last, offer);
        });
      }
    };
    search_.search_.run(
        roads_.edges.size(), graph::EdgeId(), [](graph::EdgeId) { return 0.0; }, arrive,
        [&](graph::EdgeId, const Rest& rest, auto& offer) {
          cancellation_point(tree_.nodes.size());
          expand(rest, offer);
        });
    return std::move(tree_);
  }

 private:
  static constexpr Seconds tolerance{0.02};
  static constexpr bool is_expected = std::same_as<Rule, ExpectedRule>;

  /// A confidence is the model's, whichever algorithm picks the roads.
  bool prices_apart() const { return confidence_ && !is_expected; }

  /// Whether what an edge costs depends on the roads before it. A vehicle waits for a closure once,
  /// and not again on each of its edges.
  bool has_memory(graph::EdgeId edge) const {
    return moves_.has_timetable(edge) || !context_.incidents.on(roads_.edges[edge].heading).empty();
  }

  template <class Of>
  Label turn(Of& rule, const Label& label, const Rest& rest) const {
    const Seconds delay = std::same_as<Of, FreeFlowRule>
                              ? Seconds(0)
                              : task_.model.speeds().turn_delay(rest.edge, rest.turn.to);
    return Moves::turn(rule, label, rest.turn, delay);
  }

  /// The latest time at an offset of a rest's edge. A vehicle drives on from there, up to the end
  /// of a rest whose own time, `known`, holds whatever came before.
  template <class Of>
  Latest latest_at(Of& rule, const Rest& first, Metres offset, Latest Rest::*known, Seconds guess) {
    const bool ends_known = offset < first.to && !has_memory(first.edge);
    const Rest* last = &first;
    while (last->next.valid() && (last == &first ? !ends_known : has_memory(last->edge)))
      last = &rests_[last->next];
    Seconds penalty(0);
    const auto arrival = [&](Seconds start) {
      if constexpr (std::same_as<Of, ExpectedRule>) rule.forget_labels();
      Label label{.time = start, .edge = first.edge};
      for (const Rest* rest = &first;; rest = &rests_[rest->next]) {
        const Drive drive{rest->edge, rest == &first ? offset : 0_m, rest->to};
        if (drive.from < drive.to) label = moves_.drive(rule, label, drive, !rest->next.valid());
        if (rest == last || label.time == forever) break;
        label = turn(rule, label, *rest);
      }
      if (label.time < forever) penalty = label.penalty;
      return label.time;
    };
    const Latest& end = last->*known;
    const Seconds time = latest_start(earliest_, end.time, guess, tolerance, arrival);
    return {time, end.penalty + penalty};
  }

  /// Adds the pieces of a rest's edge from its end backwards, and offers the edges before it.
  template <class Offer>
  void expand(const Rest& rest, Offer& offer) {
    const graph::Edge& edge = roads_.edges[rest.edge];
    const RestId id = rests_.add(rest);
    Rest start = rest;  // as it is at the start of each piece
    const int pieces = count_pieces(context_, search_.pricing_, edge, rest.to);
    for (int piece = pieces - 1; piece >= 0 && rest.to > 0_m; --piece) {
      const Drive own{rest.edge, rest.to * piece / pieces, rest.to * (piece + 1) / pieces};
      const Seconds quickest = free_flow_time(edge, own.to - own.from);
      const Seconds left = start.priced.time;
      start.latest = latest_at(rule_, rest, own.from, &Rest::latest, start.latest.time - quickest);
      start.priced = prices_apart()
                         ? latest_at(expected_, rest, own.from, &Rest::priced, left - quickest)
                         : start.latest;
      if (std::min(start.latest.time, start.priced.time) == -forever) return;
      const Seconds entered = std::max(start.priced.time, earliest_);
      if (is_expected || prices_apart()) {
        if (meets_obstacle(own, entered)) start.obstacle = id;
        estimator_.note(start.trail, own, entered, start.obstacle == id ? entered : left);
      }
      start.trail.driven += own.to - own.from;
      const PathEstimate estimate = needed_from(start, id, own.from);
      const auto needed_s = static_cast<float>(estimate.quantile.count());
      start.parent = tree_.nodes.add({edge.heading, static_cast<float>(own.from.count()),
                                      static_cast<float>(own.to.count()), needed_s,
                                      std::min(start.needed_s, needed_s), start.parent});
      start.needed_s = needed_s;
      // The roads that a route takes go by its mean, whatever is asked of them.
      const Seconds limit = deadline_ - task_.query.departs_in + RouteTree::overshoot;
      if (std::min(estimate.mean, estimate.quantile) > limit) return;
    }
    roads_.for_each_turn_onto(edge.heading, [&](graph::EdgeId from, const graph::Turn& onto) {
      if (onto.to == rest.edge && moves_.may_use(from))
        offer(from, [&] { return rest_before(start, id, from, onto); });
    });
  }

  /// The rest from the end of an edge that turns onto that of `start`.
  Rest rest_before(const Rest& start, RestId id, graph::EdgeId edge, const graph::Turn& onto) {
    Rest before = start;
    std::tie(before.edge, before.to, before.next, before.turn) =
        std::tuple(edge, roads_.edges[edge].length(), id, onto);
    const auto latest_by = [&](auto& rule, Latest Rest::*known) -> Latest {
      const Label turned = turn(rule, {}, before);
      const Seconds time = (start.*known).time - turned.time;
      if (has_memory(start.edge)) return latest_at(rule, before, before.to, known, time);
      return {time, (start.*known).penalty + turned.penalty};
    };
    before.latest = latest_by(rule_, &Rest::latest);
    before.priced = prices_apart() ? latest_by(expected_, &Rest::priced) : before.latest;
    before.weight = deadline_ - before.latest.time + before.latest.penalty;
    const Seconds pause = std::clamp(start.priced.time - before.priced.time, Seconds(0), deadline_);
    before.needed_s += static_cast<float>(pause.count());
    before.trail.tally.spread.add(before.trail.tally.spread.mean(), pause);
    return before;
  }

  /// Whether a drive lies under an incident, or meets a road that is closed or about to close.
  bool meets_obstacle(const Drive& drive, Seconds entered) const {
    if (!context_.incidents.on(roads_.edges[drive.edge].heading).empty()) return true;
    if (!moves_.has_timetable(drive.edge)) return false;
    Label just_after{.time = entered + Seconds(1), .edge = drive.edge};
    return moves_.wait_for(just_after, drive, false) > Seconds(0);
  }

  /// What a trip needs that starts at an offset, where the vehicle is as `start` says.
  PathEstimate needed_from(const Rest& start, RestId id, Metres offset) {
    Trail trail = start.trail;
    const Label end{.time = task_.query.departs_in + (deadline_ - start.priced.time),
                    .edge = std::exchange(trail.first_edge, start.edge)};
    const PathEstimate estimate = estimator_.estimate(trail, end);
    if (!task_.query.assessed || (estimate.stands && !start.obstacle.valid())) return estimate;
    // The evaluator lets a trip out of the closure in which it starts. That says nothing of the
    // trips from further back, which would share its correction.
    if ((start.obstacle == id && moves_.has_timetable(start.edge)) ||
        starts_inside_closure(roads_, context_.incidents, roads_.edges[start.edge].heading, offset))
      return estimate;
    const auto [known, is_new] =
        corrections_.try_emplace(TripKind::of(start.obstacle.index(), estimate.mean, trail.tally));
    if (is_new) known->second = evaluate(start, offset, estimate.quantile) - estimate.quantile;
    return {estimate.mean, estimate.quantile + known->second};
  }

  /// The same by the evaluator.
  Seconds evaluate(const Rest& start, Metres offset, Seconds guess) {
    Leg leg{{{start.edge, offset, start.to}}};
    for (const Rest* rest = &start; rest->next.valid(); rest = &rests_[rest->next])
      leg.drives.push_back({rest->turn.to, 0_m, rests_[rest->next].to, rest->turn.time()});
    Query query = task_.query;
    const Evaluator::Task task{task_.model, task_.snapshot, query, task_.path, task_.may_sample};
    const auto arrival = [&](Seconds departs_in) {
      query.departs_in = departs_in;
      const std::span legs(&leg, 1);
      if (apply_rules(task.model, task.snapshot, query, search_.pricing_of_hours_, legs)
              .open_legs == 0)
        return forever;
      const Outlook outlook = search_.evaluator_.evaluate(task, legs);
      return departs_in + (confidence_ ? outlook.travel_time.quantile(*confidence_) : outlook.mean);
    };
    return deadline_ - latest_start(earliest_, deadline_, deadline_ - guess,
                                    std::max(Seconds(1), guess * mean_budget / 2), arrival);
  }

  InwardSearch& search_;
  IdVector<RestId, Rest>& rests_;
  Evaluator::Task task_;
  const graph::RoadGraph& roads_;
  SearchContext context_;
  Moves moves_;
  Rule rule_;
  ExpectedRule expected_;
  /// The estimator meets incidents in driving order, so here they are left to the evaluator.
  traffic::Snapshot no_incidents_;
  Estimator estimator_;
  std::optional<double> confidence_;
  Seconds deadline_;
  Seconds earliest_;  // no trip is priced that leaves before this
  std::map<TripKind, Seconds> corrections_;
  RouteTree tree_;
};

RouteTree InwardSearch::run(const traffic::Model& model, const traffic::Snapshot& snapshot,
                            const Query& query, const Waypoint& destination, Instant deadline,
                            std::optional<double> confidence) {
  pricing_.reset(model, snapshot, query.now);
  rests_.clear();
  const Evaluator::Task task{model, snapshot, query, traffic::PathKind::planned, false};
  return with_rule(model, snapshot, query, pricing_, [&]<class Rule>(Rule rule) {
    return Growth<Rule>(*this, rule, task, deadline - query.now, confidence).run(destination);
  });
}

}  // namespace edsger::routing
