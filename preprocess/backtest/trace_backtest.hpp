#pragma once

#include "preprocess/backtest/trip_forecasts.hpp"

namespace edsger::preprocess {

/// A profile's forecasts of real trips, beside those of two simple rules.
class TraceBacktest {
 public:
  /// Scores the first `most_trips` direct trips. Throws Error if there are too few.
  TraceBacktest(const traffic::Model& model, std::span<const std::string> files,
                const TraceOptions& options, std::size_t most_trips, const Progress& progress);

  const TraceCounts& counts() const { return counts_; }
  std::string table() const;
  std::string json() const;
  /// A row for each trip and kind of path.
  std::string csv() const;

 private:
  struct Row {
    std::string name;
    ForecastScore score;
  };
  /// The rows of one kind of path, under a heading each.
  struct Scores {
    std::vector<Row> methods;
    std::vector<Row> by_length;
    std::vector<Row> by_hour;
  };

  Scores score(std::vector<TripForecast> forecasts) const;

  const traffic::Model& model_;
  TraceCounts counts_;
  traffic::ByPathKind<std::vector<TripForecast>> forecasts_;
};

}  // namespace edsger::preprocess
