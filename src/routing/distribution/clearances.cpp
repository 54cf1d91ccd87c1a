#include "src/routing/distribution/clearances.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace edsger::routing {
namespace {

/// For each rank, minus the logarithm of the chance of outlasting the middle of its share.
std::span<const double> hazards_of(Rank ranks) {
  thread_local std::array<std::vector<double>, 32> tables;
  std::vector<double>& table = tables.at(static_cast<std::size_t>(std::countr_zero(ranks)));
  while (table.size() < ranks) {
    table.push_back(-std::log1p(-(static_cast<double>(table.size()) + 0.5) / ranks));
  }
  return table;
}

/// Calls `visit(rank, time)` with the middle quantile of each rank's share of the law. It walks up
/// the hazard in steps, along which that is taken as straight, as it is for an exponential law.
template <class Visit>
void for_each_quantile(const markov::PhaseType& law, Rank ranks, Visit&& visit) {
  constexpr double tolerance = 4e-4;  // in the hazard; it may grow where little is left
  constexpr double highest = 50;
  const auto hazard_at = [&](double time) {
    return std::min(-std::log(law.survival(time)), highest);
  };
  const std::span<const double> wanted = hazards_of(ranks).first(ranks - 1);
  double time = 0;
  double hazard = 0;
  double quantile = 0;
  Rank rank = 0;
  const auto walk = [&](double stride, double next) {
    const double slope = stride / (next - hazard);
    for (; rank < wanted.size() && wanted[rank] < next; ++rank) {
      quantile = time + (wanted[rank] - hazard) * slope;
      visit(rank, Seconds(quantile));
    }
    time += stride;
    hazard = next;
  };
  for (double stride = law.mean() / 16; rank < wanted.size();) {
    const double middle = hazard_at(time + stride);
    const double end = hazard_at(time + 2 * stride);
    // Each half bends a quarter as much as the whole.
    const double error = std::abs((hazard + end) / 2 - middle) / 4 * std::exp(-hazard / 2);
    if (error > tolerance || end == highest) {
      stride /= 2;
      continue;
    }
    walk(stride, middle);
    walk(stride, end);
    stride *= std::clamp(0.9 * std::sqrt(tolerance / (error + 1e-12)), 1.0, 2.0);
  }
  // The last share holds the whole tail, so it gets the mean of that.
  const double beyond = law.expected_excess(quantile) / law.survival(quantile);
  visit(ranks - 1, Seconds(quantile + beyond * (1 + std::log(1.5))));
}

}  // namespace

void Clearances::deal(const traffic::Lifetime& lifetime, Instant now, const Lattice& lattice) {
  const Seconds confirmed = lifetime.confirmed - now;
  const Seconds end = lifetime.end - now;
  start_ = lifetime.start - now;
  thread_local std::vector<Seconds> by_rank;  // shared, so that it stays in the cache
  by_rank.resize(lattice.size());
  if (!lifetime.clearance) {
    std::ranges::fill(by_rank, end);
  } else {
    for_each_quantile(*lifetime.clearance, lattice.size(),
                      [=, times = by_rank.data()](Rank rank, Seconds remaining) {
                        times[rank] = std::min(end, confirmed + remaining);
                      });
  }
  first_gone_ = by_rank.front();
  last_gone_ = by_rank.back();
  gone_.resize(lattice.size());
  for (Future future = 0; Seconds & gone : gone_) gone = by_rank[lattice.rank(future++)];
}

}  // namespace edsger::routing
