#include "preprocess/calibrate/speeds/trace_calibration.hpp"

#include <fmt/format.h>

#include "edsger/base/json_writer.hpp"
#include "preprocess/calibrate/speeds/measured_fit.hpp"
#include "preprocess/calibrate/speeds/quick_filter.hpp"
#include "preprocess/calibrate/speeds/shared_fit.hpp"
#include "preprocess/traces/lost_steps.hpp"
#include "preprocess/traces/shift.hpp"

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
              const TraceFitOptions& options, const Progress& progress)
      : result_(result),
        options_(options),
        assumed_(result.dataset, base),
        terms_(assumed_, threads),
        threads_(threads),
        progress_(progress),
        driven_(2 * assumed_.roads().links.size()) {}

  void add(const MatchedTrip& trip) {
    constexpr Speed walking = 4_kmh;  // a trip that is slower than this mostly stood
    Metres driven;
    for (const PathEdge& edge : trip.path) driven += edge.length();
    if (trip.ends_only && !is_direct(trip)) {
      return remark(result_.counts.left_out,
                    "trips with only their ends that are not plain, being too short or too slow");
    }
    if (!trip.ends_only && driven / trip.duration() < walking)
      return remark(result_.counts.left_out, "trips that hardly move");
    ++trips_;
    result_.until =
        std::max<Instant>(result_.until, std::chrono::ceil<std::chrono::hours>(trip.last.time));
    has_paths_ = has_paths_ || !trip.ends_only;
    note_driven(trip.path);
    for (std::size_t i = 1; i < trip.fixes.size(); ++i) add_interval(trip, i, driven);
    keep_lowest<TripSummary>(sample_, trip, most_held_out);
    if (!(trip.whole || trip.ends_only) || !is_direct(trip)) return;
    ++direct_trips_;
    keep_lowest(held_out_, trip, most_held_out);
    keep_lowest<TripSummary>(planned_, trip, most_planned + most_held_out);
  }

  void fit() {
    std::ranges::sort(held_out_, {}, &MatchedTrip::hash);
    std::ranges::sort(planned_, {}, &TripSummary::hash);
    check_records();
    if (trips_ < fewest_trips) {
      throw Error(fmt::format("a fit needs at least {} usable trips, and the traces have {}. {}",
                              fewest_trips, trips_, fmt::join(result_.counts.summary(), ". ")));
    }
    set_recency();
    add_trips_of_ends();
    const FittedArea area(assumed_, driven_);
    held_out_.resize(std::min(held_out_.size(), direct_trips_ / 3));
    if (held_out_.size() < fewest_held_out) return describe(fit_to(area, 0, {}), {});

    const auto rest = std::span(planned_).subspan(held_out_.size());
    const PaceFit fit = fit_to(area, short_hash(rest.front()), rest);
    const traffic::ByPathKind<HeldOutFit> corrections = check_on_held_out(fit);
    compare_with_base();
    result_.shared_by_legs =
        fit_shared_by_legs(with_plans_, planned_times_, corrections[PathKind::planned].spread,
                           assumed_.speeds().shared_by_legs());
    // With few trips, those that were held out are too many to leave unused.
    if (10 * held_out_.size() > direct_trips_) describe(fit_to(area, 0, planned_), corrections);
  }

 private:
  void refuse(const std::string& cause) {
    if (options_.force) return result_.warnings.push_back(cause);
    throw Error(fmt::format("the fit is stopped: {}. Give --force to fit all the same", cause));
  }

  void check_records() {
    for (const std::string& cause : {shifted_trips, slow_steps_lost}) {
      const auto found = result_.counts.doubts.find(cause);
      if (found == result_.counts.doubts.end()) continue;
      const auto& [count, example] = found->second;
      refuse(fmt::format("there are {} {} ({})", count, cause,
                         example.empty() ? "`edsger match` said more of them" : example));
    }
    if (const auto sign = find_quick_filter(planned_)) {
      refuse(
          fmt::format("a filter seems to have kept only the quick trips: {}. Its times would be "
                      "too hopeful, so give the slow trips too",
                      *sign));
    }
  }

  void compare_with_base() {
    for (const auto& [kind, name] : known_parts) {
      if (result_.held_out[kind].empty()) continue;
      result_.held_out_unfitted[kind] = forecast_trips(assumed_, held_out_, kind, threads_);
      const ForecastScore fitted(result_.held_out[kind], recency_);
      const ForecastScore base(result_.held_out_unfitted[kind], recency_);
      if (fitted.pinball_s <= base.pinball_s) continue;
      refuse(fmt::format(
          "it scores worse than the default profile on {} held-out trips with the {} known. Its "
          "pinball loss is {:.1f} s against {:.1f} s, and its p50 is {:.1f}% off against {:.1f}%. "
          "The trips may be too few, or the plain ones unlike the rest ({})",
          fitted.trips, name, fitted.pinball_s, base.pinball_s, 100 * fitted.error_share,
          100 * base.error_share, fmt::join(result_.counts.summary(), ". ")));
    }
  }

  /// Ages count from a little before the newest trip, so that a few wrong dates do not decide.
  void set_recency() {
    std::ranges::sort(sample_, {}, [](const TripSummary& trip) { return trip.first.time; });
    recency_ = {sample_[sample_.size() * 98 / 100].first.time, options_.half_life};
  }

  void note_driven(std::span<const PathEdge> path) {
    for (const PathEdge& edge : path)
      driven_[assumed_.roads().edges[edge.edge].heading.index()] = true;
  }

  /// Each stands for a drive along the route that the base profile plans.
  void add_trips_of_ends() {
    std::vector<TripSummary> trips;
    std::ranges::copy_if(planned_, std::back_inserter(trips), &TripSummary::ends_only);
    const auto add_trip = [&](std::size_t index, const routing::Route& route) {
      const Observation observation = add_plan(log_, trips[index], route);
      note_driven(path_);
      result_.week[observation.half_hour].time += trips[index].duration();
      result_.week[observation.half_hour].distance += route.distance();
    };
    plan_trips(assumed_, trips, false, threads_, add_trip, progress_);
  }

  /// The time of a whole trip, along a route. That is left in `path_`.
  Observation add_plan(ObservationLog& log, const TripSummary& trip, const routing::Route& route) {
    path_.clear();
    for (const routing::Drive& drive : route.legs.front().drives)
      path_.push_back({drive.edge, drive.from, drive.to});
    const Instant middle = trip.first.time + route.duration() / 2;
    scratch_ = {terms_.terminal(Term::start, path_.front().edge, route.distance()),
                terms_.terminal(Term::end, path_.back().edge, route.distance())};
    const float fixed_s =
        terms_.add_path(path_, path_.front().from, path_.back().to, middle, scratch_);
    const Observation observation{static_cast<float>(trip.duration().count()),
                                  fixed_s,
                                  short_hash(trip),
                                  middle,
                                  terms_.half_hour(middle),
                                  true};
    log.add(observation, scratch_);
    return observation;
  }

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
                                  middle, terms_.half_hour(middle)};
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
    const auto weigh = [&](const Observation& observation) {
      return observation.hash >= first_hash ? recency_.weight(observation.time) : 0;
    };
    fit.fit_known(log_, weigh, progress_);
    if (planned.empty()) return fit;
    describe(fit, {});
    ObservationLog plans;
    with_plans_.clear();
    const auto add_trip = [&](std::size_t index, const routing::Route& route) {
      add_plan(plans, with_plans_.emplace_back(planned[index]), route);
    };
    plan_trips(traffic::Model(result_.dataset, fitted_profile()), planned, false, threads_,
               add_trip, progress_);
    fit.fit_planned(plans, weigh);
    planned_times_ = fit.planned_times(plans);
    return fit;
  }

  /// Asks the router itself about the held-out trips, and corrects the fit until it is right about
  /// them. If too few have a path, known paths get the figures of plans.
  traffic::ByPathKind<HeldOutFit> check_on_held_out(const PaceFit& fit) {
    constexpr int rounds = 2;  // the second takes up what the closed form of the first left out
    has_paths_ = has_paths_ && std::ranges::count_if(held_out_, &MatchedTrip::whole) >=
                                   static_cast<std::ptrdiff_t>(fewest_held_out);
    traffic::ByPathKind<HeldOutFit> corrections{};
    for (int round = 0;; ++round) {
      progress_("Checking on the trips that were held out", round / (rounds + 1.0));
      result_.spread = {
          {corrections[PathKind::planned].spread, corrections[PathKind::known].spread}};
      describe(fit, corrections);
      const traffic::Model model(result_.dataset, fitted_profile());
      for (const PathKind kind : {PathKind::planned, PathKind::known}) {
        if (kind == PathKind::known && !has_paths_) {
          corrections[kind] = corrections[PathKind::planned];
          continue;
        }
        result_.held_out[kind] = forecast_trips(model, held_out_, kind, threads_);
        if (round < rounds) corrections[kind].improve(result_.held_out[kind], recency_);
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
    result_.roads = measured_roads(fit, corrections, has_paths_);
    result_.traversals.clear();
    for (std::size_t row = 0; row < fit.area().roads.size(); ++row)
      result_.traversals.push_back(fit.traversals(row));
  }

  TraceCalibration& result_;
  TraceFitOptions options_;
  const traffic::Model assumed_;
  const TermMaker terms_;
  std::size_t threads_;
  const Progress& progress_;

  ObservationLog log_;
  std::vector<bool> driven_;  // by heading
  std::size_t trips_ = 0;
  std::size_t direct_trips_ = 0;
  bool has_paths_ = false;
  Recency recency_;
  // The trips that the last fit could plan, and the times that it gives them.
  std::vector<TripSummary> with_plans_;
  std::vector<Seconds> planned_times_;
  std::vector<TripSummary> sample_;  // of all trips
  // The direct trips with the lowest hashes.
  std::vector<MatchedTrip> held_out_;
  std::vector<TripSummary> planned_;
  std::vector<Term> scratch_;
  std::vector<PathEdge> path_;
};

}  // namespace

TraceCalibration::TraceCalibration(const Dataset& map, const traffic::Profile& base,
                                   std::span<const std::string> files, const TraceOptions& options,
                                   const Progress& progress, const TraceFitOptions& fit_options)
    : dataset(map), week(half_hours_per_week) {
  TraceFitter fitter(*this, base, std::max<std::size_t>(options.threads, 1), fit_options, progress);
  TraceOptions cutting = options;
  cutting.cuts_stops = true;
  TraceCounts read = for_each_matched_trip(
      dataset, files, cutting, [&](const MatchedTrip& trip) { fitter.add(trip); }, progress);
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
  if (shared_by_legs) text += fmt::format("variation.shared_by_legs = {:.3f}\n", *shared_by_legs);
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
        "fairly directly to its end, and has at least four fixes, at most three minutes apart");
  for (const auto& [kind, name] : known_parts) {
    if (held_out[kind].empty()) continue;
    const ForecastScore score(held_out[kind]);
    const ForecastScore unfitted(held_out_unfitted[kind]);
    lines.push_back(fmt::format(
        "On {} held-out trips with the {} known, p50 is {:.1f} s off ({:.1f}%), and {:.1f}% arrive "
        "within p90. With no fit it is {:.1f}% off, and {:.1f}% do",
        score.trips, name, score.error_s, 100 * score.error_share, 100 * score.coverage[2],
        100 * unfitted.error_share, 100 * unfitted.coverage[2]));
  }
  if (shared_by_legs) {
    lines.push_back(fmt::format(
        "A vehicle's consecutive trips share {:.0f}% of the variation that lasts a whole trip",
        100 * *shared_by_legs));
  }
  for (const std::string& warning : warnings) lines.push_back("Forced, although " + warning);
  return lines;
}

}  // namespace edsger::preprocess
