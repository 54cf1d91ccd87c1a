#include "plugin/osrm/parameters.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/osrm/avoid.hpp"
#include "plugin/osrm/polyline.hpp"
#include "plugin/osrm/vehicle_options.hpp"

namespace edsger::plugin {
namespace {

using graph::Coordinate;
using routing::Location;

Coordinate parse_coordinate(std::string_view text, std::size_t index) {
  if (const auto point = Coordinate::parse(text)) return *point;
  const auto numbers = split(text, ',');
  if (numbers.size() == 2 && parse_number(numbers[0]) && parse_number(numbers[1])) {
    throw ApiError(
        codes::invalid_value,
        fmt::format("Coordinate {} ({}) is not on the globe; longitude comes first", index, text));
  }
  throw ApiError(codes::invalid_query,
                 fmt::format("Coordinate {} ('{}') is not of the form LON,LAT", index, text));
}

bool read_radius(std::string_view text, Location& location) {
  location.radius = Metres(text == "unlimited" ? infinity : parse_number(text).value_or(-1));
  location.radius_is_given = true;
  return location.radius >= 0_m;
}

bool read_bearing(std::string_view text, Location& location) {
  const auto numbers = split(text, ',');
  const double centre = parse_number(numbers.front()).value_or(-1);
  const double tolerance = parse_number(numbers.back()).value_or(-1);
  location.bearing = {Degrees(centre), Degrees(tolerance)};
  return numbers.size() == 2 && centre >= 0 && centre <= 360 && tolerance >= 0 && tolerance <= 180;
}

bool read_approach(std::string_view text, Location& location) {
  constexpr auto names = std::to_array<std::string_view>({"unrestricted", "curb", "opposite"});
  const auto index = std::ranges::find(names, text) - names.begin();
  location.approach = static_cast<routing::Approach>(index);
  return index < std::ssize(names);
}

}  // namespace

std::vector<Coordinate> parse_coordinates(std::string_view text) {
  if (text.ends_with(".flatbuffers")) {
    throw ApiError(codes::invalid_options, "The format 'flatbuffers' is not supported");
  }
  if (constexpr std::string_view json = ".json"; text.ends_with(json))
    text.remove_suffix(json.size());
  using Form = std::pair<std::string_view, int>;
  for (const auto& [opening, decimals] : {Form("polyline(", 5), Form("polyline6(", 6)}) {
    if (!text.starts_with(opening)) continue;
    text.remove_prefix(opening.size());
    auto line = decode_polyline(text.substr(0, text.size() - 1), decimals);
    if (!text.ends_with(')') || !line)
      throw ApiError(codes::invalid_query, "The polyline is malformed");
    return std::move(*line);
  }
  std::vector<Coordinate> points;
  for (const std::string_view pair : split(text, ';')) {
    points.push_back(parse_coordinate(pair, points.size()));
  }
  return points;
}

void take_elements(Options& options, std::string_view name, std::string_view expected,
                   std::size_t count,
                   const std::function<bool(std::string_view, std::size_t)>& read) {
  const std::optional<std::string> list = options.take(name);
  if (!list) return;
  const auto elements = split(*list, ';');
  if (elements.size() != count) {
    throw ApiError(codes::invalid_options, fmt::format("'{}' has {} elements for {} coordinates",
                                                       name, elements.size(), count));
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (elements[i].empty() || read(elements[i], i)) continue;
    throw ApiError(codes::invalid_options, fmt::format("'{}' does not take '{}'; expected {}", name,
                                                       elements[i], expected));
  }
}

WaypointStyle WaypointStyle::take(Options& options) {
  return {options.take_flag("skip_waypoints", false), options.take_flag("generate_hints", true)};
}

GeneralParameters take_general_parameters(Url& url, std::size_t least, std::size_t most) {
  if (url.take_segment().empty() || url.rest.empty()) {
    throw ApiError(codes::invalid_url,
                   fmt::format("Expected /{}/v1/{{profile}}/{{coordinates}}", url.service));
  }
  GeneralParameters parameters{WaypointStyle::take(url.options)};
  for (const Coordinate point : parse_coordinates(url.rest))
    parameters.locations.push_back({point});
  const std::size_t count = parameters.locations.size();
  if (count < least || count > most) {
    throw ApiError(count > most && most > least ? codes::too_big : codes::invalid_options,
                   fmt::format("The number of coordinates is {}, and must be at {} {}", count,
                               count < least ? "least" : "most", count < least ? least : most));
  }

  Options& options = url.options;
  const std::span locations(parameters.locations);
  take_for_each(options, "radiuses", "metres or 'unlimited'", locations, read_radius);
  take_for_each(options, "bearings", "a bearing up to 360 and a range up to 180, such as 90,20",
                locations, read_bearing);
  take_for_each(options, "approaches", "'unrestricted', 'curb' or 'opposite'", locations,
                read_approach);
  const bool anywhere =
      options.take_word("snapping", std::to_array<std::string_view>({"default", "any"})) == 1;
  for (Location& location : parameters.locations) location.afloat = location.under_way = anywhere;
  // Snapping is cheap enough to need no hints.
  options.take("hints");
  return parameters;
}

std::optional<Instant> take_future_time(Call& call, std::string_view name, Seconds slack) {
  const std::optional<std::string> text = call.url.options.take(name);
  if (!text) return std::nullopt;
  const std::optional<Instant> time = parse_instant(*text);
  if (!time)
    throw ApiError(codes::invalid_query, fmt::format("'{}' takes {}", name, instant_forms));
  if (*time >= call.now - slack && *time <= call.now + planning_horizon) return time;
  throw ApiError(codes::invalid_value,
                 fmt::format("{}'{}' must lie within {:.0f} days after now, which is {}",
                             call.url.options.has(name) ? "" : "The alias's ", name,
                             planning_horizon / std::chrono::days(1), format_instant(call.now)));
}

routing::Query take_departure(Call& call) {
  Options& options = call.url.options;
  routing::Query query{
      {},
      static_cast<routing::Algorithm>(options.take_word("algorithm", routing::algorithm_names)),
      call.now};
  if (const auto departure = take_future_time(call, "depart_at", clock_skew)) {
    query.departs_in = std::max(Seconds(0), *departure - call.now);
  }
  return query;
}

routing::Query take_query(Call& call, std::vector<Location> locations) {
  routing::Query query = take_departure(call);
  query.locations = std::move(locations);
  query.excluded = take_excluded(call.url.options);
  query.vehicle = take_vehicle(call);
  if (const auto text = call.url.options.take("avoid")) {
    query.avoided =
        std::make_shared<const routing::AvoidedRoads>(read_avoided(call.engine.dataset, *text));
  }
  return query;
}

std::optional<traffic::PathKind> take_path(Options& options) {
  const auto kind =
      static_cast<traffic::PathKind>(options.take_word("path", traffic::path_kind_names));
  return options.has("path") ? std::optional(kind) : std::nullopt;
}

std::uint8_t take_excluded(Options& options) {
  const std::string list = options.take("exclude").value_or("none");
  std::uint8_t flags = 0;
  for (const std::string_view word : split(list, ',')) {
    if (word == "none") continue;
    const auto* found =
        std::ranges::find(osrm_classes, word, [](auto& named) { return named.first; });
    if (found == osrm_classes.end()) {
      throw ApiError(
          codes::invalid_value,
          fmt::format(
              "'exclude' does not take '{}'; expected toll, motorway, ferry, restricted or tunnel",
              word));
    }
    flags |= found->second;
  }
  return flags;
}

std::vector<std::size_t> take_indices(Options& options, std::string_view name, std::size_t count) {
  const std::string list = options.take(name).value_or("all");
  std::vector<std::size_t> indices;
  if (list == "all") {
    indices.resize(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
  }
  for (const std::string_view text : split(list, ';')) {
    const double index = parse_number(text).value_or(-1);
    if (index < 0 || index >= static_cast<double>(count) || index != std::floor(index)) {
      throw ApiError(
          codes::invalid_options,
          fmt::format(
              "'{}' does not take '{}'; expected positions from 0 to {}, with semicolons between",
              name, text, count - 1));
    }
    indices.push_back(static_cast<std::size_t>(index));
  }
  return indices;
}

std::vector<std::size_t> take_waypoints(Options& options, std::size_t count) {
  std::vector<std::size_t> stops = take_indices(options, "waypoints", count);
  if (stops.front() != 0 || stops.back() != count - 1 ||
      std::ranges::adjacent_find(stops, std::greater_equal()) != stops.end()) {
    throw ApiError(codes::invalid_value,
                   "'waypoints' must rise from the first coordinate to the last");
  }
  return stops;
}

unsigned read_words(std::string_view name, std::string_view list,
                    std::span<const std::string_view> words) {
  unsigned bits = 0;
  for (const std::string_view word : split(list, ',')) {
    const auto found = std::ranges::find(words, word);
    if (found == words.end()) {
      throw ApiError(codes::invalid_query,
                     fmt::format("'{}' does not take '{}'; {}", name, word, suggest(word, words)));
    }
    bits |= 1U << (found - words.begin());
  }
  return bits;
}

}  // namespace edsger::plugin
