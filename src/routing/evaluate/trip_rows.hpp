#pragma once

#include <array>

#include "src/traffic/pace/variation.hpp"

namespace edsger::routing {

/// Everyday variation on some roads, as the rows of a grid feel it.
struct RowVariation {
  /// The trip factor is `steady`, plus a lognormal part with this mean in each row.
  std::array<double, 7> factors;
  double steady;
  /// The deviation of the logarithm of that part within a row.
  double within;
  double local_s;
  /// The same as `within` where the spread has a tail, and else 0.
  double tail;
};

/// The trip factor has a standard normal variate behind it. A grid has a row for each of a few
/// evenly spaced values, and within a row the variate still has some deviation. Together the rows
/// are within 0.001 of the normal distribution function.
struct TripRows {
  RowVariation on(traffic::Spread spread) const {
    RowVariation found{.within = spread.bend() * deviation_within,
                       .local_s = spread.local_s,
                       .tail = spread.tail * deviation_within};
    const double step = std::exp(spread.bend() * spacing);
    double power = 1;
    double mean = 0;
    for (std::size_t row = 0; row < count; ++row, power *= step)
      mean += chances[row] * (found.factors[row] = power);
    const double of_all = spread.is_none() ? 1 : pace;
    const double varying = of_all * spread.varying_share();
    for (std::size_t row = 0; row < count; ++row) found.factors[row] *= varying / mean;
    found.steady = of_all - varying;
    return found;
  }

  /// The rows for a round whose legs share only this part of the variance. A row then stands for a
  /// value of the shared variate, and each leg's own lies within it.
  TripRows shared_in_part(double shared) const {
    TripRows rows = *this;
    const double lasting = shared * deviation_within * deviation_within;
    rows.spacing *= std::sqrt(shared);
    rows.deviation_within = std::sqrt(lasting + 1 - shared);
    rows.shared_within = lasting / (lasting + 1 - shared);
    return rows;
  }

  std::size_t count;
  double spacing;
  double deviation_within;
  decltype(RowVariation::factors) chances;
  /// The mean of the trip factor on roads that vary.
  double pace = 1;
  /// The share of the variance within a row that outlasts a halt.
  double shared_within = 1;
};

/// For a route whose time is a smooth function of the trip factor.
inline constexpr TripRows one_row{1, 0, 1, {1}};
/// For one on which something happens at a fixed time, or holds the vehicle up.
inline constexpr TripRows seven_rows{
    7, 0.85, 0.5, {0.005239, 0.057483, 0.241952, 0.390652, 0.241952, 0.057483, 0.005239}};

}  // namespace edsger::routing
