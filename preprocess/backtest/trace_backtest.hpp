#pragma once

#include "edsger/base/json_writer.hpp"
#include "preprocess/backtest/journey_backtest.hpp"

namespace edsger::preprocess {

/// A profile's forecasts of real trips, beside those of two simple rules, under way and in rounds.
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
  /// For a checkpoint. Empty if too few trips have their recorded fixes.
  std::vector<Row> score_under_way(std::size_t checkpoint) const;
  /// Empty if the records have too few rounds.
  std::vector<Row> score_rounds() const;
  static std::string table_of(std::span<const Row> rows, std::string_view prefix);
  static void write(JsonWriter& json, std::span<const Row> rows);

  const traffic::Model& model_;
  TraceCounts counts_;
  traffic::ByPathKind<std::vector<TripForecast>> forecasts_;
  UnderWayForecasts under_way_;
  std::vector<TripForecast> rounds_;
};

}  // namespace edsger::preprocess
