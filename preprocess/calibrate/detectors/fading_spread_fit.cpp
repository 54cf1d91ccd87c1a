#include "preprocess/backtest/trip_forecasts.hpp"
#include "preprocess/calibrate/detectors/fading_fit.hpp"

// A trip's deviation is linear in the three spreads of a Fading, given its memory. So each trip is
// driven once, and the spreads are then found by a compass search for each of a few memories.

namespace edsger::preprocess {

using traffic::Fading;

namespace {

constexpr std::array spread_minutes{10, 15, 20, 30, 45, 60, 90};
constexpr std::array fitted_spreads{&Fading::calm_spread, &Fading::queue_spread,
                                    &Fading::usual_queue_spread};
using SpreadTerms = std::array<float, fitted_spreads.size()>;

struct DrivenTrip {
  float ratio;  // of the true time to the forecast
  /// By memory: what each spread is multiplied by.
  std::array<SpreadTerms, spread_minutes.size()> terms{};
};

class TripDriver {
 public:
  TripDriver(const SpeedHistory& history, const TypicalFit& fit, const Fading& fading)
      : history_(history), fit_(fit), fading_(fading), trips_(site_trips(history)) {
    for (const auto& curve : fit.paces) fastest_.push_back(std::ranges::min(curve));
  }

  /// Adds each trip at each departure, and once more with no measurements.
  void drive_from(SpeedHistory::Step start, std::vector<DrivenTrip>& driven) const {
    const PacesFrom measured(history_.paces, start);
    const PacesFrom typical(fit_.held_out, start);
    const std::vector<float> around = neighbours_of_sites(history_, measured, typical, fading_);
    const auto drive = [&](const SiteTrip& trip, int lead, bool sees) {
      const auto is_seen = [&](std::size_t site) { return sees && !std::isnan(measured(site, 0)); };
      const auto forecast = [&](std::size_t site, int step) -> double {
        const double usual = typical(site, lead + step);
        if (!is_seen(site) || std::isnan(usual)) return usual;
        return traffic::Excess::of(measured(site, 0), typical(site, 0), around[site], fading_,
                                   {1, 1})
            .pace(usual, fading_.after((lead + step) * Fading::step));
      };
      DrivenTrip result;
      const Seconds mean = trip.drive(forecast, [&](std::size_t site, int step, Seconds time) {
        const std::array shares{1.0, Fading::queued_share(forecast(site, step) / fastest_[site]),
                                Fading::queued_share(typical(site, lead + step) / fastest_[site])};
        for (std::size_t i = 0; i < spread_minutes.size(); ++i) {
          const Fading with{.spread_memory = std::chrono::minutes(spread_minutes.at(i))};
          const double weight =
              time.count() *
              with.doubt(is_seen(site) ? (lead + step + 0.5) * Fading::step : forever);
          for (std::size_t k = 0; k < shares.size(); ++k)
            result.terms.at(i).at(k) += static_cast<float>(weight * shares.at(k));
        }
      });
      result.ratio = static_cast<float>(trip.drive([&](std::size_t site, int step) {
        return measured(site, lead + step);
      }) / mean);
      if (std::isnan(result.ratio)) return;
      for (SpreadTerms& terms : result.terms) {
        for (float& term : terms) term /= static_cast<float>(mean.count());
      }
      driven.push_back(result);
    };
    // Trips overlap, so a third of them at each start says nearly as much as all.
    const std::size_t stride = trips_.size() > 30 ? 3 : 1;
    for (std::size_t i = turn_++ % stride; i < trips_.size(); i += stride) {
      for (const int lead : departure_steps) drive(trips_[i], lead, true);
      drive(trips_[i], 0, false);
    }
  }

 private:
  const SpeedHistory& history_;
  const TypicalFit& fit_;
  const Fading& fading_;
  std::vector<SiteTrip> trips_;
  std::vector<float> fastest_;
  mutable std::size_t turn_ = 0;
};

double spread_loss(std::span<const DrivenTrip> driven, std::size_t memory, const Fading& fading) {
  double loss = 0;
  for (const int percentile : {80, 90, 95}) {
    const double normal = traffic::normal_quantile(percentile / 100.0);
    for (const DrivenTrip& trip : driven) {
      double deviation = 0;
      for (std::size_t k = 0; k < fitted_spreads.size(); ++k)
        deviation += fading.*fitted_spreads[k] * trip.terms[memory][k];
      loss += pinball_loss(trip.ratio - std::exp(deviation * (normal - deviation / 2)), percentile);
    }
  }
  return loss;
}

/// Returns the loss at the spreads that it has found.
double search_spreads(std::span<const DrivenTrip> driven, std::size_t memory, Fading& fading) {
  double least = spread_loss(driven, memory, fading);
  for (double stride = 0.064; stride > 0.001;) {
    const double before = least;
    for (const auto spread : fitted_spreads) {
      for (const double change : {stride, -stride}) {
        Fading tried = fading;
        tried.*spread = std::clamp(fading.*spread + change, 0.0, 1.0);
        const double loss = spread_loss(driven, memory, tried);
        if (loss >= least) continue;
        least = loss;
        fading = tried;
        break;
      }
    }
    if (least == before) stride /= 2;
  }
  return least;
}

}  // namespace

std::size_t fit_fading_spread(const SpeedHistory& history, const TypicalFit& typical,
                              const traffic::Schedule& schedule, Fading& fading) {
  constexpr std::size_t most_starts = 400;
  constexpr std::size_t least_trips = 200;
  const std::vector<SpeedHistory::Step> starts = scored_steps(history, schedule, 6);
  const TripDriver driver(history, typical, fading);
  std::vector<DrivenTrip> driven;
  const std::size_t count = std::min(starts.size(), most_starts);
  for (std::size_t i = 0; i < count; ++i)
    driver.drive_from(starts[i * starts.size() / count], driven);
  if (driven.size() < least_trips) return 0;

  double least = infinity;
  Fading tried = fading;
  for (std::size_t memory = 0; memory < spread_minutes.size(); ++memory) {
    tried.spread_memory = std::chrono::minutes(spread_minutes.at(memory));
    const double loss = search_spreads(driven, memory, tried);
    if (loss >= least) continue;
    least = loss;
    fading = tried;
  }
  return driven.size();
}

}  // namespace edsger::preprocess
