#include "edsger/routing/distribution/advice.hpp"

#include <cmath>

#include "edsger/graph/timetable.hpp"

namespace edsger::routing {
namespace {

using traffic::Model;
using traffic::Snapshot;

constexpr std::size_t candidates = 8;
/// A way round an incident may be far slower on average and still be the safer one.
constexpr Distinctness worth_comparing{.stretch_round_incidents = 10};

std::pair<double, Seconds> score(const Objective& objective, const Route& route) {
  return {objective(route.outlook.travel_time), route.weight()};
}

/// The edges of a route, with one leg replaced.
std::vector<graph::EdgeId> edges_with(const Route& route, std::size_t index, const Leg& other) {
  std::vector<graph::EdgeId> edges;
  for (const Leg& leg : route.legs) {
    for (const Drive& drive : (&leg == &route.legs[index] ? other : leg).drives) {
      edges.push_back(drive.edge);
    }
  }
  return edges;
}

Route improve_legs(CorridorRouter& router, const Model& model, const Snapshot& snapshot,
                   const Query& query, const Objective& objective) {
  Route best = std::move(router.distinct_routes(model, snapshot, query, 1).front());
  const std::vector<Waypoint> waypoints = waypoints_of(model.dataset(), query.locations, best);
  Query part = query;
  part.assessed = false;
  part.stops.clear();
  for (std::size_t leg = 0; leg < best.legs.size(); part.departs_in += best.legs[leg++].duration) {
    part.departs_in += best.legs[leg].stay;
    part.locations = {query.locations[leg], query.locations[leg + 1]};
    for (const Route& other :
         router.distinct_routes(model, snapshot, part, candidates, worth_comparing)) {
      auto whole = router.route_along(model, snapshot, query, waypoints,
                                      edges_with(best, leg, other.legs.front()));
      if (whole && score(objective, *whole) < score(objective, best)) best = std::move(*whole);
    }
  }
  return best;
}

}  // namespace

Objective by_quantile(double probability) {
  return [=](const TravelTime& time) { return time.quantile(probability).count(); };
}

Objective by_lateness(Seconds budget) {
  return [=](const TravelTime& time) { return 1 - time.probability_within(budget); };
}

std::vector<Route> best_routes(CorridorRouter& router, const Model& model, const Snapshot& snapshot,
                               const Query& query, const Objective& objective, std::size_t count) {
  if (query.locations.size() > 2) return {improve_legs(router, model, snapshot, query, objective)};
  std::vector<Route> routes =
      router.distinct_routes(model, snapshot, query, std::max(count, candidates), worth_comparing);
  std::ranges::stable_sort(routes, {}, [&](const Route& route) { return score(objective, route); });
  routes.resize(std::min(routes.size(), count));
  return routes;
}

std::optional<Instant> latest_departure(Instant now, Instant deadline,
                                        const std::function<Seconds(Seconds)>& time_needed) {
  constexpr Seconds second(1);
  const auto whole = [](Instant time) {
    return Instant(Seconds(std::floor(time.time_since_epoch().count())));
  };
  const auto spare_at = [&](Instant time) { return deadline - time - time_needed(time - now); };
  Seconds spare = spare_at(now);
  if (spare < Seconds(0) && spare > -forever) return std::nullopt;
  std::optional<Instant> in_time = spare > -forever ? std::optional(now) : std::nullopt;
  Instant too_late = whole(deadline) + second;
  Instant tried = now;

  // While a road is shut for longer than anyone waits there is no route, and yet a later departure
  // may be in time. Every opening can be waited for from `longest_wait` before it, so steps of that
  // length back from the deadline miss none.
  bool stepped_back = false;
  const auto step_back = [&] {
    stepped_back = true;
    for (tried = too_late - second; tried > in_time.value_or(now); tried -= graph::longest_wait) {
      spare = spare_at(tried);
      if (spare >= Seconds(0)) {
        in_time = tried;
        return;
      }
      too_late = tried;
    }
  };
  if (!in_time) step_back();
  if (!in_time) return std::nullopt;

  // A trip takes about as long a little later, so the time to spare tells how far to move. Where it
  // does not, as when all departures wait for one closure to end, halving takes over.
  constexpr int guesses = 8;
  for (int round = 0; too_late - *in_time > second; ++round) {
    const bool guess = round < guesses && spare > -forever;
    tried = std::clamp(whole(guess ? tried + spare : *in_time + (too_late - *in_time) / 2),
                       whole(*in_time) + second, too_late - second);
    spare = spare_at(tried);
    if (spare == -forever && !stepped_back) {
      step_back();
      spare = -forever;
    } else if (spare < Seconds(0)) {
      too_late = tried;
    } else {
      in_time = tried;
    }
  }
  return in_time;
}

}  // namespace edsger::routing
