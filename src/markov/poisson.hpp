#pragma once

#include <numeric>
#include <vector>

namespace edsger::markov {

/// The Poisson probabilities from 0 to where they have fallen to `negligible` times the highest.
inline std::vector<double> poisson_weights(double mean, double negligible) {
  const auto mode = static_cast<std::size_t>(mean);
  std::vector<double> weights(mode + 1, 1);
  for (std::size_t k = mode; k > 0; --k) {
    weights[k - 1] = weights[k] * static_cast<double>(k) / mean;
  }
  while (weights.back() > negligible) {
    weights.push_back(weights.back() * mean / static_cast<double>(weights.size()));
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace edsger::markov
