#pragma once

#include <array>
#include <functional>

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

/// A lower bound on what a drive costs beyond free flow if it ends by some time. It has a value at
/// each knot, is straight between them, and has one more for all times from the horizon on. Values
/// and times are in milliseconds.
struct Surcharge {
  /// From 0 to 240 minutes, in ticks of about a minute that a shift can count.
  static constexpr float tick = 1 << 16;
  static constexpr std::array<float, 10> knots{0,          5 * tick,  12 * tick, 21 * tick,
                                               34 * tick,  52 * tick, 76 * tick, 108 * tick,
                                               152 * tick, 220 * tick};
  static constexpr float horizon = knots.back();

  /// Where a time lies among the knots.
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

  Weight at(float end) const {
    const float value = end < horizon ? between_knots(Moment(end - lead)) : values.back();
    return static_cast<Weight>(value > 0 ? value : 0);
  }
  /// A bound below this one that has another lead, of 0 or more, so that the values of two can be
  /// combined.
  Surcharge with_lead(float wanted) const;

  float between_knots(const Moment& moment) const {
    const float first = values[moment.before];
    return first + moment.share * (values[moment.before + 1] - first);
  }

  std::array<float, knots.size() + 1> values{};  // at most no_way; a new fit may dip below 0
  /// The knots are times at a point that lies this long before the end of the drive. So a drive
  /// that goes on after an incident keeps its curve, and loses nothing by a new fit.
  float lead = 0;
};

inline Surcharge::Moment::Moment(float time) {
  struct Piece {
    std::uint32_t before;
    float slope;
    float offset;
  };
  static constexpr auto by_tick = [] {
    std::array<Piece, static_cast<std::size_t>(horizon / tick) + 1> pieces{};
    for (std::uint32_t i = 0, knot = 0; i + 1 < pieces.size(); ++i) {
      knot += static_cast<float>(i) * tick >= knots[knot + 1] ? 1 : 0;
      const float slope = 1 / (knots[knot + 1] - knots[knot]);
      pieces[i] = {knot, slope, -knots[knot] * slope};
    }
    pieces.back() = {knots.size() - 2, 0, 1};
    return pieces;
  }();
  time = time > 0 ? time : 0;
  time = time < horizon ? time : horizon;
  const Piece& piece = by_tick[static_cast<std::uint32_t>(time) >> 16];
  before = piece.before;
  share = time * piece.slope + piece.offset;
}

}  // namespace edsger::graph
