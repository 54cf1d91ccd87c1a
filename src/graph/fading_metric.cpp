#include "edsger/graph/fading_metric.hpp"

#include <cmath>

#include "src/graph/turns_by_rank.hpp"

namespace edsger::graph {
namespace {

constexpr auto knots = Surcharge::knots;
constexpr auto barred = static_cast<float>(no_way);

/// The surcharge of a drive that must end `ahead` of the given time, since another follows it.
/// A curve that moves right rises by at least the lesser slope of the pieces that it moves over.
Surcharge sooner(Surcharge surcharge, float ahead) {
  std::array<float, knots.size()> rises{};  // by piece; the endless one is flat
  float slope_before = barred;
  float room = ahead;
  for (std::size_t piece = 0; piece + 1 < knots.size(); ++piece) {
    const float length = knots[piece + 1] - knots[piece];
    const float slope = (surcharge.values[piece] - surcharge.values[piece + 1]) / length;
    rises[piece] = std::max(0.0F, std::min(slope, slope_before)) * std::min(ahead, room);
    slope_before = slope;
    room = length;
  }
  for (std::size_t knot = 0; knot < knots.size(); ++knot) {
    surcharge.values[knot] += std::min(rises[knot], rises[knot > 0 ? knot - 1 : 0]);
  }
  return surcharge;
}

/// The least surcharge of the ways that an arc stands for.
struct Best {
  /// A way that is `detour` longer than the arc at free flow, in two halves.
  void offer(float detour, const Surcharge& first, const Surcharge& second) {
    highest = 0;
    for (std::size_t i = 0; i < least.values.size(); ++i) {
      least.values[i] = std::min(least.values[i], detour + first.values[i] + second.values[i]);
      highest = std::max(highest, least.values[i]);
    }
  }

  Surcharge least = Surcharge::barred();
  float highest = barred;
};

/// A turn, as the arc of its lower end.
struct RankedTurn {
  Rank lower;
  Rank higher;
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
using ChargedTurns = std::vector<std::pair<const Turn*, Surcharge>>;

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
    turns = decltype(turns)::group(touched.size(), [&](auto add) {
      for_each_turn(roads, hierarchy.rank,
                    [&](bool up, Rank lower, Rank higher, EdgeId, const Turn& turn) {
                      if (up != upward || !touched[lower].valid()) return;
                      add(touched[lower], {lower, higher, &turn});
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
    static constexpr Surcharge none;
    const Surcharge* found = surcharges.find(arc);
    return found != nullptr ? *found : none;
  }
};

class Customizer {
 public:
  Customizer(const RoadGraph& roads, const ChargedTurns& charged)
      : roads_(roads), charged_(charged) {}

  /// Returns whether any of the vertex's arcs in this direction has a surcharge.
  bool finish(Rank vertex, Touched::Position position, Direction& own, const Direction& other) {
    first_ = own.arcs.first[vertex.index()];
    best_.assign(own.arcs[vertex].size(), {});
    for (const RankedTurn& turn : own.turns[position]) offer_turn(own, turn);
    for (const Rank lower : other.below[position]) offer_triangles(own, other, vertex, lower);
    bool any = false;
    for (std::size_t i = 0; i < best_.size(); ++i) {
      if (best_[i].highest < 1) continue;
      own.surcharges.append(first_ + i, best_[i].least);
      any = true;
    }
    return any;
  }

 private:
  void offer_turn(const Direction& own, const RankedTurn& ranked) {
    const std::size_t arc = find_arc(own.arcs, ranked.lower, ranked.higher);
    const auto found =
        std::ranges::lower_bound(charged_, ranked.turn, {}, &ChargedTurns::value_type::first);
    const bool charged = found != charged_.end() && found->first == ranked.turn;
    best_[arc - first_].offer(
        static_cast<float>(free_flow_weight(roads_, *ranked.turn) - own.weights[arc]),
        charged ? found->second : Surcharge(), {});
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
      Best& best = best_[arc - first_];
      if (detour >= best.highest) continue;
      const auto offer = [&](const Direction& down, std::size_t first, const Direction& up,
                             std::size_t second) {
        const Surcharge* charged = down.surcharges.find(first);
        const auto ahead = static_cast<float>(up.weights[second]);
        best.offer(detour, charged != nullptr ? sooner(*charged, ahead) : Surcharge(),
                   up.surcharge(second));
      };
      own.upward ? offer(other, near, own, far) : offer(own, far, other, near);
    }
  }

  const RoadGraph& roads_;
  const ChargedTurns& charged_;
  std::size_t first_ = 0;  // of the vertex's arcs
  std::vector<Best> best_;
};

}  // namespace

Surcharge Surcharge::below(const std::function<double(double time)>& falling) {
  constexpr std::size_t steps = 64;  // in each piece; the function is at least its value after each
  const auto value = [&](double time) { return std::min<double>(falling(time), no_way); };
  const auto share = [](std::size_t step) { return static_cast<double>(step) / steps; };
  Surcharge surcharge;
  surcharge.values.back() = static_cast<float>(value(infinity));
  double end = value(knots.back());
  double right = end;
  for (std::size_t knot = knots.size() - 1; knot > 0; --knot) {
    const double start = value(knots[knot - 1]);
    std::array<double, steps> floors{};
    double sag = 0;  // of the function, below the line between its ends
    for (std::size_t i = 0; i < steps; ++i) {
      floors[i] = start > end ? value(std::lerp(knots[knot - 1], knots[knot], share(i + 1))) : end;
      sag = std::max(sag, std::lerp(start, end, share(i)) - floors[i]);
    }
    right = std::clamp(end - sag, 0.0, right);
    double left = start;
    for (std::size_t i = 0; i < steps; ++i) {
      left = std::min(left, right + (floors[i] - right) / (1 - share(i)));
    }
    surcharge.values[knot] = static_cast<float>(std::exchange(right, left));
    end = start;
  }
  surcharge.values[0] = static_cast<float>(right);
  return surcharge;
}

void Surcharges::append(std::size_t arc, const Surcharge& surcharge) {
  Word& word = words_[arc / word_size];
  if (word.charged == 0) word.first = static_cast<std::uint32_t>(values_.size());
  word.charged |= 1U << arc % word_size;
  values_.push_back(surcharge);
}

FadingMetric::FadingMetric(const RoadGraph& roads, const Hierarchy& hierarchy, const Metric& base,
                           const TurnSurcharge& surcharge_of)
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
  Customizer customizer(roads, charged);
  for (const Rank vertex : hierarchy.parent.ids()) {
    if (!touched[vertex].valid()) continue;
    const bool any_up = customizer.finish(vertex, touched[vertex], up, down);
    charged_[vertex.index()] = customizer.finish(vertex, touched[vertex], down, up) || any_up;
  }
  up_.shrink_to_fit();
  down_.shrink_to_fit();
}

MetricArrays<Owned> FadingMetric::at(float time) const {
  const Surcharge::Moment moment(time);
  const auto weights = [&](std::span<const Weight> base, const Surcharges& surcharges) {
    std::vector<Weight> sums(base.size());
    for (std::size_t arc = 0; arc < base.size(); ++arc) {
      sums[arc] = std::min(surcharges.add_to(base[arc], arc, moment), no_way);
    }
    return sums;
  };
  return {weights(base_.up, up_), weights(base_.down, down_)};
}

}  // namespace edsger::graph
