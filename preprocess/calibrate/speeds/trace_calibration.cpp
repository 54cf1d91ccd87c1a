#include "preprocess/calibrate/speeds/trace_calibration.hpp"

#include <fmt/format.h>

#include "edsger/base/json_writer.hpp"
#include "preprocess/calibrate/speeds/curve_catalogue.hpp"

namespace edsger::preprocess {

using namespace graph;
using traffic::PathKind;

namespace {

constexpr std::size_t fewest_trips = 50;
constexpr std::size_t fewest_held_out = 15;
/// A third of the direct trips is held out, up to this many. That gives each coverage to half a
/// point.
constexpr std::size_t most_held_out = 8000;
/// Planning more trips than this would take longer than all the rest.
constexpr std::size_t most_planned = 200'000;

std::uint32_t short_hash(const TripSummary& trip) {
  return static_cast<std::uint32_t>(trip.hash >> 32);
}

/// Keeps the trips with the lowest hashes, which are a fair sample whatever order they come in.
template <class Trip>
void keep_lowest(std::vector<Trip>& heap, const Trip& trip, std::size_t most) {
  if (heap.size() == most && trip.hash >= heap.front().hash) return;
  if (heap.size() == most) {
    std::ranges::pop_heap(heap, {}, &Trip::hash);
    heap.pop_back();
  }
  heap.push_back(trip);
  std::ranges::push_heap(heap, {}, &Trip::hash);
}

class TraceFitter {
 public:
  TraceFitter(TraceCalibration& result, const traffic::Profile& base, std::size_t threads,
              const Progress& progress)
      : result_(result),
        assumed_(result.dataset, base),
        terms_(assumed_, threads),
        threads_(threads),
        progress_(progress),
        driven_(2 * assumed_.roads().links.size()) {}

  void add(const MatchedTrip& trip) {
    constexpr Speed walking = 4_kmh;  // a trip that is slower than this mostly stood
    Metres driven;
    for (const PathEdge& edge : trip.path) driven += edge.length();
    if (driven / trip.duration() < walking)
      return remark(result_.counts.left_out, "trips that hardly move");
    ++trips_;
    result_.until =
        std::max<Instant>(result_.until, std::chrono::ceil<std::chrono::hours>(trip.last.time));
    for (const PathEdge& edge : trip.path)
      driven_[assumed_.roads().edges[edge.edge].heading.index()] = true;
    for (std::size_t i = 1; i < trip.fixes.size(); ++i) add_interval(trip, i, driven);
    if (!trip.whole || !is_direct(trip)) return;
    ++direct_trips_;
    keep_lowest(held_out_, trip, most_held_out);
    keep_lowest<TripSummary>(planned_, trip, most_planned + most_held_out);
  }

  void fit() {
    if (trips_ < fewest_trips) {
      throw Error(fmt::format("a fit needs at least {} usable trips, and the traces have {}. {}",
                              fewest_trips, trips_, fmt::join(result_.counts.summary(), ". ")));
    }
    const FittedArea area(assumed_, driven_);
    std::ranges::sort(held_out_, {}, &MatchedTrip::hash);
    std::ranges::sort(planned_, {}, &TripSummary::hash);
    held_out_.resize(std::min(held_out_.size(), direct_trips_ / 3));
    if (held_out_.size() < fewest_held_out) return describe(fit_to(area, 0, {}), {});

    const auto rest = std::span(planned_).subspan(held_out_.size());
    const PaceFit fit = fit_to(area, short_hash(rest.front()), rest);
    const traffic::ByPathKind<HeldOutFit> corrections = check_on_held_out(fit);
    // With few trips, those that were held out are too many to leave unused.
    if (10 * held_out_.size() > direct_trips_) describe(fit_to(area, 0, planned_), corrections);
  }

 private:
  /// The time from one matched fix to the next.
  void add_interval(const MatchedTrip& trip, std::size_t index, Metres driven) {
    const MatchedFix& from = trip.fixes[index - 1];
    const MatchedFix& to = trip.fixes[index];
    const auto path =
        std::span(trip.path).subspan(from.path_index, to.path_index - from.path_index + 1);
    if (std::ranges::count(path.subspan(1), Join::start, &PathEdge::join) > 0) return;
    const Seconds taken = to.time - from.time;
    const Instant middle = from.time + taken / 2;
    scratch_.clear();
    const float fixed_s = terms_.add_path(path, from.offset, to.offset, middle, scratch_);
    if (from.time == trip.first.time)
      scratch_.push_back(terms_.terminal(Term::start, trip.path.front().edge, driven));
    if (to.time == trip.last.time)
      scratch_.push_back(terms_.terminal(Term::end, trip.path.back().edge, driven));
    const Observation observation{static_cast<float>(taken.count()), fixed_s, short_hash(trip),
                                  terms_.half_hour(middle)};
    log_.add(observation, scratch_);

    TraceCalibration::Driven& sums = result_.week[observation.half_hour];
    sums.time += taken;
    for (const PathEdge& edge : path)
      sums.distance += (&edge == &path.back() ? to.offset : edge.to) -
                       (&edge == &path.front() ? from.offset : edge.from);
  }

  /// Fits to the trips from some hash on. `planned` are the direct ones among them.
  PaceFit fit_to(const FittedArea& area, std::uint32_t first_hash,
                 std::span<const TripSummary> planned) {
    PaceFit fit(area);
    fit.fit_known(
        log_, [=](const Observation& observation) { return observation.hash >= first_hash; },
        progress_);
    if (planned.empty()) return fit;
    describe(fit, {});
    ObservationLog plans;
    std::vector<PathEdge> path;
    plan_trips(
        traffic::Model(result_.dataset, fitted_profile()), planned, false, threads_,
        [&](std::size_t index, const routing::Route& route) {
          path.clear();
          for (const routing::Drive& drive : route.legs.front().drives)
            path.push_back({drive.edge, drive.from, drive.to});
          const TripSummary& trip = planned[index];
          const Instant middle = trip.first.time + route.duration() / 2;
          scratch_ = {terms_.terminal(Term::start, path.front().edge, route.distance()),
                      terms_.terminal(Term::end, path.back().edge, route.distance())};
          const float fixed_s =
              terms_.add_path(path, path.front().from, path.back().to, middle, scratch_);
          plans.add({static_cast<float>(trip.duration().count()), fixed_s, short_hash(trip),
                     terms_.half_hour(middle)},
                    scratch_);
        },
        progress_);
    fit.fit_planned(plans);
    return fit;
  }

  /// Asks the router itself about the held-out trips, and corrects the fit until it is right about
  /// them.
  traffic::ByPathKind<HeldOutFit> check_on_held_out(const PaceFit& fit) {
    constexpr int rounds = 2;  // the second takes up what the closed form of the first left out
    traffic::ByPathKind<HeldOutFit> corrections{};
    for (int round = 0;; ++round) {
      progress_("Checking on the trips that were held out", round / (rounds + 1.0));
      result_.spread = {
          {corrections[PathKind::planned].spread, corrections[PathKind::known].spread}};
      describe(fit, corrections);
      const traffic::Model model(result_.dataset, fitted_profile());
      for (const PathKind kind : {PathKind::planned, PathKind::known}) {
        result_.held_out[kind] = forecast_trips(model, held_out_, kind, threads_);
        if (round < rounds) corrections[kind].improve(result_.held_out[kind]);
      }
      if (round == rounds) return corrections;
    }
  }

  traffic::Profile fitted_profile() const {
    traffic::Profile profile = assumed_.profile();
    profile.typical = std::make_shared<traffic::TypicalSpeeds>(
        traffic::TypicalSpeeds{profile.typical->assumed, result_.roads, result_.spread});
    return profile;
  }

  /// Writes a fit into the result as measured roads.
  void describe(const PaceFit& fit, const traffic::ByPathKind<HeldOutFit>& corrections) {
    // A road that was driven this often rests half on its own times.
    constexpr double half_measured = 3;
    const FittedArea& area = fit.area();
    const RoadGraph& graph = assumed_.roads();
    const CurveCatalogue catalogue(fit);
    result_.roads = {result_.dataset.provenance().vehicle, catalogue.curves};
    result_.traversals.clear();
    for (std::size_t row = 0; row < area.roads.size(); ++row) {
      const Edge& edge = graph.edges[area.roads[row].edge];
      const double traversals = result_.traversals.emplace_back(fit.traversals(row));
      const auto shape = graph.shape(edge.heading.link());
      traffic::MeasuredRoad road{{shape.begin(), shape.end()},
                                 edge.road_class,
                                 catalogue.curve_of_road[row],
                                 static_cast<float>(traversals / (traversals + half_measured))};
      if (edge.heading.backward()) std::ranges::reverse(road.line);
      for (const PathKind kind : {PathKind::planned, PathKind::known}) {
        const double pace = catalogue.levels[row] * corrections[kind].driving_factor *
                            (kind == PathKind::planned ? fit.planned_factor(row) : 1);
        const auto terminal = [&](Term::Kind end) {
          return static_cast<float>(std::min(
              fit.terminal_delay(row, end, kind).count() * corrections[kind].terminal_factor,
              3600.0));
        };
        const Speed speed =
            edge.length() / (pace * Seconds(std::max(edge.free_flow, Milliseconds(1))));
        road.levels[kind] = {std::clamp(speed, kmh(0.2), 300_kmh), terminal(Term::start),
                             terminal(Term::end)};
      }
      result_.roads.roads.push_back(std::move(road));
    }
    for (std::size_t row = 0; const FittedArea::Turn& turn : area.turns) {
      result_.roads.roads[turn.road].turns.push_back(
          {turn.angle, std::min(fit.turn_delay(row++), traffic::TurnDelay::longest)});
    }
  }

  TraceCalibration& result_;
  const traffic::Model assumed_;
  const TermMaker terms_;
  std::size_t threads_;
  const Progress& progress_;

  ObservationLog log_;
  std::vector<bool> driven_;  // by heading
  std::size_t trips_ = 0;
  std::size_t direct_trips_ = 0;
  // The direct trips with the lowest hashes.
  std::vector<MatchedTrip> held_out_;
  std::vector<TripSummary> planned_;
  std::vector<Term> scratch_;
};

}  // namespace

TraceCalibration::TraceCalibration(const Dataset& map, const traffic::Profile& base,
                                   std::span<const std::string> files, const TraceOptions& options,
                                   const Progress& progress, const TraceFitOptions& /*fit_options*/)
    : dataset(map), week(half_hours_per_week) {
  TraceFitter fitter(*this, base, std::max<std::size_t>(options.threads, 1), progress);
  TraceCounts read = for_each_matched_trip(
      dataset, files, options, [&](const MatchedTrip& trip) { fitter.add(trip); }, progress);
  read.left_out.merge(counts.left_out);
  counts = std::move(read);
  fitter.fit();
}

std::string TraceCalibration::profile_tables(std::string_view roads_file) const {
  std::string name;
  JsonWriter(name).string(roads_file);  // TOML escapes a string as JSON does
  std::string text = fmt::format(
      "\n# Speeds and delays that were fitted to {} trips. The file belongs beside this "
      "one.\n[measured]\nroads = {}\nuntil = \"{}\"\n",
      counts.used_trips, name, format_instant(until));
  if (!spread) return text;
  for (const auto& [kind, key] :
       {std::pair(PathKind::planned, "planned"), std::pair(PathKind::known, "known_path")}) {
    text += fmt::format("variation.{} = {{ trip = {:.4f}, local_s = {:.2f} }}\n", key,
                        (*spread)[kind].trip, (*spread)[kind].local_s);
  }
  return text;
}

std::vector<std::string> TraceCalibration::summary() const {
  std::vector<std::string> lines = counts.summary();
  const auto well_known =
      std::ranges::count_if(traversals, [](double count) { return count >= 10; });
  lines.push_back(
      fmt::format("{} roads have fitted speeds. {} of them were driven ten times or more, and the "
                  "others borrow from their like",
                  traversals.size(), well_known));
  if (!spread)
    lines.emplace_back(
        "Too few trips are plain to measure the variation, so it is assumed. A plain trip goes "
        "fairly "
        "directly to its end, and has at least four fixes, at most three minutes apart");
  for (const auto& [kind, name] :
       {std::pair(PathKind::planned, "ends"), std::pair(PathKind::known, "path")}) {
    if (held_out[kind].empty()) continue;
    const ForecastScore score(held_out[kind]);
    lines.push_back(fmt::format(
        "On {} held-out trips with the {} known, p50 is {:.1f} s off ({:.1f}%), and {:.1f}% arrive "
        "within p90",
        score.trips, name, score.error_s, 100 * score.error_share, 100 * score.coverage[2]));
  }
  return lines;
}

}  // namespace edsger::preprocess
