#include "plugin/journeys/request.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/answers/given_line.hpp"
#include "plugin/answers/stops.hpp"
#include "plugin/osrm/parameters.hpp"

namespace edsger::plugin::journeys {
namespace {

using routing::JourneyPlan;
using routing::JourneyStop;

std::vector<JourneyStop> read_locations(const Value& list) {
  if (list.size() > most_locations) {
    throw ApiError(codes::too_big,
                   fmt::format("A journey has at most {} locations", most_locations));
  }
  if (list.size() < 2) list.fail("expected at least two: the origin and a stop");
  std::vector<JourneyStop> stops;
  for (const Value& point : list.items()) stops.push_back({{}, traffic::read_coordinate(point)});
  return stops;
}

/// Calls `read(item, stop)` for each item of a list that is not null.
void read_for_each_stop(const Value* list, auto& stops, auto&& read) {
  if (list == nullptr) return;
  if (list->size() != stops.size())
    list->fail(fmt::format("has {} items for {} locations", list->size(), stops.size()));
  for (std::size_t i = 0; const Value& item : list->items()) {
    if (!item.is_null()) read(item, stops[i]);
    ++i;
  }
}

void read_stays(const Value& body, JourneyPlan& plan, Instant now) {
  read_for_each_stop(body.find("service_times"), plan.stops,
                     [](const Value& time, JourneyStop& stop) {
                       stop.service = Seconds(time.number(0, longest_service.count()));
                     });
  read_for_each_stop(body.find("service_stddevs"), plan.stops,
                     [](const Value& time, JourneyStop& stop) {
                       stop.service_stddev = Seconds(time.number(0, longest_service.count()));
                       if (stop.service_stddev > stop.service)
                         time.fail("must not be more than that location's service time");
                     });
  // As in /route, a number that is too small for Unix seconds counts from the departure.
  const auto time_of = [&](const Value& end) {
    const bool is_relative = end.is_number() && Seconds(end.number(0, 1e12)) <= planning_horizon;
    return is_relative ? plan.departure + Seconds(end.number()) : traffic::read_instant(end);
  };
  read_for_each_stop(body.find("time_windows"), plan.stops,
                     [&](const Value& window, JourneyStop& stop) {
                       if (window.size() != 2)
                         window.fail("expected [start, end], of which either may be null");
                       if (const Value& start = window.items()[0]; !start.is_null())
                         stop.opens = time_of(start);
                       if (const Value& end = window.items()[1]; !end.is_null())
                         stop.closes = time_of(end);
                     });
  for (std::size_t i = 0; i < plan.stops.size(); ++i) check_window(plan.stops[i], i, now);
}

std::optional<Instant> read_departure(const Value* given, Instant now) {
  if (given == nullptr) return std::nullopt;
  // A journey may be put in when it is already under way.
  const Instant departure = traffic::read_instant(*given);
  if (departure >= now - std::chrono::days(1) && departure <= now + planning_horizon)
    return departure;
  given->fail(fmt::format("must lie between a day before now and {:.0f} days after, and now is {}",
                          planning_horizon / std::chrono::days(1), format_instant(now)));
}

std::string read_limits(const Value& body) {
  const auto text_of = [](const Value& value) {
    if (value.is_boolean()) return std::string(value.boolean() ? "true" : "false");
    return value.is_number() ? fmt::format("{}", value.number()) : value.string();
  };
  std::string limits;
  for (const char* key :
       {"exclude", "height", "width", "length", "weight", "axle_load", "hazmat"}) {
    const Value* value = body.find(key);
    if (value == nullptr) continue;
    std::string text;
    for (const Value& item : value->is_list() ? value->items() : std::span(value, 1))
      text.append(text.empty() ? "" : ",").append(text_of(item));
    if (text.size() > 100) value->fail("is too long");
    if (!text.empty()) limits += fmt::format("{}={}&", key, percent_encode(text));
  }
  return limits;
}

}  // namespace

std::optional<std::uint32_t> take_offer(Options& options) {
  const auto offer = static_cast<std::uint32_t>(options.take_count("offer", 1, UINT32_MAX, 0));
  return offer > 0 ? std::optional(offer) : std::nullopt;
}

std::string name_rule(std::size_t longest) {
  return fmt::format("1 to {} bytes of UTF-8, with no control character and no space at either end",
                     longest);
}

bool is_name(std::string_view name, std::size_t longest) {
  return !name.empty() && name.size() <= longest && valid_utf8(name) == name &&
         trim(name) == name &&
         std::ranges::none_of(name, [](unsigned char byte) { return byte < ' ' || byte == 127; });
}

std::string read_name(const Value& name, std::size_t longest) {
  std::string text = name.is_number() ? std::to_string(name.integer()) : name.string();
  if (!is_name(text, longest)) name.fail("expected " + name_rule(longest));
  return text;
}

JourneyRequest JourneyRequest::read(const std::string& id, const Value& body,
                                    RouteStyle::Geometry form, Instant now,
                                    std::optional<Instant> departure) {
  if (!is_name(id) || id.find('/') != std::string::npos) {
    throw ApiError(
        codes::invalid_url,
        fmt::format("Expected /journeys/v1/{{id}}. An id has no slash, and is {}", name_rule()));
  }
  body.allow_only({"profile", "vehicle", "locations", "names", "depart_at", "service_times",
                   "service_stddevs", "time_windows", "geometry", "path", "radius", "exclude",
                   "height", "width", "length", "weight", "axle_load", "hazmat"});
  JourneyRequest request;
  auto& [booking, plan, line] = request;
  const auto name_or = [&](std::string_view key, const std::string& otherwise) {
    return body.find(key) != nullptr ? read_name(body.at(key)) : otherwise;
  };
  booking.id = id;
  booking.vehicle = name_or("vehicle", id);
  booking.profile = name_or("profile", "driving");
  booking.limits = read_limits(body);
  if (const Value* geometry = body.find("geometry")) {
    line = read_given_line(*geometry, form);
    plan.path = traffic::PathKind::known;
  }
  if (line.empty() || body.find("locations") != nullptr) {
    plan.stops = read_locations(body.at("locations"));
  } else {
    plan.stops = {{{}, line.front()}, {{}, line.back()}};
  }
  plan.departure = read_departure(body.find("depart_at"), now).value_or(departure.value_or(now));
  read_stays(body, plan, now);
  booking.names.resize(plan.stops.size());
  read_for_each_stop(body.find("names"), booking.names, [](const Value& given, std::string& name) {
    // An answer has "" for no name, and may be sent back.
    if (!given.is_string() || !given.string().empty()) name = read_name(given, longest_stop_name);
  });
  if (const Value* path = body.find("path"))
    plan.path = static_cast<traffic::PathKind>(path->one_of(traffic::path_kind_names));
  if (const Value* radius = body.find("radius")) plan.radius = Metres(radius->number(20, 1000));
  return request;
}

}  // namespace edsger::plugin::journeys
