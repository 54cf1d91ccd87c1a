#include "preprocess/calibrate/detectors/fading_fit.hpp"
#include "preprocess/calibrate/detectors/trip_draws.hpp"
#include "preprocess/calibrate/pattern_search.hpp"
#include "src/routing/evaluate/cumulants.hpp"

// A trip's spread is linear in the spreads of a Fading, given their memory. So each trip is driven
// once, and the spreads are then found by a pattern search for each of a few memories.

namespace edsger::preprocess {

using traffic::Fading;

namespace {

constexpr std::array spread_minutes{15, 20, 30, 45, 60};
/// Shares of a trip's time that are typically lost to traffic.
constexpr std::array queue_bands{0.03, 0.1, 0.25};
/// By length, by the usual queues, and in a jam. Each leaves now, later or unmeasured.
constexpr std::size_t groups_of_a_departure = length_bands.size() + queue_bands.size() + 2;
constexpr std::size_t group_count = 3 * groups_of_a_departure;

struct DrivenTrip {
  double mean_s;
  double taken_s;
  /// The percentiles should hold in each group. A trip is in one by its length, and in one by its
  /// traffic.
  std::array<std::size_t, 2> groups;
  /// By memory: the means along the trip, each share times its doubt.
  std::array<Fading::Shares, spread_minutes.size()> shares{};
  Fading::Shares of_day;
};

/// Short trips along one road, and whole ones across the network if it has room for them.
std::vector<SiteTrip> trips_of_all_lengths(const FadingEvidence& evidence) {
  constexpr std::size_t most_whole = 1000;
  std::vector<SiteTrip> trips = site_trips(evidence.history, evidence.roads, most_whole / 4);
  for (SiteTrip& trip : trips) trip.length = 0_m;  // they are a band of their own
  TripDraws draws(evidence.network, evidence.roads);
  markov::Random random(1);
  for (std::size_t i = std::min(most_whole, 4 * evidence.history.sites.size()); i > 0; --i) {
    if (const std::optional<DrawnTrip> drawn = draws.draw(random))
      trips.push_back(draws.measured_parts(*drawn));
  }
  return trips;
}

std::array<std::size_t, 2> groups_of(const SiteTrip& trip, std::optional<int> lead,
                                     const Fading::Shares& shares) {
  constexpr double excess_in_a_jam = 0.1;
  const std::size_t first = groups_of_a_departure * (!lead ? 2 : *lead > 0 ? 1 : 0);
  const auto* queues = std::ranges::upper_bound(queue_bands, shares.usually_queued / shares.all);
  const std::size_t traffic = shares.excess / shares.all > excess_in_a_jam
                                  ? queue_bands.size() + 1
                                  : static_cast<std::size_t>(queues - queue_bands.begin());
  return {first + band_of(trip.length), first + length_bands.size() + traffic};
}

class TripDriver {
 public:
  TripDriver(const FadingEvidence& evidence, const Fading& fading)
      : evidence_(evidence),
        fading_(fading),
        neighbours_(evidence.roads.links(), fading),
        truth_(without_gaps(evidence.history)) {}

  /// Adds the trips, each of which leaves at random: now, later, or with no measurements.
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
      result.groups = groups_of(*trip, lead, result.shares.front());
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
      result.of_day = result.of_day + shares * (time.count() * Fading::day_doubt(age));
      for (std::size_t i = 0; i < spread_minutes.size(); ++i) {
        const Fading with{.spread_memory = std::chrono::minutes(spread_minutes.at(i))};
        result.shares.at(i) = result.shares.at(i) + shares * (time.count() * with.doubt(age));
      }
    };
    result.mean_s = trip.drive(pace, note).count();
    for (Fading::Shares& shares : result.shares) shares = shares * (1 / result.mean_s);
    result.of_day = result.of_day * (1 / result.mean_s);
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
       3 * bend * rise * rise * rise * traffic::skew_of_tail(spread.tail) + local_third +
           6 * spread.trip * local * rise});
}

/// The sum of the squares by which the percentiles miss their shares, in standard errors.
double spread_loss(std::span<const DrivenTrip> driven, std::size_t memory, const Fading& fading) {
  static constexpr std::array wanted{0.8, 0.9, 0.95};
  constexpr double enough = 1000;  // trips overlap, so a larger group is hardly any surer
  std::array<double, wanted.size()> normals{};
  std::ranges::transform(wanted, normals.begin(), traffic::normal_quantile);
  struct Counts {
    double trips = 0;
    std::array<double, wanted.size()> within{};
  };
  std::array<Counts, group_count> counts{};
  for (const DrivenTrip& trip : driven) {
    const traffic::Spread spread = fading.spread(trip.shares[memory], trip.of_day);
    const double normal = law_of(spread, trip.mean_s).normal_at(trip.taken_s);
    for (const std::size_t group : trip.groups) {
      ++counts[group].trips;
      for (std::size_t i = 0; i < wanted.size(); ++i)
        counts[group].within[i] += normal <= normals[i] ? 1 : 0;
    }
  }
  double loss = 0;
  for (const auto& [trips, within] : counts) {
    for (std::size_t i = 0; trips > 0 && i < wanted.size(); ++i) {
      loss += std::pow(within[i] / trips - wanted[i], 2) * std::min(trips, enough) /
              (wanted[i] * (1 - wanted[i]));
    }
  }
  return loss;
}

void search_spreads(std::span<const DrivenTrip> driven, std::size_t memory, Fading& fading) {
  constexpr std::array figures{&Fading::excess_spread, &Fading::usual_queue_spread,
                               &Fading::calm_spread,   &Fading::day_spread_factor,
                               &Fading::calm_local_s,  &Fading::usual_queue_local_s};
  // The calm figures stay above 0, so that no trip is certain.
  constexpr auto axes = std::to_array<SearchAxis>({{0.5, 0, 1},
                                                   {0.2, 0, 1},
                                                   {0.02, 0.002, 1},
                                                   {2, 0, Fading::highest_weight},
                                                   {0.5, 0.02, Fading::highest_local_s},
                                                   {10, 0, Fading::highest_local_s}});
  std::array<double, figures.size()> start{};
  for (std::size_t i = 0; i < figures.size(); ++i) start.at(i) = fading.*figures.at(i);
  const auto with = [&](const auto& values) {
    Fading tried = fading;
    for (std::size_t i = 0; i < figures.size(); ++i) tried.*figures.at(i) = values.at(i);
    return tried;
  };
  fading = with(pattern_search(start, axes, 0.03, [&](const auto& values) {
    return spread_loss(driven, memory, with(values));
  }));
}

}  // namespace

std::size_t fit_fading_spread(const FadingEvidence& evidence, Fading& fading) {
  constexpr std::size_t most_starts = 1000;
  constexpr std::size_t most_driven = 40'000;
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

  double least = infinity;
  Fading tried = fading;
  for (std::size_t memory = 0; memory < spread_minutes.size(); ++memory) {
    tried.spread_memory = std::chrono::minutes(spread_minutes.at(memory));
    search_spreads(driven, memory, tried);
    const double loss = spread_loss(driven, memory, tried);
    if (loss >= least) continue;
    least = loss;
    fading = tried;
  }
  return driven.size();
}

}  // namespace edsger::preprocess
