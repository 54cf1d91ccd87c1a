#include "preprocess/backtest/speed_backtest.hpp"

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/json_writer.hpp"
#include "edsger/routing/given_route.hpp"
#include "src/traffic/measured/measured_speeds.hpp"
#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::preprocess {

using traffic::Fading;

namespace {

traffic::Snapshot snapshot_of_sites(const traffic::Model& model, const SpeedHistory& history,
                                    SpeedHistory::Step step) {
  const Instant now = SpeedHistory::time_of(step);
  std::vector<traffic::Measurement> measurements;
  for (std::size_t site = 0; const float pace : history.paces.at(step)) {
    for (const graph::Stretch& stretch : history.placed[site].road) {
      if (!std::isnan(pace)) measurements.push_back({stretch, now, history.free_flow[site] / pace});
    }
    ++site;
  }
  traffic::Snapshot snapshot;
  snapshot.measured = traffic::MeasuredSpeeds::lay(model, measurements, *snapshot.incidents,
                                                   snapshot.conditions, now);
  return snapshot;
}

/// The profile's pace at each site, for each step of the history.
SpeedHistory::Paces typical_at_sites(const traffic::Model& model, const SpeedHistory& history) {
  const graph::RoadGraph& roads = model.roads();
  SpeedHistory::Paces typical;
  for (const auto& [step, row] : history.paces) {
    const traffic::Paces paces = model.speeds().at(SpeedHistory::time_of(step)).first;
    std::vector<float>& own = typical[step];
    for (const traffic::PlacedSite& site : history.placed) {
      Seconds time(0);
      for (const auto& [heading, from, to] : site.road) {
        const graph::Edge& edge = roads.edges[roads.edge_of(heading)];
        time +=
            traffic::free_flow_time(edge, to - from) * model.speeds().pace(edge, from, to, paces);
      }
      own.push_back(static_cast<float>(history.free_flow[own.size()] * time / site.link.length));
    }
  }
  return typical;
}

int minutes_of_steps(int steps) {
  return static_cast<int>(steps * Fading::step / std::chrono::minutes(1));
}

}  // namespace

SpeedBacktest::SpeedBacktest(const traffic::Model& model, const SpeedHistory& history,
                             const Progress& progress) {
  constexpr std::chrono::minutes memory_of_rule(80);
  constexpr double least_pace = 0.5;  // the rule could go below 0
  const std::vector<SiteTrip> trips = site_trips(history);
  const SpeedHistory::Paces profile = typical_at_sites(model, history);
  const std::vector<SpeedHistory::Step> starts = scored_steps(history, model.schedule(), 3);
  routing::Router router;
  for (double done = 0; const SpeedHistory::Step start : starts) {
    progress("Driving the trips", done++ / static_cast<double>(starts.size()));
    const Instant now = SpeedHistory::time_of(start);
    const traffic::Snapshot snapshot = snapshot_of_sites(model, history, start);
    const PacesFrom measured(history.paces, start);
    const PacesFrom typical(profile, start);
    const auto held = [&](std::size_t site, int) {
      return std::isnan(measured(site, 0)) ? typical(site, 0) : measured(site, 0);
    };
    for (const SiteTrip& trip : trips) {
      for (const int lead : departure_steps) {
        const auto usual = [&](std::size_t site, int step) { return typical(site, lead + step); };
        const auto faded = [&](std::size_t site, int step) {
          const double left = std::exp(-(lead + step) * Fading::step / memory_of_rule);
          return std::max(usual(site, step) + left * (held(site, 0) - typical(site, 0)),
                          least_pace);
        };
        Trip scored{.measured = now,
                    .departs_in_steps = lead,
                    .taken = trip.drive(
                        [&](std::size_t site, int step) { return measured(site, lead + step); }),
                    .means = {trip.drive(held), trip.drive(usual), trip.drive(faded)}};
        if (std::isnan((scored.taken + scored.means[1] + scored.means[2]).count())) continue;
        const routing::Route route =
            follow_road(router, model, snapshot, {.now = now, .departs_in = lead * Fading::step},
                        trip.road)
                .route;
        scored.length = route.distance();
        scored.means.back() = route.outlook.mean;
        for (std::size_t i = 0; i < percentiles.size(); ++i)
          scored.promised.at(i) = route.outlook.travel_time.quantile(percentiles.at(i) / 100.0);
        trips_.push_back(scored);
      }
    }
  }
  if (std::ranges::any_of(departure_steps, [&](int lead) { return score(lead).trips == 0; })) {
    throw Error(
        "no trip can be driven through these speeds: it takes two sites in a row, and more than an "
        "hour of readings between 06:00 and 20:00");
  }
}

SpeedBacktest::Score SpeedBacktest::score(int departs_in_steps) const {
  Score score;
  for (const Trip& trip : trips_) {
    if (trip.departs_in_steps != departs_in_steps) continue;
    ++score.trips;
    for (std::size_t i = 0; i < methods.size(); ++i)
      score.rmse_s.at(i) += std::pow((trip.means.at(i) - trip.taken).count(), 2);
    for (std::size_t i = 0; i < percentiles.size(); ++i)
      score.coverage.at(i) += trip.taken <= trip.promised.at(i) ? 1 : 0;
  }
  for (double& error : score.rmse_s) error = std::sqrt(error / static_cast<double>(score.trips));
  for (double& share : score.coverage) share /= static_cast<double>(score.trips);
  return score;
}

std::string SpeedBacktest::table() const {
  std::string text = fmt::format(
      "Root mean square errors in seconds, and the trips within edsger-star's percentiles\n"
      "Leaving in  Trips {:>12}     p{}\n",
      fmt::join(methods, " "), fmt::join(percentiles, "     p"));
  for (const int lead : departure_steps) {
    const Score own = score(lead);
    text += fmt::format("{:6} min {:6} {:12.1f}", minutes_of_steps(lead), own.trips,
                        fmt::join(own.rmse_s, " "));
    for (const double share : own.coverage) text += fmt::format("{:7.1f}%", 100 * share);
    text += '\n';
  }
  return text;
}

std::string SpeedBacktest::json() const {
  std::string text;
  JsonWriter json(text);
  json.begin_object().key("trips").integer(std::ssize(trips_)).key("departures").begin_array();
  for (const int lead : departure_steps) {
    const Score own = score(lead);
    json.begin_object().key("minutes").integer(minutes_of_steps(lead));
    json.key("trips").integer(static_cast<std::int64_t>(own.trips)).key("methods").begin_object();
    for (std::size_t i = 0; i < methods.size(); ++i) {
      json.key(methods.at(i)).begin_object().key("rmse_s").number(own.rmse_s.at(i), 1);
      if (i + 1 < methods.size()) json.end_object();
    }
    json.key("coverage").begin_object();
    for (std::size_t i = 0; i < percentiles.size(); ++i)
      json.key(fmt::format("p{}", percentiles.at(i))).number(own.coverage.at(i), 3);
    json.end_object().end_object().end_object().end_object();
  }
  json.end_array().end_object();
  return indent_json(text) + '\n';
}

std::string SpeedBacktest::csv() const {
  std::string text = fmt::format("measured,departs_in_minutes,length_m,taken_s,{}_s,p{}_s\n",
                                 fmt::join(methods, "_s,"), fmt::join(percentiles, "_s,p"));
  for (const Trip& trip : trips_) {
    text += fmt::format("{},{},{:.0f},{:.1f}", format_instant(trip.measured),
                        minutes_of_steps(trip.departs_in_steps), trip.length.count(),
                        trip.taken.count());
    for (const Seconds time : trip.means) text += fmt::format(",{:.1f}", time.count());
    for (const Seconds time : trip.promised) text += fmt::format(",{:.1f}", time.count());
    text += '\n';
  }
  return text;
}

}  // namespace edsger::preprocess
