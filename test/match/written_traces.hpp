#pragma once

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "preprocess/traces/trips.hpp"
#include "test/match/driving.hpp"

// Made-up traces as files, and what is read of them.

namespace edsger::test {

using Trace = std::vector<graph::Fix>;

struct TracesRead {
  std::vector<preprocess::RawTrip> trips;  // in order of time
  preprocess::TraceCounts counts;

  std::vector<Trace> traces() const {
    std::vector<Trace> all;
    for (const preprocess::RawTrip& trip : trips) all.push_back(trip.fixes);
    return all;
  }
  std::string summary() const { return fmt::format("{}", fmt::join(counts.summary(), "\n")); }
};

inline TracesRead read_traces(const Map& map, std::string_view bytes,
                              const preprocess::TraceOptions& options = {}) {
  const TemporaryFolder folder;
  TracesRead read;
  read.counts =
      for_each_trip(map.engine().dataset, {{folder.write("traces", bytes).string()}}, options,
                    [&](preprocess::RawTrip&& trip) { read.trips.push_back(trip); });
  std::ranges::sort(read.trips, {},
                    [](const preprocess::RawTrip& trip) { return trip.first.time; });
  return read;
}

/// Fills in a pattern for each fix. The local times are those of Amsterdam on the day of `noon`.
inline std::string each_fix(const Trace& trace, std::string_view pattern,
                            std::string_view between = "", int trip = 0) {
  std::vector<std::string> parts;
  for (const auto& [point, time] : trace) {
    const std::string iso = format_instant(time);
    const auto with_comma = [](double degrees) {
      std::string text = fmt::format("{:.7f}", degrees);
      return text.replace(text.find('.'), 1, ",");
    };
    parts.push_back(fmt::format(
        fmt::runtime(pattern), fmt::arg("trip", trip), fmt::arg("row", 1000 * trip + parts.size()),
        fmt::arg("lon", point.lon()), fmt::arg("lat", point.lat()), fmt::arg("x", point.x),
        fmt::arg("y", point.y), fmt::arg("lon_comma", with_comma(point.lon())),
        fmt::arg("lat_comma", with_comma(point.lat())), fmt::arg("iso", iso),
        fmt::arg("unix", std::llround(time.time_since_epoch().count())),
        fmt::arg("utc", iso.substr(11, 8)),
        fmt::arg("clock", format_instant(time + 1h).substr(11, 8))));
  }
  return fmt::format("{}", fmt::join(parts, between));
}

struct TwoTrips {
  Map map = draw_blocks({.time_zone = "Europe/Amsterdam"});
  /// They overlap in time, so only their ids keep them apart.
  std::vector<Trace> traces{drive_through(map, "abcdhl", 20s),
                            drive_through(map, "ijfe", 20s, noon + 10s)};

  std::string rows(const std::string& header, std::string_view pattern) const {
    return header + each_fix(traces[0], pattern, "", 1) + each_fix(traces[1], pattern, "", 2);
  }
  /// Fills in `outer` for each trip, with {0} for its points, {1} its start and {2} its times.
  std::string lines(std::string_view outer, std::string_view point,
                    std::string_view between) const {
    std::string text;
    for (const Trace& trace : traces) {
      text += fmt::format(fmt::runtime(outer), each_fix(trace, point, between),
                          format_instant(trace.front().time), each_fix(trace, "\"{iso}\"", ","));
    }
    return text;
  }
  /// The message with which a file is refused.
  std::string fault(const std::string& bytes, const preprocess::TraceOptions& options = {}) const {
    try {
      return "no error: " + read_traces(map, bytes, options).summary();
    } catch (const Error& error) {
      return error.what();
    }
  }
  std::string plain() const { return rows("trip,time,lon,lat\n", "{trip},{unix},{lon},{lat}\n"); }
};

}  // namespace edsger::test
