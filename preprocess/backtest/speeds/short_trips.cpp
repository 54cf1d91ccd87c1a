#include "preprocess/backtest/speeds/short_trips.hpp"

#include <fmt/format.h>

#include "edsger/routing/given_route.hpp"
#include "preprocess/backtest/speeds/margins.hpp"

namespace edsger::preprocess {

using traffic::Fading;

namespace {

int minutes_of_steps(int steps) {
  return static_cast<int>(steps * Fading::step / std::chrono::minutes(1));
}

}  // namespace

struct ShortTripBacktest::Score {
  Uncertain against_fading() const {
    return squared_errors.back().root_against(
        squared_errors.at(static_cast<std::size_t>(SpeedMethod::fading)));
  }

  std::int64_t trips = 0;
  BySpeedMethod<TripMean> squared_errors;
  std::array<TripMean, promised_percentiles.size()> within;
};

ShortTripBacktest::ShortTripBacktest(const SpeedReplay& replay, const Progress& progress) {
  const auto trips = site_trips(replay.history, replay.roads, 100);
  const auto starts = scored_steps(replay.history, replay.model.schedule(), 3);
  routing::Router router;
  for (double done = 0; const SpeedHistory::Step start : starts) {
    progress("Driving the short trips", done++ / static_cast<double>(starts.size()));
    const SpeedMoment moment(replay, start);
    const PacesFrom measured(replay.history.paces, start);
    for (const SiteTrip& trip : trips) {
      for (const int lead : departure_steps) {
        const auto by = [&](SpeedMethod rival) {
          return trip.drive(
              [&](std::size_t site, int step) { return moment.pace(rival, site, lead + step); });
        };
        const Seconds taken =
            trip.drive([&](std::size_t site, int step) { return measured(site, lead + step); });
        BySpeedMethod<Seconds> means{by(SpeedMethod::live), by(SpeedMethod::typical),
                                     by(SpeedMethod::fading)};
        if (std::isnan((taken + means[1] + means[2]).count())) continue;
        const routing::Route route =
            follow_road(router, replay.model, moment.snapshot,
                        {.now = moment.now, .departs_in = lead * Fading::step}, trip.road)
                .route;
        const Seconds pauses = replay.pauses(route.legs.front().drives);
        for (Seconds& mean : means) mean += pauses;
        means.back() = route.outlook.mean;
        trips_.push_back({moment.now, lead, trip.length, means, {route.outlook, taken + pauses}});
      }
    }
  }
  if (std::ranges::any_of(departure_steps, [&](int lead) { return score(lead).trips == 0; })) {
    throw Error(
        "no trip can be driven through these speeds: it takes two sites in a row, and more than an "
        "hour of readings between 06:00 and 20:00");
  }
}

ShortTripBacktest::Score ShortTripBacktest::score(int departs_in_steps) const {
  Score score;
  for (const auto& [measured, lead, length, means, promise] : trips_) {
    if (lead != departs_in_steps) continue;
    ++score.trips;
    for (std::size_t i = 0; i < means.size(); ++i)
      score.squared_errors.at(i).add(measured, std::pow((means.at(i) - promise.taken).count(), 2));
    for (std::size_t i = 0; i < score.within.size(); ++i)
      score.within.at(i).add(measured, promise.taken <= promise.percentiles.at(i) ? 1 : 0);
  }
  return score;
}

std::string ShortTripBacktest::table() const {
  std::string text = fmt::format(
      "Root mean square errors in seconds, and the trips within edsger-star's percentiles\n"
      "Leaving in  Trips {:>12}     p{}  Against fading, %\n",
      fmt::join(speed_methods, " "), fmt::join(promised_percentiles, "     p"));
  for (const int lead : departure_steps) {
    const Score own = score(lead);
    text += fmt::format("{:6} min {:6}", minutes_of_steps(lead), own.trips);
    for (const TripMean& error : own.squared_errors)
      text += fmt::format(" {:12.1f}", error.root().value);
    for (const TripMean& share : own.within)
      text += fmt::format("{:7.1f}%", 100 * share.mean().value);
    text += fmt::format("{:>19}\n", (own.against_fading() * 100).text());
  }
  return text;
}

void ShortTripBacktest::write(JsonWriter& json) const {
  json.key("trips").integer(std::ssize(trips_)).key("departures").begin_array();
  for (const int lead : departure_steps) {
    const Score own = score(lead);
    json.begin_object().key("minutes").integer(minutes_of_steps(lead));
    json.key("trips").integer(own.trips).key("methods").begin_object();
    for (std::size_t i = 0; i < speed_methods.size(); ++i) {
      json.key(speed_methods.at(i)).begin_object();
      own.squared_errors.at(i).root().write(json, "rmse", "_s", 1);
      if (i + 1 < speed_methods.size()) json.end_object();
    }
    own.against_fading().write(json, "against_fading", "", 4);
    write_coverage(json, promised_percentiles, own.within);
    json.end_object().end_object().end_object();
  }
  json.end_array();
}

std::string ShortTripBacktest::csv() const {
  std::string text =
      fmt::format("measured,departs_in_minutes,length_m,taken_s,{}_s,p{}_s\n",
                  fmt::join(speed_methods, "_s,"), fmt::join(promised_percentiles, "_s,p"));
  for (const auto& [measured, lead, length, means, promise] : trips_) {
    text += fmt::format("{},{},{:.0f},{:.1f}", format_instant(measured), minutes_of_steps(lead),
                        length.count(), promise.taken.count());
    for (const Seconds time : means) text += fmt::format(",{:.1f}", time.count());
    for (const Seconds time : promise.percentiles) text += fmt::format(",{:.1f}", time.count());
    text += '\n';
  }
  return text;
}

}  // namespace edsger::preprocess
