#include "preprocess/calibrate/detectors/fading_fit.hpp"

// The forecast is linear in a site's own excess and in that of its neighbours. So one pass gathers
// the sums of their products for each horizon, and a grid of chains is then tried on those alone.

namespace edsger::preprocess {

using traffic::Fading;

namespace {

constexpr std::array horizons{1, 2, 4, 6, 9, 12, 18};  // in steps

/// Of the own excess, the neighbours' and the one that came.
struct Products {
  void add(double own, double around, double came) {
    own_own += own * own;
    own_around += own * around;
    around_around += around * around;
    own_came += own * came;
    around_came += around * came;
    came_came += came * came;
    ++count;
  }
  /// The sum of the squared errors of a forecast with these weights.
  double error(double own, double around) const {
    return came_came + own * (own * own_own + 2 * around * own_around - 2 * own_came) +
           around * (around * around_around - 2 * around_came);
  }

  double own_own = 0, own_around = 0, around_around = 0, own_came = 0, around_came = 0,
         came_came = 0;
  std::size_t count = 0;
};
using ByHorizon = std::array<Products, horizons.size()>;

ByHorizon gather_products(const SpeedHistory& history, const TypicalFit& fit,
                          const Fading& fading) {
  constexpr std::size_t enough = 500'000;  // sites times starts; more would not move the result
  const std::size_t stride = 1 + history.paces.size() * history.sites.size() / enough;
  ByHorizon sums;
  for (std::size_t index = 0; const auto& [step, row] : history.paces) {
    if (index++ % stride != 0) continue;
    const PacesFrom measured(history.paces, step);
    const PacesFrom typical(fit.held_out, step);
    const std::vector<float> around = neighbours_of_sites(history, measured, typical, fading);
    for (std::size_t site = 0; site < row.size(); ++site) {
      const double own = measured(site, 0) - typical(site, 0);
      for (std::size_t i = 0; i < horizons.size(); ++i) {
        const double then = typical(site, horizons.at(i));
        const double came = measured(site, horizons.at(i)) - then;
        if (!std::isnan(own + came)) sums.at(i).add(own, around[site] * then, came);
      }
    }
  }
  return sums;
}

/// Each horizon counts by its relative error, or the furthest would decide alone.
double chain_loss(const ByHorizon& sums, const Fading& fading) {
  double loss = 0;
  for (std::size_t i = 0; i < horizons.size(); ++i) {
    const auto [own, slow] = fading.after(horizons.at(i) * Fading::step);
    loss +=
        std::log(std::max(1e-12, sums.at(i).error(own, fading.neighbours_weight() * (slow - own))));
  }
  return loss;
}

}  // namespace

std::vector<float> neighbours_of_sites(const SpeedHistory& history, const PacesFrom& measured,
                                       const PacesFrom& typical, const Fading& fading) {
  std::vector<traffic::ChainLink> links;
  std::vector<float> ratios;
  for (const traffic::PlacedSite& site : history.placed) {
    const float ratio = std::log(measured(links.size(), 0) / typical(links.size(), 0));
    ratios.push_back(std::isnan(ratio) ? 0 : ratio);
    links.push_back(site.link);
  }
  return mean_of_neighbours(links, ratios, fading);
}

bool fit_fading_chain(const SpeedHistory& history, const TypicalFit& typical, Fading& fading) {
  constexpr std::size_t least_pairs = 500;
  constexpr double least_variance = 1e-6;  // below this, all days were alike
  // In minutes: twice the furthest horizon. What seems to last longer is mostly the error of a
  // typical speed from few days.
  constexpr int longest_memory = 180;
  constexpr auto reaches = std::to_array<std::pair<Metres, Metres>>({{500_m, 250_m},
                                                                     {1_km, 1_km},
                                                                     {1500_m, 500_m},
                                                                     {2_km, 1_km},
                                                                     {3_km, 500_m},
                                                                     {3_km, 1500_m},
                                                                     {3_km, 3_km},
                                                                     {5_km, 2500_m},
                                                                     {8_km, 4_km}});
  Fading tried = fading;
  double least = infinity;
  for (const auto& reach : reaches) {
    std::tie(tried.reach_ahead, tried.reach_behind) = reach;
    const ByHorizon sums = gather_products(history, typical, tried);
    const Products& furthest = sums.back();
    if (furthest.count < least_pairs ||
        furthest.own_own < least_variance * static_cast<double>(furthest.count))
      return false;
    for (int own = 2; own <= longest_memory * 2 / 3; own += 1 + own / 10) {
      for (int slow = own * 3 / 2; slow <= longest_memory; slow += 1 + slow / 15) {
        for (int share = 0; share <= 20; ++share) {
          tried.own_memory = std::chrono::minutes(own);
          tried.neighbours_memory = std::chrono::minutes(slow);
          tried.neighbours_share = share / 20.0;
          const double loss = chain_loss(sums, tried);
          if (loss >= least) continue;
          least = loss;
          fading = tried;
        }
      }
    }
  }
  return true;
}

}  // namespace edsger::preprocess
