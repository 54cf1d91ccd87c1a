#pragma once

#include <array>

#include "src/traffic/pace/variation.hpp"

namespace edsger::routing {

/// Everyday variation on some roads, as the rows of a grid feel it.
struct RowVariation {
  /// The mean trip factor of each row.
  std::array<double, 7> factors;
  /// The deviation of the logarithm of the trip factor within a row.
  double within;
  double local_s;
};

/// The trip factor has a standard normal variate behind it. A grid has a row for each of a few
/// evenly spaced values, and within a row the variate still has some deviation. Together the rows
/// are within 0.001 of the normal distribution function.
struct TripRows {
  /// On roads with this mean spread, among which Spread::trip has this variance.
  RowVariation on(traffic::Spread spread, double variance = 0) const {
    RowVariation found{.within = spread.trip * deviation_within, .local_s = spread.local_s};
    const double between = 1 - deviation_within * deviation_within;
    const double step = std::exp(spread.trip * spacing);
    double power = 1;
    double mean = 0;
    for (std::size_t row = 0; row < count; ++row, power *= step) {
      // A mean of lognormal factors bends more than the factor of their mean spread does.
      const double normal =
          (static_cast<double>(row) - static_cast<double>(count - 1) / 2) * spacing;
      const double off = normal - spread.trip * between;
      found.factors[row] = power * (1 + variance * (off * off - between) / 2);
      mean += chances[row] * found.factors[row];
    }
    for (std::size_t row = 0; row < count; ++row) found.factors[row] /= mean;
    return found;
  }

  std::size_t count;
  double spacing;
  double deviation_within;
  decltype(RowVariation::factors) chances;
};

/// For a route with no trip factor.
inline constexpr TripRows one_row{1, 0, 1, {1}};
/// For one whose time is a smooth function of the factor (Gauss and Hermite's three points).
inline constexpr TripRows three_rows{3, 1.23693, 0.7, {1.0 / 6, 2.0 / 3, 1.0 / 6}};
/// For one on which something happens at a fixed time, or holds the vehicle up.
inline constexpr TripRows seven_rows{
    7, 0.85, 0.5, {0.005239, 0.057483, 0.241952, 0.390652, 0.241952, 0.057483, 0.005239}};

}  // namespace edsger::routing
