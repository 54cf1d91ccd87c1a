#include "preprocess/backtest/speeds/margins.hpp"

#include <cmath>

#include <boost/math/distributions/students_t.hpp>
#include <fmt/core.h>

namespace edsger::preprocess {

std::string Uncertain::text() const {
  if (!std::isfinite(value)) return "-";
  return fmt::format("{:.1f}", value) +
         (std::isfinite(margin) ? fmt::format(" ± {:.1f}", margin) : "");
}

void Uncertain::write(JsonWriter& json, std::string_view name, std::string_view unit,
                      int decimals) const {
  json.key(fmt::format("{}{}", name, unit)).number(value, decimals);
  json.key(fmt::format("{}_margin{}", name, unit)).number(margin, decimals);
}

void TripMean::add(Instant departure, double value) {
  Sum& sum =
      by_hours_[std::lround(std::floor(departure.time_since_epoch() / std::chrono::hours(3)))];
  sum.values += value;
  ++sum.count;
}

Uncertain TripMean::mean() const {
  Sum all;
  for (const auto& [hours, sum] : by_hours_) all = {all.values + sum.values, all.count + sum.count};
  const double mean = all.values / all.count;
  const auto groups = static_cast<double>(by_hours_.size());
  if (groups < 2) return {mean, std::nan("")};
  double squares = 0;
  for (const auto& [hours, sum] : by_hours_) squares += std::pow(sum.values - mean * sum.count, 2);
  return {mean, quantile(boost::math::students_t(groups - 1), 0.975) *
                    std::sqrt(squares * groups / (groups - 1)) / all.count};
}

Uncertain TripMean::root() const {
  const auto [square, margin] = mean();
  return {std::sqrt(square), margin / (2 * std::sqrt(square))};
}

/// The margin is that of the ratio's tangent (the delta method).
Uncertain TripMean::root_against(const TripMean& other) const {
  const double base = other.mean().value;
  const double ratio = mean().value / base;
  TripMean residuals = *this;
  for (auto& [hours, sum] : residuals.by_hours_)
    sum.values -= ratio * other.by_hours_.at(hours).values;
  return {std::sqrt(ratio) - 1, residuals.mean().margin / base / (2 * std::sqrt(ratio))};
}

void write_coverage(JsonWriter& json, std::span<const int> percentiles,
                    std::span<const TripMean> within) {
  for (const auto& [key, figure] : {std::pair("coverage", &Uncertain::value),
                                    std::pair("coverage_margin", &Uncertain::margin)}) {
    json.key(key).begin_object();
    for (std::size_t i = 0; i < percentiles.size(); ++i)
      json.key(fmt::format("p{}", percentiles[i])).number(within[i].mean().*figure, 3);
    json.end_object();
  }
}

}  // namespace edsger::preprocess
