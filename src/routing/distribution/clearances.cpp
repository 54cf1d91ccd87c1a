#include "src/routing/distribution/clearances.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "src/base/min_time.hpp"

namespace edsger::routing {
namespace {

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
    const double below = std::ceil(ranks * (1 - std::exp(-next)) - 0.5);
    const Rank end = std::clamp(static_cast<Rank>(std::max(below, 0.0)), rank, ranks - 1);
    const auto quantile_of = [=](std::size_t each) {
      return time + (wanted[each] - hazard) * slope;
    };
    for (std::size_t each = rank; each < end; ++each) visit(each, Seconds(quantile_of(each)));
    if (end > std::exchange(rank, end)) quantile = quantile_of(end - 1);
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
  thread_local std::vector<Seconds> shared;  // so that it stays in the cache
  // Neither array shrinks, since to grow again would fill it.
  const auto room_in = [&](std::vector<Seconds>& array) {
    array.resize(std::max<std::size_t>(array.size(), lattice.size()));
    return std::span(array).first(lattice.size());
  };
  const std::span<Seconds> by_rank = room_in(shared);
  gone_ = room_in(room_);
  if (!lifetime.clearance) {
    std::ranges::fill(by_rank, end);
  } else {
    for_each_quantile(*lifetime.clearance, lattice.size(),
                      [=, times = by_rank.data()](std::size_t rank, Seconds remaining) {
                        times[rank] = min_time(end, confirmed + remaining);
                      });
  }
  first_gone_ = by_rank.front();
  last_gone_ = by_rank.back();
  for (Future future = 0; Seconds & gone : gone_) gone = by_rank[lattice.rank(future++)];
}

}  // namespace edsger::routing
