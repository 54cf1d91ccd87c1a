#include "edsger/graph/fading_metric.hpp"

#include <deque>

#include "src/base/cancellation_point.hpp"
#include "src/graph/surcharge_sum.hpp"
#include "src/graph/turns_by_rank.hpp"

namespace edsger::graph {
namespace {

// Customization goes through the vertices from the lowest up. An arc stands for a turn, or for a
// lower triangle: two arcs by a lower vertex. Its surcharge at each time is the least over those.

/// A turn or a lower triangle of an arc, which is `detour` longer than the arc in the base metric.
struct Candidate {
  std::size_t arc;
  Rank middle;  // invalid for a turn
  float detour;
  const Surcharge* first;
  float second_weight;
  const Surcharge* second;

  float highest() const {
    return detour + std::ranges::max(first->values) + std::ranges::max(second->values);
  }

  /// With no lead given, the half that fades more keeps its own.
  Surcharge surcharge(std::optional<float> lead) const {
    const auto fall = [](const Surcharge& half) {
      return half.values.front() - half.values.back();
    };
    const Surcharge early{first->values, first->lead + second_weight};
    if (!lead) lead = fall(early) >= fall(*second) ? early.lead : second->lead;
    Surcharge sum = in_sequence(early, second->with_lead(*lead));
    for (float& value : sum.values) value += detour;
    return sum;
  }
};

/// The least surcharge of an arc's ways, and which of them gives each value.
struct Best {
  /// The shortest way matters longest, so it comes first and sets the lead.
  explicit Best(const Candidate& shortest) : arc(shortest.arc), least(shortest.surcharge({})) {
    middles.fill(shortest.middle);
    for (float& value : least.values) value = std::min(value, static_cast<float>(no_way));
  }

  void offer(const Candidate& way) {
    const Surcharge own = way.surcharge(least.lead);
    for (std::size_t i = 0; i < middles.size(); ++i) {
      if (own.values[i] >= least.values[i]) continue;
      least.values[i] = own.values[i];
      middles[i] = way.middle;
    }
  }

  std::size_t arc;
  Surcharge least;
  std::array<Rank, Surcharge().values.size()> middles;
};

constexpr Surcharge no_surcharge;

/// A turn, as the arc of its lower end.
struct RankedTurn {
  Rank lower;
  Rank higher;
  EdgeId from;
  const Turn* turn;
};

/// The vertices with a surcharge on a turn to a higher one, and their ancestors.
class Touched {
 public:
  explicit Touched(const Hierarchy& hierarchy)
      : hierarchy_(hierarchy), positions_(hierarchy.parent.size()) {}

  using Position = Id<struct TouchedTag>;

  void add(Rank rank) {
    for (; rank.valid() && !positions_[rank].valid(); rank = hierarchy_.parent[rank]) {
      positions_[rank] = Position(count_++);
    }
  }
  /// Invalid for any other vertex.
  Position operator[](Rank rank) const { return positions_[rank]; }
  std::size_t size() const { return count_; }

 private:
  const Hierarchy& hierarchy_;
  IdVector<Rank, Position> positions_;
  std::size_t count_ = 0;
};

/// The turns that have a surcharge, in the order of their addresses.
using ChargedTurns = std::deque<std::pair<const Turn*, Surcharge>>;

/// The arcs of one direction, while they are customized.
struct Direction {
  const Lists<Rank, Rank, Mapped>& arcs;
  std::span<const Weight> weights;
  Surcharges& surcharges;
  bool upward;
  Lists<Touched::Position, RankedTurn> turns;
  /// The lower vertices whose list holds a vertex, if a triangle can come of it.
  Lists<Touched::Position, Rank> below;

  void index(const RoadGraph& roads, const Hierarchy& hierarchy, const Touched& touched) {
    std::size_t most_charged = 0;
    for (const Rank rank : arcs.ids())
      most_charged += touched[rank].valid() ? arcs[rank].size() : 0;
    surcharges.reserve(most_charged);
    turns = decltype(turns)::group(touched.size(), [&](auto add) {
      for_each_turn(roads, hierarchy.rank,
                    [&](bool up, Rank lower, Rank higher, EdgeId from, const Turn& turn) {
                      if (up != upward || !touched[lower].valid()) return;
                      add(touched[lower], {lower, higher, from, &turn});
                    });
    });
    below = decltype(below)::group(touched.size(), [&](auto add) {
      for (const Rank lower : arcs.ids()) {
        const auto opposite = (upward ? hierarchy.down : hierarchy.up)[lower];
        for (const Rank vertex : arcs[lower]) {
          if (opposite.empty() || vertex >= opposite.back()) break;
          if (touched[vertex].valid()) add(touched[vertex], lower);
        }
      }
    });
  }

  const Surcharge& surcharge(std::size_t arc) const {
    const Surcharge* found = surcharges.find(arc);
    return found != nullptr ? *found : no_surcharge;
  }
};

class Customizer {
 public:
  Customizer(const TurnWeight& weight_of, const ChargedTurns& charged)
      : weight_of_(weight_of), charged_(charged) {}

  /// Returns whether any of the vertex's arcs in this direction has a surcharge.
  bool finish(Rank vertex, Touched::Position position, Direction& own, const Direction& other) {
    first_ = own.arcs.first[vertex.index()];
    highest_.assign(own.arcs[vertex].size(), std::numeric_limits<float>::infinity());
    ways_.clear();
    found_.clear();
    for (const RankedTurn& turn : own.turns[position]) offer_turn(own, turn);
    for (const Rank lower : other.below[position]) offer_triangles(own, other, vertex, lower);
    std::erase_if(ways_, [&](const Candidate& way) {
      return highest_[way.arc - first_] < 1 || way.detour > highest_[way.arc - first_];
    });
    std::ranges::sort(ways_, {},
                      [](const Candidate& way) { return std::pair(way.arc, way.detour); });
    for (const Candidate& way : ways_) {
      if (found_.empty() || found_.back().arc != way.arc) {
        found_.emplace_back(way);
      } else {
        found_.back().offer(way);
      }
    }
    for (const Best& best : found_) own.surcharges.append(best.arc, best.least, best.middles);
    return !ways_.empty();
  }

 private:
  void offer(const Candidate& way) {
    float& highest = highest_[way.arc - first_];
    highest = std::min(highest, way.highest());
    if (highest >= 1) ways_.push_back(way);
  }

  void offer_turn(const Direction& own, const RankedTurn& ranked) {
    const std::size_t arc = find_arc(own.arcs, ranked.lower, ranked.higher);
    const auto found =
        std::ranges::lower_bound(charged_, ranked.turn, {}, &ChargedTurns::value_type::first);
    const bool charged = found != charged_.end() && found->first == ranked.turn;
    const Weight detour = weight_of_(ranked.from, *ranked.turn) - own.weights[arc];
    offer({arc, Rank(), static_cast<float>(detour), &no_surcharge, 0,
           charged ? &found->second : &no_surcharge});
  }

  /// The ways between the vertex and a higher one that pass `lower`.
  void offer_triangles(const Direction& own, const Direction& other, Rank vertex, Rank lower) {
    const std::size_t near = find_arc(other.arcs, lower, vertex);
    std::size_t arc = first_;
    for (std::size_t far = find_arc(own.arcs, lower, vertex.next());
         far < own.arcs.first[lower.index() + 1]; ++far) {
      while (own.arcs.values[arc] != own.arcs.values[far]) ++arc;
      const auto detour =
          static_cast<float>(other.weights[near] + own.weights[far] - own.weights[arc]);
      if (detour >= highest_[arc - first_]) continue;
      const auto through = [&](const Direction& down, std::size_t first, const Direction& up,
                               std::size_t second) {
        return Candidate{arc,
                         lower,
                         detour,
                         &down.surcharge(first),
                         static_cast<float>(up.weights[second]),
                         &up.surcharge(second)};
      };
      offer(own.upward ? through(other, near, own, far) : through(own, far, other, near));
    }
  }

  const TurnWeight& weight_of_;
  const ChargedTurns& charged_;
  std::size_t first_ = 0;       // of the vertex's arcs
  std::vector<float> highest_;  // by arc: no surcharge of its best way so far is higher
  std::vector<Candidate> ways_;
  std::vector<Best> found_;
};

}  // namespace

void Surcharges::append(std::size_t arc, const Surcharge& surcharge,
                        std::span<const Rank> middles) {
  index_.append(arc);
  values_.push_back(surcharge);
  for (auto middle = middles.begin(); middle != middles.end(); ++middle) {
    if (middle->valid() && std::find(middles.begin(), middle, *middle) == middle) {
      middles_.values.push_back(*middle);
    }
  }
  middles_.end_list();
}

FadingMetric::FadingMetric(const RoadGraph& roads, const Hierarchy& hierarchy, const Metric& base,
                           const TurnSurcharge& surcharge_of)
    : FadingMetric(roads, hierarchy, base, surcharge_of,
                   [&](EdgeId, const Turn& turn) { return free_flow_weight(roads, turn); }) {}

FadingMetric::FadingMetric(const RoadGraph& roads, const Hierarchy& hierarchy, const Metric& base,
                           const TurnSurcharge& surcharge_of, const TurnWeight& weight_of)
    : base_(base), up_(base.up.size()), down_(base.down.size()), charged_(hierarchy.parent.size()) {
  ChargedTurns charged;
  Touched touched(hierarchy);
  for_each_turn(roads, hierarchy.rank, [&](bool, Rank lower, Rank, EdgeId from, const Turn& turn) {
    const std::optional<Surcharge> surcharge = surcharge_of(from, turn);
    if (!surcharge) return;
    charged.emplace_back(&turn, *surcharge);
    touched.add(lower);
  });
  if (charged.empty()) return;

  Direction up{hierarchy.up, base.up, up_, true};
  Direction down{hierarchy.down, base.down, down_, false};
  up.index(roads, hierarchy, touched);
  down.index(roads, hierarchy, touched);
  Customizer customizer(weight_of, charged);
  for (const Rank vertex : hierarchy.parent.ids()) {
    cancellation_point();
    if (!touched[vertex].valid()) continue;
    const bool any_up = customizer.finish(vertex, touched[vertex], up, down);
    charged_[vertex.index()] = customizer.finish(vertex, touched[vertex], down, up) || any_up;
  }
}

MetricArrays<Owned> FadingMetric::at(float time) const {
  const auto weights = [&](std::span<const Weight> base, const Surcharges& surcharges) {
    std::vector<Weight> sums(base.size());
    for (std::size_t arc = 0; arc < base.size(); ++arc) {
      sums[arc] = std::min(surcharges.add_to(base[arc], arc, time), no_way);
    }
    return sums;
  };
  return {weights(base_.up, up_), weights(base_.down, down_)};
}

}  // namespace edsger::graph
