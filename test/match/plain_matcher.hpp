#pragma once

#include <map>
#include <set>

#include "src/graph/match/candidates.hpp"

namespace edsger::test {

/// Viterbi's algorithm as in a textbook: a whole Dijkstra for each state, and nothing pruned.
class PlainMatcher {
 public:
  PlainMatcher(const graph::Dataset& dataset, std::span<const graph::Observation> observations)
      : roads_(dataset.roads()),
        observations_(observations),
        costs_(path_costs_for(observations, true)) {
    for (const graph::Observation& seen : observations) {
      find_candidates(dataset, seen, 0, candidates_);
      Layer layer{&seen};
      if (layers_.empty()) {
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
          const graph::MatchCandidate& candidate = candidates_[i];
          layer.states[{i, roads_.edge_of(candidate.heading)}] = {candidate.cost, candidate.offset};
        }
      }
      for (std::size_t back = 1; back <= std::min(graph::look_back, layers_.size()); ++back) {
        const Layer& before = layers_[layers_.size() - back];
        for (const auto& [key, state] : before.states) {
          const double cost = state.cost + passing_over(*before.seen, seen);
          const Metres range = longest_path(*before.seen, seen, {});
          const graph::Edge& edge = roads_.edges[key.second];
          set_out(key.second, state.offset, cost, range, layer);
          const graph::EdgeId opposite = roads_.edge_of(edge.heading.reversed());
          if (!opposite.valid() || !may_turn_round(edge, state.offset)) continue;
          set_out(opposite, edge.length() - state.offset, cost + graph::u_turn_cost, range, layer);
        }
      }
      if (!layer.states.empty()) layers_.push_back(layer);
    }
  }

  double least_cost() const {
    double least = infinity;
    for (const auto& [key, state] : layers_.back().states) least = std::min(least, state.cost);
    return least;
  }

  /// Of any unbroken match, from its path and the places of its fixes alone.
  double cost_of(const graph::Match& match) const {
    double cost = 0;
    for (std::size_t i = 1; i < match.fixes.size(); ++i)
      cost +=
          passing_over(observations_[match.fixes[i - 1].fix], observations_[match.fixes[i].fix]);
    for (std::size_t i = 0; i < match.path.size(); ++i) {
      const graph::PathEdge& step = match.path[i];
      cost += costs_.part(roads_.edges[step.edge], step.length());
      if (step.join == graph::Join::u_turn) cost += graph::u_turn_cost;
      if (step.join != graph::Join::turn) continue;
      const auto turns = roads_.turns[match.path[i - 1].edge];
      const auto turn = std::ranges::find(turns, step.edge, &graph::Turn::to);
      cost += turn == turns.end() ? infinity : costs_.of(*turn);
    }
    for (const graph::MatchedFix& fix : match.fixes) {
      const graph::Observation& seen = observations_[fix.fix];
      cost += emission(seen, match.path[fix.path_index].edge, fix.offset);
    }
    return cost;
  }

 private:
  struct State {
    double cost = infinity;
    Metres offset;
  };
  struct Layer {
    const graph::Observation* seen;
    std::map<std::pair<std::size_t, graph::EdgeId>, State> states;  // by candidate and edge
  };

  double passing_over(const graph::Observation& from, const graph::Observation& to) const {
    const auto position = [&](const graph::Observation* one) {
      return static_cast<std::size_t>(one - observations_.data());
    };
    std::vector step{position(&from)};
    for (const Layer& layer : layers_) {
      if (&from < layer.seen && layer.seen < &to) step.push_back(position(layer.seen));
    }
    step.push_back(position(&to));
    return passing_over_cost(observations_, step, costs_, true);
  }

  double emission(const graph::Observation& seen, graph::EdgeId edge, Metres offset) const {
    std::vector<graph::Coordinate> line;
    roads_.append_shape({roads_.edges[edge].heading, 0_m, offset}, line);
    return graph::emission_cost(distance(line.back(), seen.point), seen.noise);
  }

  void arrive(graph::EdgeId id, Metres from, double cost, Metres range, Layer& layer) const {
    const graph::Edge& edge = roads_.edges[id];
    for (std::size_t i = 0; i < candidates_.size(); ++i) {
      const Metres at = std::max(from, candidates_[i].offset);
      if (candidates_[i].heading != edge.heading || at - from > range) continue;
      const double off = emission(*layer.seen, id, at);
      if (off > graph::emission_cost(layer.seen->radius(), layer.seen->noise)) continue;
      State& state = layer.states[{i, id}];
      const double total = cost + costs_.part(edge, at - from) + off;
      if (total < state.cost) state = {total, at};
    }
  }

  void set_out(graph::EdgeId first, Metres offset, double cost, Metres range, Layer& layer) const {
    arrive(first, offset, cost, range, layer);
    const Metres rest = roads_.edges[first].length() - offset;
    std::set<std::tuple<double, graph::EdgeId, Metres>> ends{
        {cost + costs_.part(roads_.edges[first], rest), first, range - rest}};
    for (std::set<graph::EdgeId> settled; !ends.empty();) {
      const auto [so_far, edge, left] = ends.extract(ends.begin()).value();
      if (!settled.insert(edge).second) continue;
      for (const graph::Turn& turn : roads_.turns[edge]) {
        const graph::Edge& next = roads_.edges[turn.to];
        arrive(turn.to, 0_m, so_far + costs_.of(turn), left, layer);
        ends.emplace(so_far + costs_.of(turn) + costs_.whole(next), turn.to, left - next.length());
      }
    }
  }

  const graph::RoadGraph& roads_;
  std::span<const graph::Observation> observations_;
  graph::PathCosts costs_;
  std::vector<graph::MatchCandidate> candidates_;
  std::vector<Layer> layers_;
};

}  // namespace edsger::test
