#include "plugin/answers/stops.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/answers/reliability.hpp"
#include "plugin/osrm/parameters.hpp"

namespace edsger::plugin {
namespace {

using routing::Stop;

bool read_service_time(std::string_view text, Stop& stop) {
  stop.service = Seconds(parse_number(text).value_or(-1));
  return stop.service >= Seconds(0) && stop.service <= longest_service;
}

bool read_service_stddev(std::string_view text, Stop& stop) {
  stop.service_stddev = Seconds(parse_number(text).value_or(-1));
  return stop.service_stddev >= Seconds(0) && stop.service_stddev <= stop.service;
}

/// Unix seconds are never as few as the planning horizon has, so such a number counts from the
/// departure. That is empty if it is not known yet.
std::optional<Instant> read_window_end(std::string_view text, std::optional<Instant> departure) {
  const std::optional<double> number = parse_number(text);
  if (!number || *number < 0 || Seconds(*number) > planning_horizon) return parse_instant(text);
  if (departure) return *departure + Seconds(*number);
  throw ApiError(
      codes::invalid_options,
      "With 'arrive_by', 'time_windows' takes times, and not seconds from the departure");
}

bool read_window(std::string_view text, std::optional<Instant> departure, Stop& stop) {
  const auto ends = split(text, text.find('/') == std::string_view::npos ? ',' : '/');
  if (ends.size() != 2) return false;
  const auto opens = ends[0].empty() ? stop.opens : read_window_end(ends[0], departure);
  const auto closes = ends[1].empty() ? stop.closes : read_window_end(ends[1], departure);
  if (!opens || !closes) return false;
  stop.opens = *opens;
  stop.closes = *closes;
  return true;
}

}  // namespace

void check_window(const Stop& stop, std::size_t coordinate, Instant now) {
  const auto fail = [&](std::string_view why) {
    throw ApiError(codes::invalid_value,
                   fmt::format("The time window of coordinate {} {}", coordinate, why));
  };
  if (stop.closes < stop.opens) fail("ends before it starts");
  if (stop.opens > now + planning_horizon)
    fail(fmt::format("opens more than {:.0f} days from now",
                     planning_horizon / std::chrono::days(1)));
}

std::vector<Stop> take_stops(Call& call, const routing::Query& query) {
  Options& options = call.url.options;
  const bool any = options.has("service_times") || options.has("time_windows");
  std::optional<Instant> departure = query.now + query.departs_in;
  if (options.has("arrive_by")) departure.reset();
  std::vector<Stop> stops(query.locations.size());
  take_for_each(options, "service_times", "seconds, up to a day", std::span(stops),
                read_service_time);
  take_for_each(options, "service_stddevs", "seconds, up to that coordinate's service time",
                std::span(stops), read_service_stddev);
  take_for_each(options, "time_windows",
                "START,END, each as seconds from the departure, Unix seconds, a time with Z or an "
                "offset such as 2026-03-10T13:50Z, or nothing",
                std::span(stops), [&](std::string_view text, Stop& stop) {
                  return read_window(text, departure, stop);
                });
  for (std::size_t i = 0; i < stops.size(); ++i) check_window(stops[i], i, call.now);
  return any ? stops : std::vector<Stop>();
}

void check_halts_are_listed(const routing::Query& query, std::span<const std::size_t> waypoints) {
  for (std::size_t i = 0; i < query.stops.size(); ++i) {
    if (!query.stops[i].halts() || std::ranges::binary_search(waypoints, i)) continue;
    throw ApiError(
        codes::invalid_options,
        fmt::format("Coordinate {} has a service time or a window, so 'waypoints' must list it",
                    i));
  }
}

void write_arrival(JsonWriter& json, const routing::Arrival& arrival, const Stop& stop,
                   Seconds before) {
  json.key("arrival").begin_object().key("mean").number((before + arrival.mean).count(), 1);
  json.key("p10").number((before + arrival.time.quantile(0.1)).count(), 1);
  write_percentiles(json, arrival.time, before);
  if (stop.has_window()) {
    json.key("on_time_probability").number(arrival.on_time, 4);
    json.key("wait").number(arrival.wait.count(), 1);
  }
  json.end_object();
}

void write_arrival(JsonWriter& json, const routing::Query& query, const routing::Route& route,
                   std::size_t leg) {
  if (!query.stops.empty())
    write_arrival(json, route.outlook.arrivals[leg], query.stops[leg + 1], Seconds(0));
}

void write_missed_windows(JsonWriter& json, const routing::Query& query,
                          const routing::Route& route, std::span<const std::size_t> coordinates) {
  if (std::ranges::none_of(query.stops, &Stop::has_window)) return;
  const Instant departure = query.now + query.departs_in;
  json.key("missed_windows").begin_array();
  for (std::size_t i = 0; i < query.stops.size(); ++i) {
    const Instant closes = query.stops[i].closes;
    const routing::Arrival arrival =
        i > 0 ? route.outlook.arrivals[i - 1]
              : routing::Arrival{.on_time = departure <= closes ? 1.0 : 0.0};
    if (arrival.on_time >= 0.5) continue;
    const std::size_t coordinate = coordinates[i];
    const Seconds late = departure + arrival.time.quantile(0.5) - closes;
    json.begin_object().key("coordinate").integer(static_cast<std::int64_t>(coordinate));
    json.key("on_time_probability")
        .number(arrival.on_time, 4)
        .key("late_by")
        .number(late.count(), 1);
    json.key("message").string(fmt::format(
        "The time window of coordinate {} closes at {}, and {}", coordinate, format_instant(closes),
        arrival.on_time > 0 ? "will probably be missed" : "cannot be met"));
    json.end_object();
  }
  json.end_array();
}

}  // namespace edsger::plugin
