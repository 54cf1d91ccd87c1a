#include "preprocess/backtest/journey_backtest.hpp"

#include "edsger/base/parallel.hpp"
#include "src/routing/journey/follower.hpp"
#include "src/routing/journey/start.hpp"

namespace edsger::preprocess {
namespace {

using graph::Fix;
using routing::Navigator;

/// At each checkpoint, those of the journey and of asking again.
using Replayed = std::array<std::array<TripForecast, 2>, checkpoints.size()>;

/// It is neither the first nor the last. There are at least three.
std::size_t fix_at_share(std::span<const Fix> fixes, double share) {
  std::vector<Metres> along{0_m};
  for (std::size_t i = 1; i < fixes.size(); ++i)
    along.push_back(along.back() + distance(fixes[i - 1].point, fixes[i].point));
  const auto gap = [wanted = along.back() * share](Metres place) {
    return std::abs((place - wanted).count());
  };
  return std::ranges::min_element(along.begin() + 1, along.end() - 1, {}, gap) - along.begin();
}

/// Without an outlook, the vehicle has been found to be there.
TripForecast forecast_from(const Fix& fix, const Fix& last, const routing::Outlook* outlook) {
  TripForecast forecast{fix.time, last.time - fix.time, {}, {}, {}, {}};
  if (outlook == nullptr) return forecast;
  forecast.free_flow = outlook->free_flow;
  forecast.mean = outlook->mean;
  for (std::size_t i = 0; i < scored_percentiles.size(); ++i)
    forecast.percentiles[i] = outlook->travel_time.quantile(scored_percentiles[i] / 100.0);
  return forecast;
}

/// Throws NoSegment or NoRoute.
Replayed replay_trip(Navigator::Workspace& workspace, const traffic::Model& model,
                     std::span<const Fix> fixes) {
  const traffic::Snapshot nothing;
  const Fix& last = fixes.back();
  for (const Fix& end : {fixes.front(), last})
    routing::snap_location(model.dataset(), {end.point, off_the_map}, 0);
  routing::Journey journey = routing::start_journey(
      {workspace, model, nothing, fixes.front().time},
      {.stops = {{{}, fixes.front().point}, {{}, last.point}}, .departure = fixes.front().time});
  Replayed replayed;
  routing::JourneyNews unread;
  for (std::size_t i = 0, followed = 0; i < checkpoints.size(); ++i) {
    const std::size_t newest = fix_at_share(fixes, checkpoints[i].share);
    for (; followed <= newest; ++followed) {
      const Navigator navigator(workspace, model, nothing, fixes[followed].time);
      routing::Follower(navigator, journey, unread, {fixes[followed]}).follow();
    }
    const Fix& fix = fixes[newest];
    const auto odds = Navigator(workspace, model, nothing, fix.time).odds(journey);
    const routing::Route again = workspace.planner.router.route(
        model, nothing, {.locations = {{fix.point}, {last.point}}, .now = fix.time});
    replayed[i] = {forecast_from(fix, last, odds ? &odds->route.outlook : nullptr),
                   forecast_from(fix, last, &again.outlook)};
  }
  return replayed;
}

}  // namespace

void UnderWayForecasts::add(const traffic::Model& model, std::span<const MatchedTrip> trips,
                            std::size_t threads, const Progress& progress) {
  constexpr std::size_t batch = 512;
  // Trips at the same time of the week share their lower bounds.
  std::vector<const MatchedTrip*> order;
  for (const MatchedTrip& trip : trips) {
    if (trip.recorded.size() >= 3) order.push_back(&trip);
  }
  std::ranges::stable_sort(order, {}, [&](const MatchedTrip* trip) {
    return model.schedule().into_week(trip->first.time);
  });
  std::vector<Navigator::Workspace> workspaces(threads);
  for (std::size_t first = 0; first < order.size(); first += batch) {
    progress("Replaying the trips", static_cast<double>(first) / static_cast<double>(order.size()));
    std::vector<std::optional<Replayed>> replayed(std::min(batch, order.size() - first));
    parallel_for(replayed.size(), threads, [&](std::size_t i, std::size_t worker) {
      try {
        replayed[i] = replay_trip(workspaces[worker], model, order[first + i]->recorded);
      } catch (const routing::NoSegment&) {
      } catch (const routing::NoRoute&) {
      }
    });
    for (const std::optional<Replayed>& trip : replayed) {
      for (std::size_t i = 0; trip && i < checkpoints.size(); ++i) {
        at[i].journey.push_back((*trip)[i][0]);
        at[i].asking_again.push_back((*trip)[i][1]);
      }
    }
  }
}

}  // namespace edsger::preprocess
