#include "edsger/routing/simulate.hpp"

#include <chrono>

#include "edsger/routing/router.hpp"
#include "src/routing/experiments/driving.hpp"

namespace edsger::routing {
namespace {

using traffic::Model;
using traffic::Outset;
using traffic::Simulator;

/// What one thread needs to drive its runs.
class Driver {
 public:
  Driver(const Outset& outset, const Experiment& experiment)
      : model_(outset.model()), experiment_(experiment), simulator_(outset, experiment.incidents) {}

  /// Empty if no road joins the ends.
  std::optional<Run> run(const Ends& ends, markov::Random random) {
    const auto usual = router_.route(
        model_, {}, {.algorithm = Algorithm::free_flow, .now = Instant(), .assessed = false}, ends);
    if (!usual) return std::nullopt;
    simulator_.redraw(random);
    Run result{best_in_hindsight(search_, simulator_, ends, experiment_.departure)};
    may_use_ = {};
    drive_all(ends, *usual, result);
    if (!experiment_.in_corridor && !experiment_.by_policy) return result;

    const traffic::Snapshot seen = simulator_.observe(experiment_.departure);
    const Query query{.now = experiment_.departure};
    const Corridor corridor = corridors_.corridor(model_, seen, query, ends, experiment_.corridor);
    may_use_ = [&](graph::EdgeId edge) { return corridor.contains(edge); };
    if (experiment_.in_corridor) drive_all(ends, *usual, result);
    if (experiment_.by_policy) drive_by_policy(seen, ends, corridor, result);
    return result;
  }

 private:
  void drive_all(const Ends& ends, const Route& usual, Run& result) {
    for (const Algorithm algorithm : experiment_.algorithms) {
      thinking_ = Seconds(0);
      decisions_ = 0;
      result.times.push_back(drive(algorithm, ends, usual.legs.front().drives));
      // With everyday variation, another route than that of hindsight may turn out faster.
      if (model_.speeds().has_curves())
        result.hindsight = std::min(result.hindsight, result.times.back());
      if (experiment_.timings) result.decision_times.push_back(thinking_ / decisions_);
    }
  }

  void drive_by_policy(const traffic::Snapshot& seen, const Ends& ends, const Corridor& corridor,
                       Run& result) {
    const Query query{.now = experiment_.departure};
    const auto began = std::chrono::steady_clock::now();
    std::optional<Policy> policy;
    if (auto route = router_.route(model_, seen, query, ends)) {
      policy = find_policy(corridors_, model_, seen, query,
                           {{ends.begin(), ends.end()}, corridor, std::move(*route)}, {});
    }
    const Seconds thinking = std::chrono::steady_clock::now() - began;
    if (experiment_.timings) result.decision_times.push_back(thinking);
    result.times.push_back(policy ? drive_policy(simulator_, *policy, query.now) : forever);
  }

  /// Replaces `plan`, unless every road is closed. Returns whether it did.
  bool decide(Algorithm algorithm, const Ends& ends, Instant time, std::vector<Drive>& plan) {
    const traffic::Snapshot snapshot = simulator_.observe(time);
    const auto began = std::chrono::steady_clock::now();
    const Query query{.algorithm = algorithm, .now = time, .assessed = false, .may_use = may_use_};
    auto route = router_.route(model_, snapshot, query, ends);
    thinking_ += std::chrono::steady_clock::now() - began;
    ++decisions_;
    if (route) plan = std::move(route->legs.front().drives);
    return route.has_value();
  }

  Seconds drive(Algorithm algorithm, const Ends& ends, std::vector<Drive> plan) {
    const Replan replan = std::bind_front(&Driver::decide, this, algorithm);
    replan(ends, experiment_.departure, plan);
    return drive_trip(simulator_, ends, experiment_.departure, std::move(plan),
                      algorithm == Algorithm::free_flow ? Replan() : replan);
  }

  const Model& model_;
  const Experiment& experiment_;
  Simulator simulator_;
  Router router_;
  CorridorRouter corridors_;
  std::function<bool(graph::EdgeId)> may_use_;
  LegSearch search_;
  Seconds thinking_{0};
  int decisions_ = 0;
};

std::vector<std::string> row_names(const Experiment& experiment) {
  std::vector<std::string> names;
  for (const std::string_view ending : {"", "-in-corridor"}) {
    if (!ending.empty() && !experiment.in_corridor) continue;
    for (const Algorithm algorithm : experiment.algorithms) {
      names.emplace_back(algorithm_names.at(static_cast<std::size_t>(algorithm))) += ending;
    }
  }
  if (experiment.by_policy) names.emplace_back("policy");
  return names;
}

/// Where the router would start and end the trip.
Ends snap_ends(const Model& model, const std::vector<Location>& trip) {
  const Route route = Router().route(model, {}, {trip, Algorithm::free_flow});
  const std::vector<Waypoint> ends = waypoints_of(model.dataset(), trip, route);
  return {ends.front(), ends.back()};
}

}  // namespace

Seconds drive_legs(Simulator& simulator, std::span<const Leg> legs, Instant departure) {
  if (legs.empty()) return Seconds(0);
  return arrival_times(simulator, {departure}, legs, {}).back() - departure;
}

Seconds drive_policy(Simulator& simulator, const Policy& policy, Instant departure) {
  traffic::Vehicle vehicle{departure};
  for (const Branch* branch = &policy.branches.front(); !branch->exits.empty();) {
    if (vehicle.time == never) break;
    const auto [to, turn] =
        choose_exit(*branch, simulator.model(),
                    branch->rules.empty() ? traffic::Snapshot() : simulator.observe(vehicle.time));
    const bool departs = branch->drives.empty();
    branch = &policy.branches[to];
    if (departs) vehicle = vehicle_at(simulator, branch->drives.front(), departure);
    vehicle.time += turn.time();
    for (const Drive& drive : branch->drives) advance(simulator, vehicle, drive);
  }
  simulator.park(vehicle);
  return vehicle.time - departure;
}

std::vector<Comparison> simulate(const Model& model, const Experiment& experiment,
                                 const SimulationOptions& options) {
  const std::array<Outset, initial_names.size()> outsets{
      Outset::uniform(model, experiment.departure, experiment.global_state),
      Outset::limiting(model, experiment.departure, experiment.global_state),
      Outset::given(model, experiment.departure, {experiment.global_state.value_or(0)})};
  const bool fixed = !experiment.trip.empty();
  const Ends given = fixed ? snap_ends(model, experiment.trip) : Ends();
  const RandomTrips trips(model.roads());

  const std::vector<std::string> rows = row_names(experiment);
  const std::vector<std::string_view> names(rows.begin(), rows.end());
  std::vector<std::array<std::unique_ptr<Driver>, initial_names.size()>> drivers(options.threads);
  return compare(names, options, [&](Initial initial, markov::Random& random, std::size_t worker) {
    const auto law = static_cast<std::size_t>(initial);
    std::unique_ptr<Driver>& driver = drivers[worker][law];
    if (!driver) driver = std::make_unique<Driver>(outsets[law], experiment);
    for (int attempt = 0; attempt < 1000; ++attempt) {  // a map may hold several networks
      const Ends ends = fixed ? given : trips.draw(random);
      if (auto run = driver->run(ends, markov::Random(random()))) return std::move(*run);
    }
    throw NoRoute("No road joins the points");
  });
}

}  // namespace edsger::routing
