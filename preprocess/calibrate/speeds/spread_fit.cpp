#include "preprocess/calibrate/speeds/spread_fit.hpp"

#include "preprocess/calibrate/pattern_search.hpp"

namespace edsger::preprocess {
namespace {

/// The logarithms of the driving factor, the terminal factor and the two figures of the spread.
using Logs = std::array<double, 4>;

Logs logs_of(const HeldOutFit& fit) {
  return {std::log(fit.driving_factor), std::log(fit.terminal_factor), std::log(fit.spread.trip),
          std::log(fit.spread.local_s)};
}

HeldOutFit fit_of(const Logs& logs) {
  return {std::exp(logs[0]),
          std::exp(logs[1]),
          {static_cast<float>(std::exp(logs[2])), static_cast<float>(std::exp(logs[3]))}};
}

/// The logarithms of a trip's percentiles, if it had everyday variation and nothing else.
auto log_percentiles(Seconds mean, traffic::Spread spread) {
  static const auto normals = [] {
    std::array<double, scored_percentiles.size()> found{};
    for (std::size_t i = 0; i < found.size(); ++i)
      found[i] = traffic::normal_quantile(scored_percentiles[i] / 100.0);
    return found;
  }();
  const double variance = traffic::log_variance(spread, mean);
  const double median = std::log(mean.count()) - variance / 2;
  auto logs = normals;
  for (double& each : logs) each = median + std::sqrt(variance) * each;
  return logs;
}

constexpr auto axes_of_logs =
    std::to_array<SearchAxis>({{0.2, -2, 2}, {2, -4, 2}, {1, -4.5, -0.1}, {2, -3, 5.5}});

}  // namespace

void HeldOutFit::improve(std::span<const TripForecast> forecasts, const Recency& recency) {
  // Few trips cannot tell the terminal time from the driving time, nor the two spreads apart. This
  // pulls each back with about the weight of a few trips.
  constexpr Logs pulls{0, 0.15, 0.02, 0.05};
  const Logs usual = logs_of(HeldOutFit());
  // For each trip and percentile, the closed form that would have made the router's forecast just
  // right.
  std::vector<std::array<double, scored_percentiles.size()>> taken;
  std::vector<double> weights;
  for (const TripForecast& trip : forecasts) {
    weights.push_back(recency.weight(trip.departure));
    auto& logs = taken.emplace_back(log_percentiles(trip.mean, spread));
    for (std::size_t i = 0; i < logs.size(); ++i)
      logs[i] += std::log(trip.taken / trip.percentiles[i]);
  }
  *this = fit_of(pattern_search(logs_of(*this), axes_of_logs, 0.004, [&](const Logs& logs) {
    const HeldOutFit tried = fit_of(logs);
    double loss = 0;
    for (std::size_t i = 0; i < logs.size(); ++i)
      loss += pulls[i] * std::pow(logs[i] - usual[i], 2);
    for (std::size_t index = 0; const TripForecast& trip : forecasts) {
      const Seconds mean = (trip.mean - trip.terminal) * (tried.driving_factor / driving_factor) +
                           trip.terminal * (tried.terminal_factor / terminal_factor);
      const auto forecast = log_percentiles(mean, tried.spread);
      for (std::size_t i = 0; i < forecast.size(); ++i)
        loss += weights[index] * pinball_loss(taken[index][i] - forecast[i], scored_percentiles[i]);
      ++index;
    }
    return loss;
  }));
}

}  // namespace edsger::preprocess
