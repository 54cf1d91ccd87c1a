#include <numeric>

#include "preprocess/calibrate/detectors/fading_fit.hpp"

// Given the two memories, the forecast is linear in a site's own excess and in the weights. So one
// pass gathers the sums of the terms' products for each horizon, and a grid of memories is then
// tried on those alone.

namespace edsger::preprocess {

using traffic::Fading;

namespace {

constexpr std::array horizons{1, 2, 4, 6, 9, 12, 18};  // in steps
constexpr std::size_t weight_count = std::tuple_size_v<Fading::Weights>;

/// Paces: what each weight is multiplied by, the own excess, and the excess that came.
using Terms = std::array<double, weight_count + 2>;
constexpr std::size_t own_term = weight_count;
constexpr std::size_t came_term = weight_count + 1;

struct Products {
  void add(const Terms& terms, double weight) {
    for (std::size_t i = 0; i < terms.size(); ++i) {
      for (std::size_t k = 0; k < terms.size(); ++k) sums[i][k] += weight * terms[i] * terms[k];
    }
    ++count;
    weights += weight;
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
  double weights = 0;
};
using ByHorizon = std::array<Products, horizons.size()>;

class ProductGatherer {
 public:
  explicit ProductGatherer(const FadingEvidence& evidence) : evidence_(evidence) {
    constexpr std::size_t enough = 500'000;  // sites times starts; more would not move the result
    const SpeedHistory& history = evidence.history;
    starts_ = thinned(scored_steps(history, evidence.schedule, 1),
                      std::max<std::size_t>(200, enough / history.sites.size()));
    for (const SpeedHistory::Step start : starts_)
      deviations_.push_back(deviations_at(history, evidence.typical.held_out, start));
  }

  ByHorizon gather(const Fading& fading) const {
    const traffic::Neighbours neighbours(evidence_.roads.links(), fading);
    ByHorizon products;
    const SpeedHistory& history = evidence_.history;
    for (auto deviations = deviations_.begin(); const SpeedHistory::Step start : starts_) {
      const PacesFrom measured(history.paces, start);
      const PacesFrom typical(evidence_.typical.held_out, start);
      const auto around = evidence_.roads.surroundings(neighbours, *deviations++);
      for (std::size_t i = 0; i < horizons.size(); ++i) {
        for (std::size_t site = 0; site < around.size(); ++site) {
          const double then = typical(site, horizons.at(i));
          const double queue = std::max(0.0, then - evidence_.typical.fastest[site]);
          Terms terms{};
          std::ranges::copy(around[site].terms(then - queue, queue), terms.begin());
          terms[own_term] = measured(site, 0) - typical(site, 0);
          terms[came_term] = measured(site, horizons.at(i)) - then;
          // A site counts by the time that is spent on its road.
          const Seconds weight = history.placed[site].link.length / history.free_flow[site];
          if (!std::isnan(terms[own_term] + terms[came_term]))
            products.at(i).add(terms, weight.count());
        }
      }
    }
    return products;
  }

 private:
  const FadingEvidence& evidence_;
  std::vector<SpeedHistory::Step> starts_;
  std::vector<std::vector<traffic::Deviation>> deviations_;
};

/// Sets the best weights for the memories, and returns the loss. Each horizon counts by its
/// relative error, or the furthest would decide alone.
double fit_weights(const ByHorizon& products, Fading& fading) {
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
  // The terms are much alike, so each weight is pulled a little towards its default (a ridge).
  constexpr double pull = 0.2;
  const Fading::Weights usual = Fading().weights;
  Fading::Weights& weights = fading.weights = usual;
  const auto half_slope = [&](std::size_t row) {
    return std::inner_product(weights.begin(), weights.end(), form[row].begin(), form[row].back());
  };
  constexpr int sweeps = 30;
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

/// Few days differ in ways that the next will not: after five, the defaults forecast better than a
/// fit does. So the fit counts for half after a week, and for nine tenths after three.
double trust_in(const SpeedHistory& history) {
  const double weeks =
      static_cast<double>(history.paces.size()) * Fading::step / std::chrono::weeks(1);
  return weeks * weeks / (1 + weeks * weeks);
}

void move_towards(Fading& fading, const Fading& goal, double share) {
  const auto between = [&](auto from, auto to, auto unit) {
    return unit * std::round(from / unit * std::pow(to / from, share));
  };
  fading.own_memory = between(fading.own_memory, goal.own_memory, Seconds(60));
  fading.neighbours_memory = between(fading.neighbours_memory, goal.neighbours_memory, Seconds(60));
  fading.reach_ahead = between(fading.reach_ahead, goal.reach_ahead, 50_m);
  fading.reach_behind = between(fading.reach_behind, goal.reach_behind, 50_m);
  for (std::size_t i = 0; i < weight_count; ++i)
    fading.weights.at(i) = std::lerp(fading.weights.at(i), goal.weights.at(i), share);
}

}  // namespace

bool fit_fading_chain(const FadingEvidence& evidence, Fading& fading) {
  constexpr std::size_t least_pairs = 500;
  constexpr double least_variance = 1e-6;  // below this, all days were alike
  // In minutes. What seems to last longer is mostly the error of a typical speed from few days, and
  // makes for worse routes.
  constexpr int longest_memory = 120;
  constexpr auto reaches = std::to_array<std::pair<Metres, Metres>>({{500_m, 250_m},
                                                                     {1_km, 1_km},
                                                                     {1500_m, 500_m},
                                                                     {2_km, 1_km},
                                                                     {3_km, 500_m},
                                                                     {3_km, 1500_m},
                                                                     {3_km, 3_km},
                                                                     {5_km, 2500_m},
                                                                     {8_km, 4_km}});
  const ProductGatherer gatherer(evidence);
  Fading tried = fading;
  Fading best = fading;
  double least = infinity;
  for (const auto& reach : reaches) {
    std::tie(tried.reach_ahead, tried.reach_behind) = reach;
    const ByHorizon products = gatherer.gather(tried);
    if (std::ranges::any_of(products, [&](const Products& own) {
          return own.count < least_pairs ||
                 own.sums[own_term][own_term] < least_variance * own.weights;
        }))
      return false;
    for (int own = 2; own <= longest_memory * 2 / 3; own += 1 + own / 10) {
      for (int slow = longest_memory; 2 * slow >= 3 * own; slow -= 1 + slow / 15) {
        tried.own_memory = std::chrono::minutes(own);
        tried.neighbours_memory = std::chrono::minutes(slow);
        const double loss = fit_weights(products, tried);
        if (loss >= least) continue;
        least = loss;
        best = tried;
      }
    }
  }
  // The default memory is for roads with no fit, whose excess also holds their usual queues.
  fading.own_memory = std::chrono::minutes(25);
  move_towards(fading, best, trust_in(evidence.history));
  return true;
}

}  // namespace edsger::preprocess
