#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

/// A lower bound on what a drive costs beyond free flow if it ends by some time. It has a value at
/// each knot, is straight between them, and has one more for all later times. Values and times are
/// in milliseconds.
struct Surcharge {
  /// About 0, 7, 16, 31, 55, 109 and 240 minutes, in ticks that a shift can count.
  static constexpr float tick = 1 << 16;
  static constexpr std::array<float, 7> knots{0,         6 * tick,   15 * tick, 28 * tick,
                                              50 * tick, 100 * tick, 220 * tick};

  /// Where a time lies among the values.
  struct Moment {
    explicit Moment(float time);

    std::size_t before;
    float share;  // of the way to the next
  };

  static Surcharge constant(Weight weight) {
    Surcharge surcharge;
    surcharge.values.fill(static_cast<float>(weight));
    return surcharge;
  }
  /// Of a road that can never be driven.
  static Surcharge barred() { return constant(no_way); }
  /// The best fit below a function of the time that never rises, is never negative, and may be
  /// asked about infinity.
  static Surcharge below(const std::function<double(double time)>& falling);

  Weight at(const Moment& moment) const {
    const float first = values[moment.before];
    return static_cast<Weight>(first + moment.share * (values[moment.before + 1] - first));
  }

  std::array<float, knots.size() + 1> values{};  // at most no_way
};

inline Surcharge::Moment::Moment(float time) {
  struct Piece {
    std::uint32_t before = knots.size() - 1;
    float slope = 0;
    float offset = 1;
  };
  static constexpr auto by_tick = [] {
    std::array<Piece, static_cast<std::size_t>(knots.back() / tick) + 1> pieces{};
    for (std::uint32_t i = 0, knot = 0; i + 1 < pieces.size(); ++i) {
      knot += static_cast<float>(i) * tick >= knots[knot + 1] ? 1 : 0;
      const float slope = 1 / (knots[knot + 1] - knots[knot]);
      pieces[i] = {knot, slope, -knots[knot] * slope};
    }
    return pieces;
  }();
  time = time > 0 ? time : 0;
  time = time < knots.back() ? time : knots.back();
  const Piece& piece = by_tick[static_cast<std::uint32_t>(time) >> 16];
  before = piece.before;
  share = time * piece.slope + piece.offset;
}

/// The surcharges of the arcs of one direction. Few arcs have one.
class Surcharges {
 public:
  explicit Surcharges(std::size_t arc_count) : words_(arc_count / word_size + 1) {}

  /// Null if the arc has none.
  const Surcharge* find(std::size_t arc) const {
    const Word& word = words_[arc / word_size];
    const std::uint32_t up_to_it = word.charged << (word_size - 1 - arc % word_size);
    if (up_to_it >> (word_size - 1) == 0) return nullptr;
    return &values_[word.first + count_bits(up_to_it) - 1];
  }
  /// `weight` is below no_way, and the sum may be above it. `end` is a time or its Moment.
  template <class Time>
  Weight add_to(Weight weight, std::size_t arc, const Time& end) const {
    const Surcharge* surcharge = find(arc);
    return surcharge == nullptr ? weight : weight + surcharge->at(Surcharge::Moment(end));
  }

  /// Arcs come in rising order.
  void append(std::size_t arc, const Surcharge& surcharge);
  void shrink_to_fit() { values_.shrink_to_fit(); }

 private:
  static constexpr std::size_t word_size = 32;
  struct Word {
    std::uint32_t charged = 0;  // a bit for each arc
    std::uint32_t first = 0;    // the position of their first surcharge
  };

  /// std::popcount is a call unless the build may assume a newer processor.
  static std::uint32_t count_bits(std::uint32_t bits) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return ((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
  }

  std::vector<Word> words_;
  std::vector<Surcharge> values_;
};

/// A metric whose weights fall with time, as those of incidents that may clear. It holds only what
/// differs from a base metric, and customizes only the vertices above a difference.
class FadingMetric {
 public:
  /// Covers the turn and the whole edge after it. Empty if there is none.
  using TurnSurcharge = std::function<std::optional<Surcharge>(EdgeId from, const Turn& turn)>;

  /// `base` holds the free-flow weights. It and the hierarchy must outlive the metric.
  FadingMetric(const RoadGraph& roads, const Hierarchy& hierarchy, const Metric& base,
               const TurnSurcharge& surcharge_of);

  const Metric& base() const { return base_; }
  const Surcharges& up() const { return up_; }
  const Surcharges& down() const { return down_; }
  /// Whether any arc between the vertex and a higher one has a surcharge.
  bool charges(Rank rank) const { return charged_[rank.index()]; }

  /// Plain weights for drives that end by a time.
  MetricArrays<Owned> at(float time) const;

 private:
  Metric base_;
  Surcharges up_;
  Surcharges down_;
  std::vector<bool> charged_;
};

}  // namespace edsger::graph
