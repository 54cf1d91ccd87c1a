#include "edsger/routing/replay.hpp"

#include <fmt/core.h>

#include "edsger/routing/router.hpp"
#include "src/routing/experiments/blend_rule.hpp"
#include "src/routing/experiments/driving.hpp"

namespace edsger::routing {

using traffic::Recording;
using traffic::Snapshot;

class Replayer::Workspace {
 public:
  Workspace(const traffic::Model& model, const traffic::TypicalDelays& typical, Options options)
      : model_(model), typical_(typical), options_(options), trips_(model.roads()) {}

  ReplayedTrip replay(Recording& recording, Instant departure, markov::Random random) {
    const auto [ends, usual] = draw_trip(departure, random);
    const Snapshot& known = recording.known_at(departure);
    ReplayedTrip trip{departure, meets_any(usual, *known.incidents),
                      best_in_hindsight(search_, recording.truth(), ends, departure)};
    for (std::size_t index = 0; index < method_names.size(); ++index) {
      const auto method = static_cast<Method>(index);
      // If every road is closed, a driver sets out all the same.
      const Leg first = method == Method::edsger_star && trip.affected
                            ? ask_router(known, ends, trip).value_or(usual)
                            : plan(method, known, ends, departure).value_or(usual);
      trip.outcomes.at(index) = {first.duration,
                                 drive_trip(recording.truth(), ends, departure, first.drives,
                                            replan_by(method, recording, known))};
    }
    return trip;
  }

 private:
  /// With its free-flow route.
  std::pair<Ends, Leg> draw_trip(Instant departure, markov::Random& random) {
    const Snapshot nothing;
    for (int attempt = 0; attempt < 10'000; ++attempt) {
      Ends ends = trips_.draw(random);
      auto leg = plan(Method::free_flow, nothing, ends, departure);
      if (leg && leg->duration >= options_.shortest_trip) return {std::move(ends), std::move(*leg)};
    }
    throw Error(fmt::format("hardly any trip on this map takes {:g} minutes; lower --min-minutes",
                            options_.shortest_trip.count() / 60));
  }

  bool meets_any(const Leg& leg, const traffic::IncidentSet& incidents) const {
    return std::ranges::any_of(leg.drives, [&](const Drive& drive) {
      const Covers covers = incidents.on(model_.roads().edges[drive.edge].heading);
      return std::ranges::any_of(covers, [&](const auto& entry) {
        const graph::Stretch& stretch = entry.cover->stretch;
        return !entry.cover->spillback && stretch.from < drive.to && drive.from < stretch.to;
      });
    });
  }

  /// The server's whole answer.
  std::optional<Leg> ask_router(const Snapshot& known, const Ends& ends, ReplayedTrip& trip) {
    auto route = router_.route(model_, known, {.now = trip.departure}, ends);
    if (!route) return std::nullopt;
    for (std::size_t i = 0; i < replayed_percentiles.size(); ++i) {
      trip.percentiles.at(i) =
          route->outlook.travel_time.quantile(replayed_percentiles.at(i) / 100.0);
    }
    return std::move(route->legs.front());
  }

  /// The router's search and cost rules, without the assessment of the route that it finds.
  std::optional<Leg> plan(Method method, const Snapshot& known, const Ends& ends, Instant now) {
    const Query query{
        .algorithm = method == Method::free_flow ? Algorithm::free_flow : Algorithm::edsger_star,
        .now = now};
    const auto by = [&](auto rule) {
      Label label;
      return search_.run({{model_, *known.incidents, {}, query}, ends[0], ends[1]}, rule, label);
    };
    if (method == Method::free_flow) return by(FreeFlowRule());
    pricing_.reset(model_, known, now);
    if (method == Method::edsger_star) return by(ExpectedRule(model_, *known.incidents, pricing_));
    const LiveRule live(model_, *known.incidents, pricing_, now);
    if (method == Method::live) return by(live);
    return by(BlendRule(model_, typical_, live, pricing_.speeds, now,
                        method == Method::blend ? options_.fade : Seconds(0)));
  }

  /// A plan stands until there is news.
  Replan replan_by(Method method, Recording& recording, const Snapshot& at_first) {
    if (method == Method::free_flow) return {};
    return [this, method, &recording, last = &at_first](const Ends& ends, Instant time,
                                                        std::vector<Drive>& drives) mutable {
      const Snapshot& known = recording.known_at(time);
      if (std::exchange(last, &known) == &known) return false;
      auto leg = plan(method, known, ends, time);
      if (leg) drives = std::move(leg->drives);
      return leg.has_value();
    };
  }

  const traffic::Model& model_;
  const traffic::TypicalDelays& typical_;
  Options options_;
  RandomTrips trips_;
  Router router_;
  LegSearch search_;
  Pricing pricing_;
};

Replayer::Replayer(const traffic::Model& model, const traffic::TypicalDelays& typical,
                   Options options)
    : workspace_(std::make_unique<Workspace>(model, typical, options)) {}
Replayer::~Replayer() = default;

ReplayedTrip Replayer::replay(Recording& recording, Instant departure, markov::Random random) {
  return workspace_->replay(recording, departure, random);
}

}  // namespace edsger::routing
