#include "src/graph/match/transitions.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::graph {

void TransitionSearch::add_states(const Trace& trace, std::size_t observation,
                                  std::span<const MatchCandidate> candidates, Trellis& trellis) {
  cancellation_point();
  const RoadGraph& roads = trace.roads;
  if (trellis.layers.empty()) {
    for (const MatchCandidate& candidate : candidates)
      trellis.states.add(
          {roads.edge_of(candidate.heading), candidate.offset, candidate.cost, 0, {}});
    return;
  }
  trace_ = &trace;
  candidates_ = candidates;
  aim(trace.observations[observation]);

  const std::size_t sources = trace.options.drawn ? 1 : std::min(look_back, trellis.layers.size());
  std::array<std::size_t, look_back + 1> latest{};  // the observations up to the target, in order
  latest.back() = observation;
  for (std::size_t back = 1; back <= sources; ++back) {
    const Trellis::Layer& layer = trellis.layers[trellis.layers.size() - back];
    latest.at(look_back - back) = layer.observation;
    const double passing_over = passing_over_cost(
        trace.observations, std::span(latest).last(back + 1), trace.costs, trace.options.timed);
    const Metres range =
        longest_path(trace.observations[layer.observation], *target_, trace.options);
    for (const Trellis::StateId id : layer.states) {
      const Trellis::State& state = trellis.states[id];
      const double cost = state.cost + passing_over;
      set_out({cost, range, state.edge, {}, id, false}, state.offset);
      const Edge& edge = roads.edges[state.edge];
      const EdgeId opposite = roads.edge_of(edge.heading.reversed());
      if (!trace.options.drawn && opposite.valid() && may_turn_round(edge, state.offset) &&
          (roads.edges[opposite].flags & trace.options.excluded) == 0) {
        set_out({cost + u_turn_cost, range, opposite, {}, id, true}, edge.length() - state.offset);
      }
    }
  }

  for (std::size_t round = 0; !queue_.empty() && queue_.front().key <= best_ + trace.options.beam;
       ++round) {
    cancellation_point(round);
    const LabelId id = queue_.front().label;
    std::pop_heap(queue_.begin(), queue_.end());
    queue_.pop_back();
    if (label_of_.find(labels_[id].edge.index()) == id) expand(id);
  }

  std::ranges::sort(arrivals_, [](const Arrival& a, const Arrival& b) {
    return std::tie(a.candidate, a.label.edge) < std::tie(b.candidate, b.label.edge);
  });
  for (const Arrival& arrival : arrivals_) {
    if (is_kept(arrival)) record(arrival, trellis);
  }
}

void TransitionSearch::aim(const Observation& target) {
  target_ = &target;
  plane_ = Plane(target.point);
  best_ = infinity;
  labels_.clear();
  label_of_.clear();
  queue_.clear();
  arrivals_.clear();
  // The potential is the least cost of the straight line to any candidate, with its emission.
  candidate_filter_ = 0;
  potential_offset_ = infinity;
  radius_ = target.radius();
  for (const MatchCandidate& candidate : candidates_) {
    radius_ = std::max(radius_, candidate.distance);
    candidate_filter_ |= std::uint64_t{1} << (candidate.heading.index() % 64);
    potential_offset_ =
        std::min(potential_offset_,
                 candidate.cost - trace_->costs.least_per_metre() * candidate.distance.count());
  }
}

void TransitionSearch::set_out(const Label& label, Metres offset) {
  const Edge& edge = trace_->roads.edges[label.edge];
  const auto after = [&](Metres length, double emission) {
    Label next = label;
    next.cost += trace_->costs.part(edge, length) + emission;
    next.range -= length;
    return next;
  };
  for (std::size_t i = 0; may_be_candidate(edge.heading) && i < candidates_.size(); ++i) {
    const MatchCandidate& candidate = candidates_[i];
    if (candidate.heading != edge.heading) continue;
    const Metres ahead = candidate.offset - offset;
    if (ahead >= 0_m) {
      Label there = after(ahead, candidate.cost);
      // Along one edge there is no detour, however it winds between two drawn points.
      if (trace_->options.drawn) there.range = 0_m;
      arrive({there, i, candidate.offset});
    }
    if (ahead >= 0_m || trace_->options.drawn) continue;
    // The fix lies behind the vehicle, which then has stood still. By the law of cosines:
    const Metres off(std::sqrt(std::pow(candidate.distance.count(), 2) +
                               ahead.count() * (ahead - candidate.past * 2).count()));
    if (off <= target_->radius())
      arrive({after(0_m, emission_cost(off, target_->noise)), i, offset});
  }
  push(after(edge.length() - offset, 0));
}

void TransitionSearch::expand(LabelId id) {
  const RoadGraph& roads = trace_->roads;
  const EdgeId from = labels_[id].edge;
  if (!trace_->options.ignores_turn_bans) {
    for (const Turn& turn : roads.turns[from]) take_turn(id, turn);
    return;
  }
  for (const Heading onto : roads.leaving[roads.head(roads.edges[from].heading)]) {
    if (const EdgeId to = roads.edge_of(onto); to.valid()) take_turn(id, {to, 0, 0});
  }
}

void TransitionSearch::take_turn(LabelId id, const Turn& turn) {
  const Edge& edge = trace_->roads.edges[turn.to];
  if ((edge.flags & trace_->options.excluded) != 0) return;
  const PathCosts& costs = trace_->costs;
  const auto after = [&](Metres length, double cost) {
    const Label& from = labels_[id];
    return Label{from.cost + costs.of(turn) + cost,
                 from.range - length,
                 turn.to,
                 id,
                 from.source,
                 from.turned_round};
  };
  for (std::size_t i = 0; may_be_candidate(edge.heading) && i < candidates_.size(); ++i) {
    const MatchCandidate& candidate = candidates_[i];
    if (candidate.heading != edge.heading) continue;
    const double cost = costs.part(edge, candidate.offset) + candidate.cost;
    arrive({after(candidate.offset, cost), i, candidate.offset});
  }
  push(after(edge.length(), costs.whole(edge)));
}

void TransitionSearch::push(const Label& label) {
  const LabelId known = label_of_.find(label.edge.index());
  if (known.valid() && labels_[known].cost <= label.cost) return;
  const Heading heading = trace_->roads.edges[label.edge].heading;
  const auto shape = trace_->roads.shape(heading.link());
  const Metres straight =
      plane_.project(heading.backward() ? shape.front() : shape.back()).length();
  const double key =
      label.cost + trace_->costs.least_per_metre() * straight.count() + potential_offset_;
  if (key > best_ + trace_->options.beam || straight - radius_ > label.range) return;
  const LabelId id = labels_.add(label);
  label_of_.set(label.edge.index(), id);
  queue_.push_back({key, id});
  std::push_heap(queue_.begin(), queue_.end());
}

bool TransitionSearch::is_kept(const Arrival& arrival) const {
  // A drawn line may not break, and a poor place may be the only one from which it can go on.
  return trace_->options.drawn || arrival.label.cost <= best_ + trace_->options.beam;
}

void TransitionSearch::arrive(const Arrival& arrival) {
  if (arrival.label.range < 0_m || !is_kept(arrival)) return;
  best_ = std::min(best_, arrival.label.cost);
  // The copies of an edge are states of their own, since they differ in the turns that follow.
  for (Arrival& known : arrivals_) {
    if (known.candidate != arrival.candidate || known.label.edge != arrival.label.edge) continue;
    if (arrival.label.cost < known.label.cost) known = arrival;
    return;
  }
  arrivals_.push_back(arrival);
}

void TransitionSearch::record(const Arrival& arrival, Trellis& trellis) const {
  const Label& label = arrival.label;
  const auto first = static_cast<std::uint32_t>(trellis.entered.size());
  for (const Label* step = &label; step->parent.valid(); step = &labels_[step->parent]) {
    trellis.entered.push_back(step->edge);
  }
  std::reverse(trellis.entered.begin() + first, trellis.entered.end());
  trellis.states.add({label.edge, arrival.offset, label.cost,
                      static_cast<std::uint32_t>(trellis.layers.size()), label.source,
                      label.turned_round, first,
                      static_cast<std::uint32_t>(trellis.entered.size())});
}

}  // namespace edsger::graph
