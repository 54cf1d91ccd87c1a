#include "preprocess/backtest/trace_backtest.hpp"

#include <fmt/format.h>

#include "preprocess/backtest/round_forecasts.hpp"

namespace edsger::preprocess {

using traffic::PathKind;

namespace {

constexpr std::size_t fewest_scored = 10;
constexpr std::array<std::pair<PathKind, std::string_view>, 2> path_kinds{
    {{PathKind::planned, "known_ends"}, {PathKind::known, "known_path"}}};

/// What people do by hand: the free-flow time times a factor, plus a constant. Its percentiles are
/// that times the percentiles of the ratio of the truth to it.
class SimpleRule {
 public:
  using Group = std::function<std::size_t(const TripForecast&)>;

  /// There is a factor for each group, such as the hour.
  SimpleRule(std::span<const TripForecast> trips, Group group) : group_(std::move(group)) {
    // Least squares, weighted so that long trips do not decide alone.
    double sum = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (const TripForecast& trip : trips) {
      const double free_flow = trip.free_flow.count();
      const double weight = 1 / (free_flow + 60);
      sum += weight, x += weight * free_flow, y += weight * trip.taken.count();
      xx += weight * free_flow * free_flow, xy += weight * free_flow * trip.taken.count();
    }
    const double spread = sum * xx - x * x;
    constant_ = Seconds(spread > 1e-9 * sum * xx ? std::max(0.0, (xx * y - x * xy) / spread) : 0);
    slope_ = (y - constant_.count() * sum) / x;

    constexpr Seconds prior =
        std::chrono::hours(1);  // a few trips, so that a rare hour stays near 1
    sums_.fill({prior, prior});
    for (const TripForecast& trip : trips) {
      sums_.at(group_(trip)).first += trip.taken;
      sums_.at(group_(trip)).second += slope_ * trip.free_flow + constant_;
    }
    for (const TripForecast& trip : trips) ratios_.push_back(trip.taken / estimate(trip));
    std::ranges::sort(ratios_);
  }

  TripForecast forecast(TripForecast trip) const {
    for (std::size_t i = 0; i < scored_percentiles.size(); ++i) {
      trip.percentiles[i] =
          estimate(trip) *
          ratios_[ratios_.size() * static_cast<std::size_t>(scored_percentiles[i]) / 100];
    }
    return trip;
  }

 private:
  Seconds estimate(const TripForecast& trip) const {
    const auto [taken, expected] = sums_.at(group_(trip));
    return (slope_ * trip.free_flow + constant_) * (taken / expected);
  }

  Group group_;
  double slope_;
  Seconds constant_;
  std::array<std::pair<Seconds, Seconds>, 48> sums_;
  std::vector<double> ratios_;
};

/// Each half of the trips is forecast by the rule that is fitted to the other.
ForecastScore cross_validate(std::span<const TripForecast> trips, const SimpleRule::Group& group) {
  std::array<std::vector<TripForecast>, 2> halves;
  for (std::size_t i = 0; i < trips.size(); ++i) halves[i % 2].push_back(trips[i]);
  std::vector<TripForecast> forecasts;
  for (std::size_t half = 0; half < 2; ++half) {
    const SimpleRule rule(halves[1 - half], group);
    for (const TripForecast& trip : halves[half]) forecasts.push_back(rule.forecast(trip));
  }
  return ForecastScore(forecasts);
}

}  // namespace

TraceBacktest::TraceBacktest(const traffic::Model& model, std::span<const std::string> files,
                             const TraceOptions& options, std::size_t most_trips,
                             const Progress& progress)
    : model_(model) {
  constexpr std::size_t batch = 20'000;  // of trips whose paths are in memory at once
  constexpr std::size_t most_rounds = 5000;
  std::vector<MatchedTrip> trips;
  std::vector<TripSummary> of_vehicles;
  const auto forecast = [&] {
    for (const auto& [kind, name] : path_kinds) {
      std::ranges::move(
          forecast_trips(model, trips, kind, std::max<std::size_t>(options.threads, 1)),
          std::back_inserter(forecasts_[kind]));
    }
    under_way_.add(model, trips, std::max<std::size_t>(options.threads, 1), progress);
    trips.clear();
  };
  TraceOptions with_fixes = options;
  with_fixes.keeps_recorded = true;
  counts_ = for_each_matched_trip(
      model.dataset(), files, with_fixes,
      [&](const MatchedTrip& trip) {
        if (most_trips == 0 || !is_direct(trip)) return;
        --most_trips;
        trips.push_back(trip);
        if (trip.vehicle != 0) of_vehicles.push_back(trip);
        if (trips.size() == batch) forecast();
      },
      progress);
  forecast();
  rounds_ =
      forecast_rounds(model, of_vehicles, most_rounds, std::max<std::size_t>(options.threads, 1));
  if (forecasts_[PathKind::planned].size() < fewest_scored) {
    throw Error(fmt::format(
        "a backtest needs at least {} plain trips on the map, and the traces have {}. A plain "
        "trip goes fairly directly to its end, and has at least four fixes, at most three minutes "
        "apart, or only its ends. {}",
        fewest_scored, forecasts_[PathKind::planned].size(), fmt::join(counts_.summary(), ". ")));
  }
}

TraceBacktest::Scores TraceBacktest::score(std::vector<TripForecast> forecasts) const {
  if (forecasts.size() < fewest_scored) return {};
  const auto hour_of_week = [&](const TripForecast& trip) {
    return static_cast<std::size_t>(model_.schedule().into_week(trip.departure) /
                                    std::chrono::hours(1));
  };
  const auto hour = [&](const TripForecast& trip) {
    return hour_of_week(trip) % 24 + (hour_of_week(trip) < 5 * 24 ? 0 : 24);
  };
  Scores scores{{{"edsger", ForecastScore(forecasts)},
                 {"factor", cross_validate(forecasts, [](const TripForecast&) { return 0; })},
                 {"factor_by_hour", cross_validate(forecasts, hour)}}};
  for (std::size_t first = 0; first < 24; first += 6) {
    std::vector<TripForecast> part;
    std::ranges::copy_if(forecasts, std::back_inserter(part), [&](const TripForecast& trip) {
      return hour_of_week(trip) % 24 / 6 == first / 6;
    });
    if (!part.empty())
      scores.by_hour.push_back(
          {fmt::format("{:02}:00-{:02}:00", first, first + 6), ForecastScore(part)});
  }
  std::ranges::stable_sort(forecasts, {}, &TripForecast::mean);
  for (std::size_t third = 0; const char* name : {"shortest", "middle", "longest"}) {
    const std::size_t first = forecasts.size() * third++ / 3;
    scores.by_length.push_back({name, ForecastScore(std::span(forecasts).subspan(
                                          first, forecasts.size() * third / 3 - first))});
  }
  return scores;
}

std::vector<TraceBacktest::Row> TraceBacktest::score_under_way(std::size_t checkpoint) const {
  const auto& [journey, asking_again] = under_way_.at.at(checkpoint);
  if (journey.size() < fewest_scored) return {};
  return {{"journey", ForecastScore(journey)}, {"route_again", ForecastScore(asking_again)}};
}

std::vector<TraceBacktest::Row> TraceBacktest::score_rounds() const {
  if (rounds_.size() < fewest_scored) return {};
  return {{"edsger", ForecastScore(rounds_)}};
}

std::string TraceBacktest::table_of(std::span<const Row> rows, std::string_view prefix) {
  std::string text;
  for (const auto& [name, score] : rows) {
    text += fmt::format("  {:<24}{:>7}{:>10.1f}{:>10.1f}{:>12.1f}  ", std::string(prefix) + name,
                        score.trips, score.error_s, 100 * score.error_share, score.pinball_s);
    for (const double share : score.coverage) text += fmt::format("{:>7.1f}", 100 * share);
    text += '\n';
  }
  return text;
}

std::string TraceBacktest::table() const {
  const auto heading = [](std::string_view title) {
    return fmt::format("{:<26}{:>7}{:>10}{:>10}{:>12}   Within p{}, %\n", title, "Trips",
                       "Error, s", "Error, %", "Pinball, s", fmt::join(scored_percentiles, ", p"));
  };
  std::string text;
  for (const auto& [kind, name] : path_kinds) {
    const Scores scores = score(forecasts_[kind]);
    if (scores.methods.empty()) continue;
    text += heading(kind == PathKind::planned ? "With the ends known" : "With the path known") +
            table_of(scores.methods, "") + table_of(scores.by_length, "edsger, ") +
            table_of(scores.by_hour, "edsger, ") + '\n';
  }
  if (const auto rounds = score_rounds(); !rounds.empty())
    text +=
        heading(fmt::format("Rounds of {} trips", trips_in_a_round)) + table_of(rounds, "") + '\n';
  std::string under_way;
  for (std::size_t i = 0; i < checkpoints.size(); ++i)
    under_way += table_of(score_under_way(i), fmt::format("{:.0f}%, ", 100 * checkpoints[i].share));
  if (!under_way.empty()) text += heading("Under way") + under_way + '\n';
  return text +
         "The error is that of p50. `factor` is the free-flow time times a factor, plus a "
         "constant. It and\n"
         "`factor_by_hour` are fitted to half of these very trips, and scored on the other "
         "half.\n" +
         (under_way.empty()
              ? "Trips are scored under way only if they have fixes between their ends.\n"
              : "Under way, a `journey` is followed, and `route_again` asks /route from the newest "
                "fix.\n");
}

void TraceBacktest::write(JsonWriter& json, std::span<const Row> rows) {
  json.begin_object();
  for (const auto& [name, score] : rows) {
    json.key(name).begin_object().key("trips").integer(static_cast<std::int64_t>(score.trips));
    json.key("error_s").number(score.error_s, 2).key("error_share").number(score.error_share, 4);
    json.key("pinball_s").number(score.pinball_s, 2).key("coverage").begin_object();
    for (std::size_t i = 0; i < scored_percentiles.size(); ++i)
      json.key(fmt::format("p{}", scored_percentiles[i])).number(score.coverage[i], 4);
    json.end_object().end_object();
  }
  json.end_object();
}

std::string TraceBacktest::json() const {
  std::string text;
  JsonWriter json(text);
  json.begin_object().key("trips").integer(std::ssize(forecasts_[PathKind::planned]));
  for (const auto& [kind, name] : path_kinds) {
    const Scores scores = score(forecasts_[kind]);
    write(json.key(name).begin_object().key("methods"), scores.methods);
    write(json.key("by_length"), scores.by_length);
    write(json.key("by_hour"), scores.by_hour);
    json.end_object();
  }
  write(json.key("rounds"), score_rounds());
  json.key("under_way").begin_object();
  for (std::size_t i = 0; i < checkpoints.size(); ++i)
    write(json.key(checkpoints[i].name), score_under_way(i));
  json.end_object().end_object();
  return indent_json(text) + "\n";
}

std::string TraceBacktest::csv() const {
  std::string text = fmt::format("known,departure,taken_s,free_flow_s,mean_s,p{}_s\n",
                                 fmt::join(scored_percentiles, "_s,p"));
  for (const auto& [kind, name] : path_kinds) {
    for (const TripForecast& trip : forecasts_[kind]) {
      text += fmt::format("{},{},{:.1f},{:.1f},{:.1f}", kind == PathKind::planned ? "ends" : "path",
                          format_instant(trip.departure), trip.taken.count(),
                          trip.free_flow.count(), trip.mean.count());
      for (const Seconds time : trip.percentiles) text += fmt::format(",{:.1f}", time.count());
      text += '\n';
    }
  }
  return text;
}

}  // namespace edsger::preprocess
