#include "preprocess/backtest/speeds/whole_trip_scores.hpp"

#include <fmt/format.h>

#include "preprocess/backtest/speeds/margins.hpp"

namespace edsger::preprocess {
namespace {

/// A trip goes through a jam if it is expected to lose this much to today's traffic.
constexpr std::chrono::minutes loss_in_a_jam(5);

struct Regret {
  void add(const WholeTrip& trip, Seconds taken, Seconds by_edsger) {
    own.add(trip.departure, std::max(0.0, (taken - trip.hindsight).count()));  // but for rounding
    extra.add(trip.departure, (taken - by_edsger).count());
  }

  TripMean own;
  /// Over Edsger's on the same trips. Its margin says whether the two differ.
  TripMean extra;
};

struct MethodScore {
  Regret once;
  Regret replanning;
  TripMean squared_error;
};

struct TripGroup {
  void add(const WholeTrip& trip) {
    ++trips;
    hindsight.add(trip.departure, trip.hindsight.count());
    const WholeTrip::Outcome& own = trip.outcomes.back();
    for (std::size_t i = 0; i < methods.size(); ++i) {
      const auto& [expected, taken, taken_replanning] = trip.outcomes.at(i);
      methods.at(i).once.add(trip, taken, own.taken);
      methods.at(i).replanning.add(trip, taken_replanning, own.taken_replanning);
      methods.at(i).squared_error.add(trip.departure, std::pow((expected - taken).count(), 2));
    }
    for (std::size_t i = 0; i < within.size(); ++i)
      within.at(i).add(trip.departure, own.taken <= trip.promise.percentiles.at(i) ? 1 : 0);
  }

  std::string name;
  std::int64_t trips = 0;
  TripMean hindsight;
  BySpeedMethod<MethodScore> methods;
  std::array<TripMean, promised_percentiles.size()> within;
};

/// Without those that have no trip.
std::vector<TripGroup> groups_of(std::span<const WholeTrip> trips) {
  std::vector<TripGroup> groups{{"all"}};
  for (std::size_t i = 1; i < length_bands.size(); ++i)
    groups.push_back(
        {fmt::format("{:g}-{:g} km", length_bands.at(i - 1) / 1_km, length_bands.at(i) / 1_km)});
  groups.push_back({"through a jam"});
  for (const WholeTrip& trip : trips) {
    groups.front().add(trip);
    groups.at(band_of(trip.length)).add(trip);
    if (trip.expected_loss >= loss_in_a_jam) groups.back().add(trip);
  }
  std::erase_if(groups, [](const TripGroup& group) { return group.trips == 0; });
  return groups;
}

}  // namespace

std::string whole_trips_table(std::span<const WholeTrip> trips) {
  if (trips.empty())
    return fmt::format("No whole trips: they take {:g} km of measured road in a row\n",
                       length_bands.front() / 1_km);
  constexpr auto row = "  {:<12}{:>14}{:>18}{:>16}{:>18}{:>16}\n";
  std::string text =
      "Whole trips, in seconds. Regret is the loss to hindsight, and margins are for 95%\n" +
      fmt::format(row, "", "Regret", "Over edsger-star", "Planning again", "Over edsger-star",
                  "Error");
  for (const TripGroup& group : groups_of(trips)) {
    text += fmt::format("{}: {} trips of {:.0f} minutes. Within", group.name, group.trips,
                        group.hindsight.mean().value / 60);
    for (std::size_t i = 0; i < group.within.size(); ++i) {
      text += fmt::format("{} p{} {}%", i > 0 ? "," : "", promised_percentiles.at(i),
                          (group.within.at(i).mean() * 100).text());
    }
    text += '\n';
    for (std::size_t i = 0; i < speed_methods.size(); ++i) {
      const auto& [once, replanning, squared_error] = group.methods.at(i);
      const bool is_own = i + 1 == speed_methods.size();
      text +=
          fmt::format(row, speed_methods.at(i), once.own.mean().text(),
                      is_own ? "" : once.extra.mean().text(), replanning.own.mean().text(),
                      is_own ? "" : replanning.extra.mean().text(), squared_error.root().text());
    }
  }
  return text;
}

void write_whole_trips(JsonWriter& json, std::span<const WholeTrip> trips) {
  json.key("whole_trips").begin_array();
  for (const TripGroup& group : groups_of(trips)) {
    json.begin_object().key("group").string(group.name).key("trips").integer(group.trips);
    json.key("hindsight_s").number(group.hindsight.mean().value, 1).key("methods").begin_object();
    for (std::size_t i = 0; i < speed_methods.size(); ++i) {
      const auto& [once, replanning, squared_error] = group.methods.at(i);
      json.key(speed_methods.at(i)).begin_object();
      once.own.mean().write(json, "regret", "_s", 2);
      replanning.own.mean().write(json, "replanned_regret", "_s", 2);
      squared_error.root().write(json, "rmse", "_s", 1);
      if (i + 1 < speed_methods.size()) {
        once.extra.mean().write(json, "extra_regret", "_s", 2);
        replanning.extra.mean().write(json, "replanned_extra_regret", "_s", 2);
      } else {
        write_coverage(json, promised_percentiles, group.within);
      }
      json.end_object();
    }
    json.end_object().end_object();
  }
  json.end_array();
}

std::string whole_trips_csv(std::span<const WholeTrip> trips) {
  std::string text = "departure,length_m,expected_loss_s,hindsight_s";
  for (const std::string_view name : speed_methods)
    text += fmt::format(",{0}_eta_s,{0}_s,{0}_replanned_s", name);
  text += fmt::format(",p{}_s\n", fmt::join(promised_percentiles, "_s,p"));
  for (const WholeTrip& trip : trips) {
    text += fmt::format("{},{:.0f},{:.1f},{:.1f}", format_instant(trip.departure),
                        trip.length.count(), trip.expected_loss.count(), trip.hindsight.count());
    for (const auto& [expected, taken, taken_replanning] : trip.outcomes) {
      text += fmt::format(",{:.1f},{:.1f},{:.1f}", expected.count(), taken.count(),
                          taken_replanning.count());
    }
    for (const Seconds time : trip.promise.percentiles)
      text += fmt::format(",{:.1f}", time.count());
    text += '\n';
  }
  return text;
}

}  // namespace edsger::preprocess
