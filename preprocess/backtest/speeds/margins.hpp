#pragma once

#include <map>

#include "edsger/base/json_writer.hpp"
#include "edsger/base/time.hpp"

namespace edsger::preprocess {

/// A figure of some trips, and its margin of error with 95% confidence. Either is not a number if
/// the trips are too few.
struct Uncertain {
  Uncertain operator*(double by) const { return {value * by, margin * by}; }
  /// As "12.3 ± 0.4".
  std::string text() const;
  /// Writes the keys NAME + UNIT and NAME + "_margin" + UNIT.
  void write(JsonWriter& json, std::string_view name, std::string_view unit, int decimals) const;

  double value;
  double margin;
};

/// A mean over trips. Those that leave at about the same time meet the same jams, so the margin
/// counts the three hours in which they leave as one observation (a cluster-robust error).
class TripMean {
 public:
  void add(Instant departure, double value);

  Uncertain mean() const;
  /// The root of the mean, for values that are squares.
  Uncertain root() const;
  /// By what share that root lies above another's, which is over the same trips.
  Uncertain root_against(const TripMean& other) const;

 private:
  struct Sum {
    double values = 0;
    double count = 0;
  };

  std::map<std::int64_t, Sum> by_hours_;
};

/// Writes the keys `coverage` and `coverage_margin`, each with a share for each percentile.
void write_coverage(JsonWriter& json, std::span<const int> percentiles,
                    std::span<const TripMean> within);

}  // namespace edsger::preprocess
