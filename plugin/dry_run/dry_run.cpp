#include "plugin/dry_run/dry_run.hpp"

#include <atomic>
#include <mutex>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "edsger/base/parallel.hpp"

namespace edsger::plugin::dry_run {
namespace {

struct Worker {
  routing::Router router;
  Instant now = never;
  std::shared_ptr<const traffic::Snapshot> snapshot;  // as of then
};

void add_flow(Flows& flows, std::span<const graph::Stretch> driven, const Trip& trip) {
  for (const graph::Stretch& stretch : driven) {
    Flow& flow = flows.try_emplace(stretch.heading, Flow{stretch}).first->second;
    flow.stretch.from = std::min(flow.stretch.from, stretch.from);
    flow.stretch.to = std::max(flow.stretch.to, stretch.to);
    flow.volume.add(trip);
  }
}

std::vector<RoadUse> roads_used(std::span<const graph::Stretch> diversion,
                                const graph::RoadGraph& roads) {
  const auto is_named = [&](const auto& stretch) {
    return has_name(roads, stretch.heading.link());
  };
  const bool any_named = std::ranges::any_of(diversion, is_named);
  std::vector<RoadUse> uses;
  ByRoadName<std::size_t> positions;
  for (const graph::Stretch& stretch : diversion) {
    if (any_named && !is_named(stretch)) continue;
    const graph::LinkId link = stretch.heading.link();
    const auto [position, is_new] = positions.try_emplace(road_name(roads, link), uses.size());
    if (is_new) uses.push_back({link});
    uses[position->second].length += stretch.length();
  }
  return uses;
}

Outcome outcome_of(const Trip& trip, const Comparison& found, const Timeline& timeline,
                   const graph::RoadGraph& roads) {
  Outcome outcome{trip, found.impact};
  outcome.via = roads_used(found.diversion, roads);
  for (const Cause& cause : found.causes) {
    const std::size_t notice = timeline.notice_of(*cause.incident);
    if (std::ranges::count(outcome.causes, notice) == 0) outcome.causes.push_back(notice);
  }
  return outcome;
}

/// A server answers no departure before its clock, and knows what recurs for only some days.
void check_departure(Instant departure, Instant now) {
  constexpr int most_days = feeds::Validity::horizon_days - 1;
  if (departure >= now && departure <= now + std::chrono::days(most_days)) return;
  throw Error(fmt::format("it leaves at {}, which is not within {} days after --now",
                          format_instant(departure), most_days));
}

}  // namespace

double most_vehicles(const Flows& flows) {
  double most = 0;
  for (const auto& [heading, flow] : flows) most = std::max(most, flow.volume.vehicles);
  return most;
}

DryRun::DryRun(Study study, Timeline& timeline, const traffic::Model& model, std::size_t threads,
               const Progress& progress)
    : dataset(model.dataset()),
      now(study.now),
      skipped(std::move(study.skipped)),
      warnings(std::move(study.warnings)) {
  const std::vector<Trip>& trips = study.trips;
  std::vector<std::size_t> order(trips.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return trips[i].departure; });
  const auto clock_of = [&](std::size_t i) { return now.value_or(trips[i].departure); };

  std::vector<std::optional<Outcome>> found(trips.size());
  std::vector<Worker> workers(threads);
  std::mutex adding;
  std::atomic<std::size_t> done = 0;
  const auto drive = [&](std::size_t i, Worker& worker) {
    const Trip& trip = trips[i];
    if (std::exchange(worker.now, clock_of(i)) != clock_of(i))
      worker.snapshot = timeline.snapshot_at(worker.now);
    routing::Query query{.now = worker.now, .departs_in = trip.departure - worker.now};
    query.locations = {{trip.from}, {trip.to}};
    try {
      check_departure(trip.departure, worker.now);
      const Comparison both = compare(worker.router, model, *worker.snapshot, query);
      found[i] = outcome_of(trip, both, timeline, model.roads());
      if (both.impact.fate == Fate::unaffected) return;
      const std::scoped_lock lock(adding);
      add_flow(usual_flows, both.usual_roads, trip);
      add_flow(diverted_flows, both.diversion, trip);
    } catch (const Error& error) {
      const std::scoped_lock lock(adding);
      skipped.push_back(
          {trip.line, fmt::format("{}:{}: {}", study.trips_file, trip.line, error.what())});
    }
  };
  for (std::span<const std::size_t> rest = order; !rest.empty();) {
    const Instant until = timeline.take_in(clock_of(rest.front()));
    const auto end = std::find_if(rest.begin() + 1, rest.end(),
                                  [&](std::size_t i) { return clock_of(i) >= until; });
    parallel_for(end - rest.begin(), threads, [&](std::size_t index, std::size_t worker) {
      drive(rest[index], workers[worker]);
      progress("Routing", static_cast<double>(++done) / static_cast<double>(trips.size()));
    });
    rest = {end, rest.end()};
  }

  for (std::optional<Outcome>& outcome : found) {
    if (outcome) outcomes.push_back(std::move(*outcome));
  }
  std::ranges::sort(skipped, {}, [](const auto& one) { return std::tie(one.line, one.reason); });
  notices = timeline.notices();
}

}  // namespace edsger::plugin::dry_run
