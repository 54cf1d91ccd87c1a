#pragma once

#include "src/base/sparse_id_map.hpp"
#include "src/graph/match/candidates.hpp"
#include "src/graph/match/trellis.hpp"

namespace edsger::graph {

/// One step of Viterbi's algorithm. Since costs add up along a path, a single A* from all earlier
/// states, each starting at its own cost, finds the best predecessor of every candidate. It runs on
/// edges and turns, and so keeps to the turn restrictions unless it is told not to.
class TransitionSearch {
 public:
  /// What stays the same for a whole trace.
  struct Trace {
    const RoadGraph& roads;
    std::span<const Observation> observations;
    const MatchOptions& options;
    PathCosts costs;
  };

  /// Adds a state for each candidate of that observation that is reached within the beam. In an
  /// empty trellis, all are.
  void add_states(const Trace& trace, std::size_t observation,
                  std::span<const MatchCandidate> candidates, Trellis& trellis);

 private:
  using LabelId = Id<struct TransitionLabelTag>;

  /// A way to the end of an edge.
  struct Label {
    double cost;
    Metres range;  // how much further it may go
    EdgeId edge;
    LabelId parent;  // invalid on the edge on which it set out
    Trellis::StateId source;
    bool turned_round;
  };
  /// A way to a candidate. Its label's cost and range are those at the candidate.
  struct Arrival {
    Label label;
    std::size_t candidate;
    Metres offset;
  };
  struct Queued {
    double key;
    LabelId label;

    bool operator<(const Queued& other) const { return key > other.key; }
  };

  void aim(const Observation& target);
  /// `label` has the cost and the range at `offset`.
  void set_out(const Label& label, Metres offset);
  void expand(LabelId id);
  void take_turn(LabelId id, const Turn& turn);
  void push(const Label& label);
  bool is_kept(const Arrival& arrival) const;
  void arrive(const Arrival& arrival);
  void record(const Arrival& arrival, Trellis& trellis) const;
  bool may_be_candidate(Heading heading) const {
    return (candidate_filter_ >> (heading.index() % 64) & 1) != 0;
  }

  const Trace* trace_ = nullptr;
  const Observation* target_ = nullptr;
  std::span<const MatchCandidate> candidates_;
  std::uint64_t candidate_filter_ = 0;  // a Bloom filter of their headings
  Plane plane_{Coordinate()};           // about the target
  Metres radius_;                       // no candidate lies further from the target
  double potential_offset_ = 0;
  double best_ = infinity;  // the cost of the cheapest arrival

  IdVector<LabelId, Label> labels_;
  SparseIdMap<LabelId> label_of_;  // by edge
  std::vector<Queued> queue_;
  std::vector<Arrival> arrivals_;
};

}  // namespace edsger::graph
