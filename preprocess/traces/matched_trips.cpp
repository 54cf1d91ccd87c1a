#include "preprocess/traces/matched_trips.hpp"

#include "edsger/base/parallel.hpp"
#include "preprocess/traces/matched_file.hpp"
#include "preprocess/traces/shift.hpp"
#include "preprocess/traces/trace_file.hpp"
#include "preprocess/traces/trip_codec.hpp"
#include "preprocess/traces/trip_cutter.hpp"
#include "src/graph/match/matcher.hpp"

namespace edsger::preprocess {
namespace {

MatchedTrip match_trip(graph::Matcher& matcher, const graph::Dataset& dataset, const RawTrip& raw) {
  if (raw.ends_only) return {raw};
  const graph::MatchOptions options{.longest_gap = longest_matched_gap};
  MatchedTrip trip{raw, matcher.match(dataset, raw.fixes, options)};
  if (trip.path.empty()) return trip;
  trip.whole = std::ranges::count(trip.path, graph::Join::start, &graph::PathEdge::join) == 1 &&
               trip.fixes.front().time == raw.first.time && trip.fixes.back().time == raw.last.time;
  // Rounded as in a file, so that a fit does not depend on whether its traces were matched before.
  static_cast<graph::Match&>(trip) = round_as_stored(dataset.roads(), trip, raw.fixes);
  return trip;
}

/// Gathers trips, matches many at once, and passes them on in the order in which they came.
class BatchMatcher {
 public:
  using Visit = std::function<void(const MatchedTrip&, const std::string& file)>;

  /// The writer may be null. It gets every trip, also those that are not passed on.
  BatchMatcher(const graph::Dataset& dataset, const TraceOptions& options, TraceCounts& counts,
               Visit visit, MatchedFileWriter* writer)
      : dataset_(dataset),
        keeps_recorded_(options.keeps_recorded),
        matchers_(options.threads == 0 ? core_count() : options.threads),
        counts_(counts),
        visit_(std::move(visit)),
        writer_(writer) {}

  /// The file's name must last until the next flush().
  void add(RawTrip&& trip, const std::string& file) {
    constexpr std::size_t fixes_for_each_thread = 20'000;
    fixes_ += trip.fixes.size();
    trips_.emplace_back(std::move(trip), &file);
    if (fixes_ >= fixes_for_each_thread * matchers_.size()) flush();
  }

  /// A trip that a file has matched already.
  void add_stored(MatchedTrip&& trip, const std::string& file) {
    if (!trips_.empty()) flush();
    finish({trip, std::exchange(trip.recorded, {})}, trip, file);
  }

  void flush() {
    std::vector<MatchedTrip> matched(trips_.size());
    parallel_for(trips_.size(), matchers_.size(), [&](std::size_t i, std::size_t worker) {
      matched[i] = match_trip(matchers_[worker].matcher, dataset_, trips_[i].first);
    });
    for (std::size_t i = 0; i < trips_.size(); ++i) {
      finish(trips_[i].first, matched[i], *trips_[i].second);
    }
    trips_.clear();
    fixes_ = 0;
  }

 private:
  struct alignas(128) Worker {  // no two share a line of the cache
    graph::Matcher matcher;
  };

  void finish(const RawTrip& raw, MatchedTrip& trip, const std::string& file) {
    if (keeps_recorded_ || writer_ != nullptr) trip.recorded = raw.fixes;
    if (writer_ != nullptr) writer_->add(trip);
    pass_on(raw, trip, file);
  }

  bool is_on_the_map(const graph::Fix& end) const {
    const auto any = [](const graph::Snap& /*snap*/) { return true; };
    return dataset_.snap_index().nearest(end.point, off_the_map, any).has_value();
  }

  void pass_on(const RawTrip& raw, const MatchedTrip& trip, const std::string& file) {
    const auto note = [&](TraceCounts::Remarks& remarks, const char* cause, std::size_t count) {
      remark(remarks, cause, count, remarks.contains(cause) ? "" : describe_fix(file, raw.first));
    };
    if (trip.ends_only) {
      if (is_on_the_map(trip.first) && is_on_the_map(trip.last)) return visit_(trip, file);
      return note(counts_.left_out, "trips with an end that is off the map's roads", 1);
    }
    if (trip.path.empty()) return note(counts_.left_out, "trips that follow no road of the map", 1);
    if (const std::size_t unmatched = raw.fixes.size() - trip.fixes.size(); unmatched > 0) {
      note(counts_.left_out, "fixes that are outliers or off the map's roads", unmatched);
    }
    if (!trip.whole) note(counts_.doubts, "trips that are matched only in part", 1);
    visit_(trip, file);
  }

  const graph::Dataset& dataset_;
  bool keeps_recorded_;
  std::vector<Worker> matchers_;
  TraceCounts& counts_;
  Visit visit_;
  MatchedFileWriter* writer_;
  std::vector<std::pair<RawTrip, const std::string*>> trips_;
  std::size_t fixes_ = 0;
};

TraceCounts match_files(const graph::Dataset& dataset, std::span<const std::string> files,
                        const TraceOptions& options,
                        const std::function<void(const MatchedTrip&)>& visit,
                        MatchedFileWriter* writer, const Progress& progress) {
  // What reading finds holds on any map, so only that goes into a file.
  TraceCounts read;
  TraceCounts counts;
  UsedTrips used(counts);
  ShiftFinder shift(dataset);
  std::ptrdiff_t more_trips = 0;  // that cutting has made
  const auto use = [&](const MatchedTrip& trip, const std::string& file) {
    if (used.add(trip, file)) visit(trip);
  };
  BatchMatcher batch(dataset, options, counts, use, writer);
  // False if the trip is not wanted, or has been passed on in pieces.
  const auto admit = [&](const TripSummary& trip, std::span<const graph::Fix> fixes,
                         const std::string& file) {
    if (trip.first.time < options.from || trip.first.time >= options.until) {
      remark(read.left_out, "trips of other days");
      return false;
    }
    shift.add(fixes);
    auto pieces = cut_at_stops(trip, fixes, options.stop_time);
    if (!pieces) return true;
    const char* cause = options.cuts_stops
                            ? "trips with a stop inside, which are cut there; see --stop-time"
                            : "trips with a stop inside, which a fit or --cut-stops would cut";
    remark(counts.doubts, cause, 1,
           counts.doubts.contains(cause) ? "" : describe_fix(file, trip.first));
    if (!options.cuts_stops) return true;
    more_trips += std::ssize(*pieces) - 1;
    for (RawTrip& piece : *pieces) batch.add(std::move(piece), file);
    return false;
  };
  const MatchedFileReader reader(dataset.roads());
  const std::vector<std::string> paths = list_trace_files(files);
  for (const std::string& path : paths) {
    const auto match = [&](RawTrip&& trip) {
      if (admit(trip, trip.fixes, path)) batch.add(std::move(trip), path);
    };
    const auto match_again = [&](RawTrip&& trip) {
      if (!admit(trip, trip.fixes, path)) return;
      remark(counts.doubts, "trips that were matched on other roads, and now again", 1, path);
      batch.add(std::move(trip), path);
    };
    const auto take_stored = [&](MatchedTrip&& trip) {
      if (admit(trip, trip.recorded, path)) batch.add_stored(std::move(trip), path);
    };
    InputStream file(path);
    if (is_matched_file(file)) {
      add_counts(read, reader.read(file, {take_stored, match_again}, progress));
    } else {
      read_trace_file(dataset, std::move(file), options, read, match, progress);
    }
    shift.judge(path, counts);
  }
  batch.flush();
  if (writer != nullptr) writer->add(read);
  add_counts(counts, read);
  counts.trips += static_cast<std::size_t>(more_trips);
  return counts;
}

}  // namespace

TraceCounts for_each_matched_trip(const graph::Dataset& dataset, std::span<const std::string> files,
                                  const TraceOptions& options,
                                  const std::function<void(const MatchedTrip&)>& visit,
                                  const Progress& progress) {
  TraceCounts counts = match_files(dataset, files, options, visit, nullptr, progress);
  counts.require_trips(files);
  return counts;
}

TraceCounts match_into(MatchedFileWriter& writer, const graph::Dataset& dataset,
                       std::span<const std::string> files, const TraceOptions& options,
                       const Progress& progress) {
  return match_files(
      dataset, files, options, [](const MatchedTrip&) {}, &writer, progress);
}

}  // namespace edsger::preprocess
