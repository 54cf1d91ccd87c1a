#include "preprocess/calibrate/speeds/shared_fit.hpp"

#include "preprocess/backtest/round_forecasts.hpp"

namespace edsger::preprocess {
namespace {

/// The times of the trips, moved and scaled in logarithms until p50 and p90 hold for single ones.
/// The fit has seen these trips, so their own residuals are too small.
std::vector<double> times_to_scale(std::span<const TripSummary> trips,
                                   std::span<const Seconds> means, traffic::Spread spread) {
  std::vector<double> deviations;
  std::vector<double> normals;
  for (std::size_t i = 0; i < trips.size(); ++i) {
    const double deviation = deviations.emplace_back(std::sqrt(log_variance(spread, means[i])));
    normals.push_back(std::log(trips[i].duration() / means[i]) / deviation + deviation / 2);
  }
  std::vector<double> sorted = normals;
  std::ranges::sort(sorted);
  const double median = sorted[sorted.size() / 2];
  const double width = sorted[sorted.size() * 9 / 10] - median;
  const double scale = width > 0 ? traffic::normal_quantile(0.9) / width : 1;
  std::vector<double> times;
  for (std::size_t i = 0; i < trips.size(); ++i) {
    times.push_back(means[i].count() *
                    std::exp(deviations[i] * ((normals[i] - median) * scale - deviations[i] / 2)));
  }
  return times;
}

/// The sum of some trips, which is taken to be lognormal.
struct TripSum {
  double loss(double covariance) const {
    const double pairs = mean * mean - squares;
    const double of_log = std::log1p((own_variance + covariance * pairs) / (mean * mean));
    double sum = 0;
    for (const int percentile : scored_percentiles) {
      const double normal = traffic::normal_quantile(percentile / 100.0);
      sum += pinball_loss(std::log(taken / mean) + of_log / 2 - std::sqrt(of_log) * normal,
                          percentile);
    }
    return sum;
  }

  double taken = 0;
  double mean = 0;
  double squares = 0;  // of the trips' means
  double own_variance = 0;
};

}  // namespace

std::optional<double> fit_shared_by_legs(std::span<const TripSummary> trips,
                                         std::span<const Seconds> means, traffic::Spread spread,
                                         double assumed) {
  // With so many trips that follow another, the estimate is about as sure as the assumption.
  constexpr double prior_trips = 100;
  constexpr int steps = 50;
  const std::vector<Run> runs = find_runs(trips);
  if (runs.empty()) return std::nullopt;
  const std::vector<double> times = times_to_scale(trips, means, spread);
  std::vector<TripSum> sums;
  double following = 0;
  for (const Run& run : runs) {
    TripSum& sum = sums.emplace_back();
    for (const std::size_t i : run) {
      const double square = means[i].count() * means[i].count();
      sum = {sum.taken + times[i], sum.mean + means[i].count(), sum.squares + square,
             sum.own_variance + square * std::expm1(log_variance(spread, means[i]))};
    }
    following += static_cast<double>(run.size() - 1);
  }
  std::pair<double, double> best{infinity, assumed};
  for (int step = 0; step <= steps; ++step) {
    const double share = static_cast<double>(step) / steps;
    double loss = 0;
    for (const TripSum& sum : sums) loss += sum.loss(std::expm1(share * spread.trip * spread.trip));
    best = std::min(best, {loss, share});
  }
  return std::lerp(assumed, best.second, following / (following + prior_trips));
}

}  // namespace edsger::preprocess
