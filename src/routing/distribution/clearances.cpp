#include "src/routing/distribution/clearances.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "src/base/min_time.hpp"

namespace edsger::routing {
namespace {

/// Calls `visit(stratum, time)` with the middle quantile of each stratum's share of the law. It
/// walks up the hazard in steps, along which that is taken as straight, as it is for an
/// exponential law.
template <class Visit>
void for_each_quantile(const markov::PhaseType& law, Stratum strata, Visit&& visit) {
  constexpr double tolerance = 4e-4;  // in the hazard; it may grow where little is left
  constexpr double highest = 50;
  const auto hazard_by = [&](double time) {
    return std::min(-std::log(law.survival(time)), highest);
  };
  const std::span<const double> wanted = hazards_of(strata).first(strata - 1);
  double time = 0;
  double hazard = 0;
  double quantile = 0;
  Stratum stratum = 0;
  const auto walk = [&](double stride, double next) {
    const double slope = stride / (next - hazard);
    const double below = std::ceil(strata * (1 - std::exp(-next)) - 0.5);
    const Stratum end = std::clamp(static_cast<Stratum>(std::max(below, 0.0)), stratum, strata - 1);
    const auto quantile_of = [=](std::size_t each) {
      return time + (wanted[each] - hazard) * slope;
    };
    for (std::size_t each = stratum; each < end; ++each) visit(each, Seconds(quantile_of(each)));
    if (end > std::exchange(stratum, end)) quantile = quantile_of(end - 1);
    time += stride;
    hazard = next;
  };
  for (double stride = law.mean() / 16; stratum < wanted.size();) {
    const double middle = hazard_by(time + stride);
    const double end = hazard_by(time + 2 * stride);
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
  visit(strata - 1, Seconds(quantile + beyond * (1 + std::log(1.5))));
}

}  // namespace

void Clearances::draw(const traffic::Lifetime& lifetime, Instant now, const Lattice& lattice) {
  const Seconds confirmed = lifetime.confirmed - now;
  const Seconds end = lifetime.end - now;
  start_ = lifetime.start - now;
  thread_local std::vector<Seconds> shared;  // so that it stays in the cache
  // Neither array shrinks, since to grow again would fill it.
  const auto room_in = [&](std::vector<Seconds>& array) {
    array.resize(std::max<std::size_t>(array.size(), lattice.size()));
    return std::span(array).first(lattice.size());
  };
  const std::span<Seconds> by_stratum = room_in(shared);
  gone_ = room_in(room_);
  // In the first strata it does not happen: it is gone as it starts.
  const auto absent = static_cast<std::size_t>(std::lround((1 - lifetime.chance) * lattice.size()));
  std::ranges::fill(by_stratum.first(absent), start_);
  const std::span<Seconds> present = by_stratum.subspan(absent);
  if (!lifetime.clearance || present.empty()) {
    std::ranges::fill(present, end);
  } else if (absent > 0) {
    // The quantiles come only for a whole lattice, so the strata that remain take the nearest.
    std::vector<Seconds> whole(lattice.size());
    for_each_quantile(*lifetime.clearance, lattice.size(),
                      [&](std::size_t stratum, Seconds remaining) {
                        whole[stratum] = min_time(end, confirmed + remaining);
                      });
    for (std::size_t i = 0; i < present.size(); ++i) {
      present[i] = whole[(2 * i + 1) * whole.size() / (2 * present.size())];
    }
  } else {
    for_each_quantile(*lifetime.clearance, lattice.size(),
                      [=, times = by_stratum.data()](std::size_t stratum, Seconds remaining) {
                        times[stratum] = min_time(end, confirmed + remaining);
                      });
  }
  first_gone_ = by_stratum.front();
  last_gone_ = by_stratum.back();
  for (Sample sample = 0; Seconds & gone : gone_) gone = by_stratum[lattice.stratum(sample++)];
}

void Clearances::rescale(Seconds clock, std::span<const Seconds> lags,
                         std::span<const float> factors) {
  unscaled_.assign(gone_.begin(), gone_.end());
  for (std::size_t i = 0; i < gone_.size(); ++i) {
    const double ahead = (gone_[i] - clock - lags[i]).count();
    gone_[i] += Seconds(ahead > 0 && ahead < infinity ? ahead * (1 / factors[i] - 1) : 0);
  }
  find_extremes();
}

void Clearances::restore() {
  std::ranges::copy(unscaled_, gone_.begin());
  find_extremes();
}

void Clearances::find_extremes() {
  std::tie(first_gone_, last_gone_) = extremes_of(gone_);
}

}  // namespace edsger::routing
