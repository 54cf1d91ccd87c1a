#include "edsger/markov/sampling.hpp"
#include "preprocess/backtest/trip_forecasts.hpp"
#include "preprocess/calibrate/detectors/fading_fit.hpp"
#include "src/routing/evaluate/cumulants.hpp"

// A trip's spread is linear in the spreads of a Fading, given their memory. So each trip is driven
// once, and the spreads are then found by a compass search for each of a few memories.

namespace edsger::preprocess {

using traffic::Fading;

namespace {

constexpr std::array spread_minutes{15, 20, 30, 45, 60, 90};

struct DrivenTrip {
  double mean_s;
  double taken_s;
  /// Its loss counts in units of this.
  double scale_s;
  /// By memory: the means along the trip, each share times its doubt.
  std::array<Fading::Shares, spread_minutes.size()> shares{};
  Fading::Shares local_shares;
};

/// Trips of each length that the rows of sites allow, so that the spread is right for all.
std::vector<SiteTrip> trips_of_all_lengths(const FadingEvidence& evidence) {
  std::vector<SiteTrip> trips;
  Metres shorter;
  for (const Metres longest : {longest_short_trip, 40_km, 100_km, 200_km, 400_km}) {
    std::ranges::copy_if(site_trips(evidence.history, evidence.roads, longest, 100),
                         std::back_inserter(trips),
                         [&](const SiteTrip& trip) { return trip.length > shorter; });
    shorter = longest;
  }
  return trips;
}

class TripDriver {
 public:
  TripDriver(const FadingEvidence& evidence, const Fading& fading)
      : evidence_(evidence),
        fading_(fading),
        neighbours_(evidence.roads.links(), fading),
        truth_(without_gaps(evidence.history)) {}

  /// Adds the trips, which take turns at leaving now, later, or with no measurements.
  void drive_from(SpeedHistory::Step start, std::span<const SiteTrip* const> trips,
                  std::vector<DrivenTrip>& driven) {
    constexpr auto leads =
        std::to_array<std::optional<int>>({0, departure_steps[1], 0, departure_steps[2], {}});
    const PacesFrom measured(evidence_.history.paces, start);
    const PacesFrom typical(evidence_.typical.held_out, start);
    const PacesFrom truth(truth_, start);
    const auto around = evidence_.roads.surroundings(
        neighbours_, deviations_at(evidence_.history, evidence_.typical.held_out, start));
    std::vector<std::optional<traffic::Excess>> excesses(around.size());
    for (std::size_t site = 0; site < around.size(); ++site) {
      if (std::isnan(measured(site, 0) + typical(site, 0))) continue;
      excesses[site] =
          traffic::Excess::of(measured(site, 0), typical(site, 0), around[site], fading_, {1, 1});
    }
    for (const SiteTrip* trip : trips) {
      const std::optional<int> lead = leads.at(random_() % leads.size());
      DrivenTrip result = forecast(*trip, typical, lead, excesses);
      result.taken_s = trip->drive([&](std::size_t site, int step) {
                             return truth(site, lead.value_or(0) + step);
                           })
                           .count();
      if (!std::isnan(result.mean_s + result.taken_s)) driven.push_back(result);
    }
  }

 private:
  DrivenTrip forecast(const SiteTrip& trip, const PacesFrom& typical, std::optional<int> lead,
                      std::span<const std::optional<traffic::Excess>> excesses) const {
    const int first = lead.value_or(0);
    const std::vector<float>& fastest = evidence_.typical.fastest;
    const auto pace = [&](std::size_t site, int step) -> double {
      const double usual = typical(site, first + step);
      const auto& excess = excesses[site];
      if (!lead || !excess || std::isnan(usual)) return usual;
      return excess->pace(usual, fastest[site], fading_.after((first + step) * Fading::step));
    };
    DrivenTrip result{};
    const auto note = [&](std::size_t site, int step, Seconds time) {
      const auto shares =
          Fading::Shares::of(pace(site, step), typical(site, first + step), fastest[site]);
      const Seconds age = lead && excesses[site] ? (first + step + 0.5) * Fading::step : forever;
      result.local_shares =
          result.local_shares + shares * (time.count() * Fading::local_doubt(age));
      for (std::size_t i = 0; i < spread_minutes.size(); ++i) {
        const Fading with{.spread_memory = std::chrono::minutes(spread_minutes.at(i))};
        result.shares.at(i) = result.shares.at(i) + shares * (time.count() * with.doubt(age));
      }
    };
    result.mean_s = trip.drive(pace, note).count();
    for (Fading::Shares& shares : result.shares) shares = shares * (1 / result.mean_s);
    result.local_shares = result.local_shares * (1 / result.mean_s);
    return result;
  }

  const FadingEvidence& evidence_;
  const Fading& fading_;
  traffic::Neighbours neighbours_;
  SpeedHistory::Paces truth_;
  markov::Random random_{1};
};

/// The law that the evaluator gives a drive with nothing but everyday variation.
routing::ShiftedLognormal law_of(traffic::Spread spread, double mean_s) {
  const auto [local, local_third] = traffic::local_cumulants(spread.local_s, mean_s);
  const double bend = spread.bend();
  const double rise = spread.trip * mean_s;
  return routing::ShiftedLognormal(
      {mean_s, 1e-6 + rise * rise * (1 + bend * bend / 2) + local,
       3 * bend * rise * rise * rise + local_third + 6 * spread.trip * local * rise});
}

double spread_loss(std::span<const DrivenTrip> driven, std::size_t memory, const Fading& fading) {
  std::array<double, scored_percentiles.size()> normals{};
  for (std::size_t i = 0; i < normals.size(); ++i)
    normals.at(i) = traffic::normal_quantile(scored_percentiles.at(i) / 100.0);
  double loss = 0;
  for (const DrivenTrip& trip : driven) {
    const routing::ShiftedLognormal law =
        law_of(fading.spread(trip.shares[memory], trip.local_shares), trip.mean_s);
    for (std::size_t i = 0; i < normals.size(); ++i)
      loss += pinball_loss(trip.taken_s - law.at(normals[i]), scored_percentiles[i]) / trip.scale_s;
  }
  return loss;
}

/// Returns the loss at the spreads that it has found.
double search_spreads(std::span<const DrivenTrip> driven, std::size_t memory, Fading& fading) {
  struct Searched {
    double Fading::*figure;
    double longest_stride;
    double highest;
  };
  constexpr auto searched =
      std::to_array<Searched>({{&Fading::excess_spread, 0.16, 1},
                               {&Fading::usual_queue_spread, 0.08, 1},
                               {&Fading::calm_spread, 0.008, 1},
                               {&Fading::calm_local_s, 0.16, Fading::highest_local_s},
                               {&Fading::usual_queue_local_s, 4, Fading::highest_local_s},
                               {&Fading::spread_tail, 0.16, traffic::Spread::longest_tail}});
  double least = spread_loss(driven, memory, fading);
  for (int halved = 0; halved <= 3;) {
    const double before = least;
    for (const auto& [figure, longest_stride, highest] : searched) {
      for (const double sign : {1, -1}) {
        Fading tried = fading;
        tried.*figure =
            std::clamp(fading.*figure + std::ldexp(sign * longest_stride, -halved), 0.0, highest);
        const double loss = spread_loss(driven, memory, tried);
        if (loss >= least) continue;
        least = loss;
        fading = tried;
        break;
      }
    }
    if (least == before) ++halved;
  }
  return least;
}

}  // namespace

std::size_t fit_fading_spread(const FadingEvidence& evidence, Fading& fading) {
  constexpr std::size_t most_starts = 1000;
  constexpr std::size_t most_driven = 30'000;
  constexpr std::size_t least_driven = 200;
  const std::vector<SiteTrip> trips = trips_of_all_lengths(evidence);
  const auto starts = thinned(scored_steps(evidence.history, evidence.schedule, 1), most_starts);
  TripDriver driver(evidence, fading);
  std::vector<DrivenTrip> driven;
  // Trips overlap, so some of them at each start say nearly as much as all.
  const std::size_t stride = 1 + trips.size() * starts.size() / most_driven;
  for (std::size_t turn = 0; const SpeedHistory::Step start : starts) {
    std::vector<const SiteTrip*> some;
    for (std::size_t i = turn++ % stride; i < trips.size(); i += stride) some.push_back(&trips[i]);
    driver.drive_from(start, some, driven);
  }
  if (driven.size() < least_driven) return 0;

  // A trip counts in units of its own deviation, by the round before. Otherwise the few in jams
  // would decide alone, and the percentiles would not hold for the many calm ones.
  std::size_t best_memory = spread_minutes.size() / 2;
  for (int round = 0; round < 2; ++round) {
    for (DrivenTrip& trip : driven) {
      const traffic::Spread spread = fading.spread(trip.shares.at(best_memory), trip.local_shares);
      trip.scale_s = 1 + trip.mean_s * std::sqrt(log_variance(spread, Seconds(trip.mean_s)));
    }
    double least = infinity;
    Fading tried = fading;
    for (std::size_t memory = 0; memory < spread_minutes.size(); ++memory) {
      tried.spread_memory = std::chrono::minutes(spread_minutes.at(memory));
      const double loss = search_spreads(driven, memory, tried);
      if (loss >= least) continue;
      std::tie(least, fading, best_memory) = std::tuple(loss, tried, memory);
    }
  }
  return driven.size();
}

}  // namespace edsger::preprocess
