#include <numeric>

#include "preprocess/calibrate/detectors/fading_fit.hpp"

// Given the two memories, the forecast is linear in a site's own excess and in the weights. So one
// pass gathers the sums of the terms' products for each horizon, and a grid of memories is then
// tried on those alone. Terms are summed along trips first: what differs from one site to the next
// cancels out on a trip, and should not steer the fit.

namespace edsger::preprocess {

using traffic::Fading;

namespace {

constexpr std::array horizons{1, 2, 4, 6, 9, 12, 18};  // in steps
constexpr std::size_t weight_count = std::tuple_size_v<Fading::Weights>;

/// In seconds: what each weight is multiplied by, the own excess, and the excess that came.
using Terms = std::array<double, weight_count + 2>;
constexpr std::size_t own_term = weight_count;
constexpr std::size_t came_term = weight_count + 1;

struct Products {
  void add(const Terms& terms) {
    for (std::size_t i = 0; i < terms.size(); ++i) {
      for (std::size_t k = 0; k < terms.size(); ++k) sums[i][k] += terms[i] * terms[k];
    }
    ++count;
  }
  /// The sum of the squares of the terms' sum, with these factors.
  double square_of(const Terms& factors) const {
    double sum = 0;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      for (std::size_t k = 0; k < factors.size(); ++k) sum += factors[i] * factors[k] * sums[i][k];
    }
    return std::max(sum, 1e-9);
  }
  /// The squared error of the best forecast that knows only the own excess.
  double plain_error() const {
    Terms factors{};
    factors[own_term] = sums[own_term][came_term] / sums[own_term][own_term];
    factors[came_term] = -1;
    return square_of(factors);
  }

  std::array<Terms, std::tuple_size_v<Terms>> sums{};
  std::size_t count = 0;
};
using ByHorizon = std::array<Products, horizons.size()>;

class ProductGatherer {
 public:
  explicit ProductGatherer(const FadingEvidence& evidence)
      : evidence_(evidence), trips_(site_trips(evidence.history, evidence.roads, 1000)) {
    constexpr std::size_t enough = 500'000;  // sites times starts; more would not move the result
    const SpeedHistory& history = evidence.history;
    starts_ = thinned(scored_steps(history, evidence.schedule, 1),
                      std::max<std::size_t>(200, enough / history.sites.size()));
    for (const SpeedHistory::Step start : starts_)
      deviations_.push_back(deviations_at(history, evidence.typical.held_out, start));
    if (!trips_.empty()) return;
    // Sites that lie apart each stand for a trip.
    for (std::size_t site = 0; site < history.sites.size(); ++site)
      trips_.push_back({{{site, history.placed[site].link.length / history.free_flow[site]}}});
  }

  ByHorizon gather(const Fading& fading) const {
    const traffic::Neighbours neighbours(evidence_.roads.links(), fading);
    ByHorizon products;
    std::vector<Terms> of_sites(evidence_.history.sites.size());
    for (auto deviations = deviations_.begin(); const SpeedHistory::Step start : starts_) {
      const PacesFrom measured(evidence_.history.paces, start);
      const PacesFrom typical(evidence_.typical.held_out, start);
      const auto around = evidence_.roads.surroundings(neighbours, *deviations++);
      for (std::size_t i = 0; i < horizons.size(); ++i) {
        for (std::size_t site = 0; site < of_sites.size(); ++site) {
          const double then = typical(site, horizons.at(i));
          const double queue = std::max(0.0, then - evidence_.typical.fastest[site]);
          Terms& terms = of_sites[site];
          std::ranges::copy(around[site].terms(then - queue, queue), terms.begin());
          terms[own_term] = measured(site, 0) - typical(site, 0);
          terms[came_term] = measured(site, horizons.at(i)) - then;
        }
        for (const SiteTrip& trip : trips_) add_trip(trip, of_sites, products.at(i));
      }
    }
    return products;
  }

 private:
  /// It leaves out the sites that have no reading.
  static void add_trip(const SiteTrip& trip, std::span<const Terms> of_sites, Products& products) {
    Terms sum{};
    bool has_any = false;
    for (const auto& [site, free_flow] : trip.parts) {
      const Terms& terms = of_sites[site];
      if (std::isnan(terms[own_term] + terms[came_term])) continue;
      has_any = true;
      for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += free_flow.count() * terms[k];
    }
    if (has_any) products.add(sum);
  }

  const FadingEvidence& evidence_;
  std::vector<SiteTrip> trips_;
  std::vector<SpeedHistory::Step> starts_;
  std::vector<std::vector<traffic::Deviation>> deviations_;
};

/// Sets the best weights for the memories, and returns the loss. Each horizon counts by its
/// relative error, or the furthest would decide alone. `pull` draws the weights towards the
/// defaults, as in ridge regression.
double fit_weights(const ByHorizon& products, double pull, Fading& fading) {
  // The loss is a quadratic form in the weights and a last variable, which is 1.
  std::array<std::array<double, weight_count + 1>, weight_count + 1> form{};
  for (std::size_t i = 0; i < horizons.size(); ++i) {
    const Fading::Decay decay = fading.after(horizons.at(i) * Fading::step);
    const double chance = fading.chance_as_neighbours(decay);
    const double scale = 1 / products.at(i).plain_error();
    const auto& sums = products.at(i).sums;
    for (std::size_t row = 0; row < weight_count; ++row) {
      for (std::size_t k = 0; k < weight_count; ++k)
        form[row][k] += scale * chance * chance * sums[row][k];
      form[row].back() += scale * chance * (decay.own * sums[row][own_term] - sums[row][came_term]);
    }
    Terms rest{};
    std::tie(rest[own_term], rest[came_term]) = std::pair(decay.own, -1);
    form.back().back() += scale * products.at(i).square_of(rest);
  }

  // Coordinate descent. No weight is negative, so that a slower reading never gives a quicker trip.
  const Fading::Weights usual = Fading().weights;
  Fading::Weights& weights = fading.weights = usual;
  const auto half_slope = [&](std::size_t row) {
    return std::inner_product(weights.begin(), weights.end(), form[row].begin(), form[row].back());
  };
  constexpr int sweeps = 100;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (std::size_t row = 0; row < weight_count; ++row) {
      if (form[row][row] <= 0) continue;
      const double change =
          (half_slope(row) / form[row][row] + pull * (weights[row] - usual[row])) / (1 + pull);
      weights[row] = std::clamp(weights[row] - change, 0.0, Fading::highest_weight);
    }
  }
  double loss = form.back().back();
  for (std::size_t row = 0; row < weight_count; ++row)
    loss += weights[row] * (half_slope(row) + form[row].back());
  return loss;
}

}  // namespace

bool fit_fading_chain(const FadingEvidence& evidence, Fading& fading) {
  constexpr std::size_t least_pairs = 200;
  constexpr double least_variance = 1e-2;  // in s²; below this, all days were alike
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
  const double days =
      static_cast<double>(evidence.history.paces.size()) * Fading::step / std::chrono::days(1);
  // Few days differ in ways that the next will not, so the defaults count as much as ten of them.
  const double pull = 10 / days;
  const ProductGatherer gatherer(evidence);
  Fading tried = fading;
  double least = infinity;
  for (const auto& reach : reaches) {
    std::tie(tried.reach_ahead, tried.reach_behind) = reach;
    const ByHorizon products = gatherer.gather(tried);
    if (std::ranges::any_of(products, [&](const Products& own) {
          return own.count < least_pairs ||
                 own.sums[own_term][own_term] < least_variance * static_cast<double>(own.count);
        }))
      return false;
    for (int own = 2; own <= longest_memory * 2 / 3; own += 1 + own / 10) {
      for (int slow = longest_memory; 2 * slow >= 3 * own; slow -= 1 + slow / 15) {
        tried.own_memory = std::chrono::minutes(own);
        tried.neighbours_memory = std::chrono::minutes(slow);
        const double loss = fit_weights(products, pull, tried);
        if (loss >= least) continue;
        least = loss;
        fading = tried;
      }
    }
  }
  return true;
}

}  // namespace edsger::preprocess
