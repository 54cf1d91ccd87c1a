#include "preprocess/refit/refit.hpp"

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "preprocess/refit/profile_file.hpp"
#include "preprocess/refit/trip_store.hpp"

namespace edsger::preprocess {
namespace {

/// Half of them are for the trial fit, which needs 50, and half are scored.
constexpr std::size_t fewest_new_trips = 100;
constexpr std::size_t most_compared_trips = 5000;
/// A week has every hour once, and older trips say less of the next week.
constexpr std::chrono::days longest_comparison{7};
/// A trip that is older than so many half-lives would count for under 0.4%.
constexpr double half_lives_fitted = 8;

/// What the store holds, as far as the decision needs it.
struct StoredTrips {
  /// The start of the newest.
  Instant newest{-forever};
  /// The direct ones that the current profile has not seen, in order of their start.
  std::vector<TripSummary> unseen;
};

/// Whether to write a new profile.
struct Verdict {
  RefitResult result;
  std::string reason;
};

class Refitter {
 public:
  Refitter(const graph::Dataset& dataset, const RefitOptions& options,
           const std::function<void(const std::string&)>& say, const Progress& progress)
      : dataset_(dataset),
        options_(options),
        say_(say),
        progress_(progress),
        name_(options.profile.string()),
        store_(dataset, options.store),
        profile_(options.profile) {}

  RefitResult run() {
    std::ranges::for_each(store_.update(options_.records, options_.traces, progress_), say_);
    const Instant seen_until = end_of_seen_trips();
    const StoredTrips trips = survey(seen_until);
    const Verdict verdict = decide(trips, seen_until);
    if (verdict.result == RefitResult::written) {
      write(fit(trips.newest, never));
    } else {
      store_.commit();
    }
    profile_.remove_unused_roads();
    say_(fmt::format("{} {}: {}", verdict.result == RefitResult::written ? "Wrote" : "Kept", name_,
                     verdict.reason));
    return verdict.result;
  }

 private:
  /// The current profile has seen no trip that starts from then on, as far as it says.
  Instant end_of_seen_trips() const {
    if (!profile_.current()) return Instant(-forever);
    const traffic::TypicalSpeeds& typical = *profile_.current()->typical;
    // A profile rounds its end up to a whole hour.
    if (typical.measured_until && *typical.measured_until <= options_.now + std::chrono::hours(1))
      return *typical.measured_until;
    if (!typical.roads_file.empty()) {
      say_(fmt::format("{} {}. If it was fitted to the newest trips, the comparison favours it",
                       name_,
                       typical.measured_until ? "says that its records end in the future"
                                              : "does not say where its records end"));
    }
    return Instant(-forever);
  }

  StoredTrips survey(Instant seen_until) const {
    StoredTrips trips;
    const std::vector<std::string> files = store_.files();
    if (files.empty()) return trips;
    // One such trip would make all later ones seem old.
    std::size_t in_future = 0;
    const auto add = [&](const MatchedTrip& trip) {
      if (trip.first.time >= options_.now) {
        ++in_future;
        return;
      }
      trips.newest = std::max(trips.newest, trip.first.time);
      if (trip.first.time >= seen_until && is_direct(trip)) trips.unseen.push_back(trip);
    };
    TraceOptions cutting = options_.traces;
    cutting.cuts_stops = true;
    for_each_matched_trip(dataset_, files, cutting, add);
    if (in_future > 0) say_(fmt::format("Left out: {} trips that start in the future", in_future));
    std::ranges::stable_sort(trips.unseen, {}, start_of);
    return trips;
  }

  Verdict decide(const StoredTrips& trips, Instant seen_until) const {
    if (!profile_.current()) {
      if (trips.newest > Instant(-forever))
        return {RefitResult::written, "it is the first fit, so there was none to compare it with"};
      throw Error(
          fmt::format("{}: there are no trips for a first fit", fmt::join(options_.records, ", ")));
    }
    if (trips.unseen.size() >= fewest_new_trips) return compare(trips);
    const std::string since =
        seen_until > Instant(-forever) ? " since " + format_instant(seen_until) : "";
    if (trips.unseen.empty()) return {RefitResult::kept, "there is no new plain trip" + since};
    return {
        RefitResult::kept,
        fmt::format("a comparison needs {} new plain trips, and there are {}{}. They wait for more",
                    fewest_new_trips, trips.unseen.size(), since)};
  }

  /// A trial fit gets the older half of the new trips. So it knows more than the current profile,
  /// and both must foretell the days after it, as they would in service.
  Verdict compare(const StoredTrips& trips) const {
    const std::vector<TripSummary>& unseen = trips.unseen;
    const Instant earliest = start_of(unseen[unseen.size() / 2]);
    const Instant latest = start_of(unseen[unseen.size() - fewest_new_trips / 2]);
    const Instant from = std::clamp<Instant>(trips.newest - longest_comparison, earliest, latest);
    std::vector<TripSummary> later(std::ranges::lower_bound(unseen, from, {}, start_of),
                                   unseen.end());
    std::ranges::sort(later, {}, &TripSummary::hash);  // so that the first are a fair sample
    std::vector<MatchedTrip> compared;
    for (const TripSummary& trip :
         std::span(later).first(std::min(later.size(), most_compared_trips)))
      compared.push_back({trip});

    const ForecastScore current = score(*profile_.current(), compared);
    const ForecastScore trial = score(profile_.with(fit(trips.newest, from)), compared);
    say_(fmt::format("Compared on {} trips from {} on, with their ends known:", current.trips,
                     format_instant(from)));
    for (const auto& [name, row] :
         {std::pair(name_, current), {"a fit to the earlier trips", trial}}) {
      say_(fmt::format("  {}: pinball loss {:.1f} s, p50 {:.1f}% off, {:.1f}% within p90", name,
                       row.pinball_s, 100 * row.error_share, 100 * row.coverage[2]));
    }
    const double change = 100 * (trial.pinball_s / current.pinball_s - 1);
    if (change < 0)
      return {RefitResult::written,
              fmt::format("the loss of the new fit was {:.1f}% lower", -change)};
    return {RefitResult::kept, fmt::format("the loss of the new fit was {:.1f}% higher", change)};
  }

  ForecastScore score(const traffic::Profile& profile, std::span<const MatchedTrip> trips) const {
    progress_("Comparing the profiles", 0);
    const std::vector<TripForecast> forecasts =
        forecast_trips(traffic::Model(dataset_, profile), trips, traffic::PathKind::planned,
                       std::max<std::size_t>(options_.traces.threads, 1));
    if (!forecasts.empty()) return ForecastScore(forecasts);
    throw Error(
        fmt::format("none of the newest {} plain trips has a route on the map", trips.size()));
  }

  /// To the stored trips that start before `until`.
  TraceCalibration fit(Instant newest, Instant until) const {
    TraceOptions span = options_.traces;
    span.from = std::min(newest, until) - half_lives_fitted * options_.fit.half_life;
    span.until = std::min(until, options_.now);
    return {dataset_, profile_.base(), store_.files(), span, progress_, options_.fit};
  }

  void write(const TraceCalibration& fit) {
    std::vector<std::string> lines = fit.summary();
    lines.front() = "Fitted to the stored trips: " + lines.front();
    std::ranges::for_each(lines, say_);
    store_.commit();
    profile_.replace(fit);
    if (const std::vector<std::string> parts = profile_.other_parts(); !parts.empty())
      say_(fmt::format("Carried over as they were: {}", fmt::join(parts, ", ")));
    say_("The report is " + profile_.report_path().string() +
         (profile_.current() ? ", and the profile before " + profile_.previous_path().string()
                             : ""));
  }

  static Instant start_of(const TripSummary& trip) { return trip.first.time; }

  const graph::Dataset& dataset_;
  const RefitOptions& options_;
  const std::function<void(const std::string&)>& say_;
  const Progress& progress_;
  std::string name_;
  TripStore store_;  // its lock is taken before the profile is read
  ProfileFile profile_;
};

}  // namespace

RefitResult refit(const graph::Dataset& dataset, const RefitOptions& options,
                  const std::function<void(const std::string&)>& say, const Progress& progress) {
  return Refitter(dataset, options, say, progress).run();
}

}  // namespace edsger::preprocess
