#include "preprocess/backtest/speeds/whole_trips.hpp"

#include <atomic>

#include "edsger/base/parallel.hpp"
#include "edsger/routing/router.hpp"
#include "preprocess/backtest/speeds/site_search.hpp"
#include "src/routing/search/cost_rules.hpp"

namespace edsger::preprocess {
namespace {

using routing::Label;
using traffic::Fading;
using Step = SpeedHistory::Step;
using Drives = SiteSearch::Drives;

/// Drives trips in the order of their departures. It serves one thread.
class WholeTripDriver {
 public:
  WholeTripDriver(const SpeedReplay& replay, const SpeedHistory::Paces& truth)
      : replay_(replay), model_(replay.model), truth_(truth), search_(replay) {}

  std::optional<WholeTrip> drive(Step start, markov::Random random) {
    moments_.erase(moments_.begin(), moments_.lower_bound(start));
    const std::optional<DrawnTrip> drawn = draws_.draw(random);
    if (!drawn) return std::nullopt;
    const SpeedMoment& moment = moment_at(start);
    SiteRule truth(replay_, moment.now, PacesFrom(truth_, start));
    const std::optional<Drives> best = first_plan(truth, *drawn);
    const std::optional<routing::Route> route = ask_router(moment, *drawn);
    if (!best || !route) return std::nullopt;

    const Drives& own = route->legs.front().drives;
    const Seconds at_ends = model_.speeds().terminal_delay(
        own.front().edge, own.back().edge, drawn->length, traffic::PathKind::planned);
    const auto expected = [&](SpeedMethod method, const Drives& plan) {
      return with_rule(method, moment, [&](auto& rule) { return search_.time_of(rule, plan); });
    };
    WholeTrip trip{
        .departure = moment.now,
        .length = drawn->length,
        .expected_loss = expected(SpeedMethod::fading, own) - expected(SpeedMethod::typical, own),
        .hindsight = at_ends + search_.time_of(truth, *best)};
    for (std::size_t i = 0; i < speed_methods.size(); ++i) {
      const auto method = static_cast<SpeedMethod>(i);
      const bool is_own = method == SpeedMethod::edsger_star;
      const std::optional<Drives> plan =
          is_own ? own
                 : with_rule(method, moment, [&](auto& rule) { return first_plan(rule, *drawn); });
      if (!plan) return std::nullopt;
      const auto& [expects, once, again] =
          trip.outcomes.at(i) = {is_own ? route->outlook.mean : at_ends + expected(method, *plan),
                                 at_ends + search_.time_of(truth, *plan),
                                 at_ends + drive_replanning(method, start, truth, *plan)};
      if (!std::isfinite((expects + once + again + trip.expected_loss).count()))
        return std::nullopt;
    }
    trip.promise = {route->outlook, trip.outcomes.back().taken};
    return trip;
  }

 private:
  const SpeedMoment& moment_at(Step step) {
    return moments_.try_emplace(step, replay_, step).first->second;
  }

  /// Calls `use(rule)` with what a method expects at a moment.
  template <class Use>
  std::invoke_result_t<Use, routing::ExpectedRule&> with_rule(SpeedMethod method,
                                                              const SpeedMoment& moment, Use use) {
    if (method == SpeedMethod::edsger_star) {
      pricing_.reset(model_, moment.snapshot, moment.now);
      routing::ExpectedRule rule(model_, *moment.snapshot.incidents, pricing_);
      return use(rule);
    }
    SiteRule rule(replay_, moment.now,
                  [&](std::size_t site, int step) { return moment.pace(method, site, step); });
    return use(rule);
  }

  template <class Rule>
  std::optional<Drives> first_plan(Rule& rule, const DrawnTrip& trip) {
    const routing::Drive first{trip.first, 0_m, model_.roads().edges[trip.first].length()};
    std::optional<Drives> plan = search_.way_on(rule, search_.after(rule, {}, first),
                                                model_.roads().edges[trip.last].heading);
    if (plan) plan->insert(plan->begin(), first);
    return plan;
  }

  /// The server's whole answer.
  std::optional<routing::Route> ask_router(const SpeedMoment& moment, const DrawnTrip& trip) {
    const graph::RoadGraph& roads = model_.roads();
    const std::array<routing::Waypoint, 2> ends{
        {{.departures = {{roads.edges[trip.first].heading, 0_m}}},
         {.arrivals = {{roads.edges[trip.last].heading, roads.edges[trip.last].length()}}}}};
    return router_.route(
        model_, moment.snapshot,
        {.now = moment.now, .may_use = [&](graph::EdgeId edge) { return search_.may_use(edge); }},
        ends);
  }

  template <class Truth>
  Seconds drive_replanning(SpeedMethod method, Step start, Truth& truth, Drives plan) {
    const graph::Heading last = model_.roads().edges[plan.back().edge].heading;
    Label label;
    int planned_at = 0;
    for (std::size_t next = 0; next < plan.size();) {
      label = search_.after(truth, label, plan[next++]);
      if (label.time == forever) break;
      const auto step = static_cast<int>(label.time / Fading::step);
      if (step == planned_at || !search_.has_choice_after(label.edge)) continue;
      planned_at = step;
      const Label here{.time = label.time - step * Fading::step, .edge = label.edge};
      auto rest = with_rule(method, moment_at(start + step),
                            [&](auto& rule) { return search_.way_on(rule, here, last); });
      if (!rest) continue;
      plan = std::move(*rest);
      next = 0;
    }
    return label.time;
  }

  const SpeedReplay& replay_;
  const traffic::Model& model_;
  const SpeedHistory::Paces& truth_;
  SiteSearch search_;
  TripDraws draws_{model_.roads(), replay_.roads};
  routing::Router router_;
  routing::Pricing pricing_;
  std::map<Step, SpeedMoment> moments_;
};

}  // namespace

std::vector<WholeTrip> drive_whole_trips(const SpeedReplay& replay,
                                         const WholeTripOptions& options) {
  constexpr std::size_t batch_size = 250;  // trips that are near in time share their moments
  const std::vector<Step> starts = scored_steps(replay.history, replay.model.schedule(), 3);
  if (starts.empty()) return {};
  const SpeedHistory::Paces truth = without_gaps(replay.history);
  std::vector<std::optional<WholeTrip>> driven(options.trips);
  std::atomic<std::size_t> done = 0;
  const auto drive_batch = [&](std::size_t batch, std::size_t) {
    WholeTripDriver driver(replay, truth);
    for (std::size_t i = batch * batch_size; i < std::min(driven.size(), (batch + 1) * batch_size);
         ++i) {
      driven[i] = driver.drive(starts[i * starts.size() / driven.size()],
                               markov::Random(options.seed).branch(i));
      options.progress("Driving the whole trips",
                       static_cast<double>(++done) / static_cast<double>(driven.size()));
    }
  };
  parallel_for((driven.size() + batch_size - 1) / batch_size, options.threads, drive_batch);
  std::vector<WholeTrip> trips;
  for (const std::optional<WholeTrip>& trip : driven) {
    if (trip) trips.push_back(*trip);
  }
  return trips;
}

}  // namespace edsger::preprocess
