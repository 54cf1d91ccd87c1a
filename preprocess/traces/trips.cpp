#include "preprocess/traces/trips.hpp"

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "preprocess/traces/trace_file.hpp"

namespace edsger::preprocess {

void remark(TraceCounts::Remarks& remarks, const std::string& cause, std::size_t count,
            std::string_view example) {
  TraceCounts::Remark& entry = remarks[cause];
  if (entry.count == 0) entry.example = example;
  entry.count += count;
}

void add_counts(TraceCounts& counts, const TraceCounts& more) {
  counts.fixes += more.fixes;
  counts.trips += more.trips;
  for (const auto remarks : {&TraceCounts::left_out, &TraceCounts::doubts}) {
    for (const auto& [cause, entry] : more.*remarks) {
      remark(counts.*remarks, cause, entry.count, entry.example);
    }
  }
}

std::vector<std::string> TraceCounts::summary() const {
  std::vector<std::string> lines{fmt::format("{} of {} trips are used, {} of them plain ({} fixes)",
                                             used_trips, trips, plain_trips, fixes)};
  for (const auto& [verdict, remarks] : {std::pair("Left out", &left_out), {"Used", &doubts}}) {
    for (const auto& [cause, entry] : *remarks) {
      lines.push_back(fmt::format("{}: {} {}", verdict, entry.count, cause));
      if (!entry.example.empty()) lines.back() += fmt::format(" ({})", entry.example);
    }
  }
  return lines;
}

void TraceCounts::require_trips(std::span<const std::string> files) const {
  if (used_trips > 0) return;
  std::vector<std::string> lines = summary();
  const bool few = files.size() <= 3;
  lines.front() =
      fmt::format("{}{}: no trip can be used", fmt::join(files.first(few ? files.size() : 1), ", "),
                  few ? "" : " and the other files");
  throw Error(fmt::format("{}", fmt::join(lines, "\n  ")));
}

TraceCounts for_each_trip(const graph::Dataset& dataset, std::span<const std::string> files,
                          const TraceOptions& options, const std::function<void(RawTrip&&)>& visit,
                          const Progress& progress) {
  TraceCounts counts;
  UsedTrips used(counts);
  for (const std::string& path : list_trace_files(files)) {
    const auto use = [&](RawTrip&& trip) {
      if (used.add(trip, path)) visit(std::move(trip));
    };
    read_trace_file(dataset, InputStream(path), options, counts, use, progress);
  }
  counts.require_trips(files);
  return counts;
}

}  // namespace edsger::preprocess
