#include "plugin/journeys/rows.hpp"

#include <fmt/format.h>

#include "plugin/journeys/stored_roads.hpp"
#include "plugin/log/log.hpp"

namespace edsger::plugin::journeys {
namespace {

using graph::Coordinate;
using graph::Fix;
using namespace routing;

/// The store's own version guards it. This one tells a later release what it reads.
constexpr int journey_format = 1;
constexpr auto part_names = std::to_array<std::string_view>({"plan", "roads", "log", "track"});
enum class Part : std::uint8_t { plan, roads, log, track };

std::string key_of(Part part, std::string_view id) {
  return fmt::format("{}:{}", part_names.at(static_cast<std::size_t>(part)), id);
}

/// Leaves out a time that is empty or infinite.
void put_time(JsonWriter& json, std::string_view key, std::optional<Instant> time) {
  const double seconds = time.value_or(never).time_since_epoch().count();
  if (std::isfinite(seconds)) json.key(key).number(seconds);
}

std::optional<Instant> time_in(const Value& table, std::string_view key) {
  const Value* time = table.find(key);
  return time != nullptr ? std::optional(Instant(Seconds(time->number()))) : std::nullopt;
}

Instant time_at(const Value& table, std::string_view key) {
  return Instant(Seconds(table.at(key).number()));
}

void put_point(JsonWriter& json, std::string_view key, Coordinate point) {
  json.key(key).begin_array().number(point.lon(), 7).number(point.lat(), 7).end_array();
}

void write_plan(JsonWriter& json, const Booking& booking, const JourneyPlan& plan) {
  json.key("format").integer(journey_format);
  json.key("vehicle").string(booking.vehicle).key("profile").string(booking.profile);
  json.key("limits").string(booking.limits);
  put_time(json, "departure", plan.departure);
  put_time(json, "made", plan.made);
  put_time(json, "expected_end", plan.expected_end);
  json.key("radius").number(plan.radius.count()).key("keeps_to_roads").boolean(plan.keeps_to_roads);
  json.key("path").string(traffic::path_kind_names.at(static_cast<std::size_t>(plan.path)));
  json.key("stops").begin_array();
  for (std::size_t i = 0; const JourneyStop& stop : plan.stops) {
    put_point(json.begin_object(), "point", stop.point);
    put_point(json, "on_road", stop.on_road);
    json.key("service").number(stop.service.count());
    if (stop.service_stddev > Seconds(0))
      json.key("service_stddev").number(stop.service_stddev.count());
    put_time(json, "opens", stop.opens);
    put_time(json, "closes", stop.closes);
    if (!booking.names.at(i).empty()) json.key("name").string(booking.names[i]);
    json.key("link").string(booking.links.at(i++)).end_object();
  }
  json.end_array();
}

void read_plan(const Value& row, const std::string& id, const Fleet& fleet, Followed& followed) {
  if (row.at("format").integer() > journey_format) row.fail("was written by a newer Edsger");
  Booking booking{id};
  booking.vehicle = row.at("vehicle").string();
  booking.profile = row.at("profile").string();
  booking.limits = row.at("limits").string();
  JourneyPlan plan;
  plan.departure = time_at(row, "departure");
  plan.made = time_at(row, "made");
  plan.expected_end = time_at(row, "expected_end");
  plan.radius = Metres(row.at("radius").number());
  plan.keeps_to_roads = row.at("keeps_to_roads").boolean();
  plan.path = static_cast<traffic::PathKind>(row.at("path").one_of(traffic::path_kind_names));
  for (const Value& stop : row.at("stops").items()) {
    const Value* stddev = stop.find("service_stddev");
    const Stop stay{
        Seconds(stop.at("service").number()), time_in(stop, "opens").value_or(Stop().opens),
        time_in(stop, "closes").value_or(never), Seconds(stddev != nullptr ? stddev->number() : 0)};
    plan.stops.push_back({stay, traffic::read_coordinate(stop.at("point")),
                          traffic::read_coordinate(stop.at("on_road"))});
    booking.links.push_back(stop.at("link").string());
    const Value* name = stop.find("name");
    booking.names.push_back(name != nullptr ? name->string() : "");
  }
  if (plan.stops.size() < 2) row.fail("has fewer than two stops");
  const std::optional<std::size_t> position = find_engine(fleet, booking.profile);
  if (!position) {
    log_warning("No dataset has a journey's profile, so it is followed on the first",
                {{"journey", id}, {"profile", booking.profile}});
  }
  followed.engine = fleet[position.value_or(0)];
  apply_limits(booking, followed.engine->dataset, plan);
  followed.booking = std::make_shared<const Booking>(std::move(booking));
  followed.journey.plan = std::make_shared<const JourneyPlan>(std::move(plan));
}

void write_log(JsonWriter& json, const JourneyLog& log) {
  json.key("visits").begin_array();
  for (const Visit& visit : log.visits) {
    put_time(json.begin_object(), "arrived", visit.arrived);
    put_time(json, "left", visit.left);
    if (visit.skipped) json.key("skipped").boolean(true);
    if (visit.at_risk) json.key("at_risk").boolean(true);
    if (visit.promise) {
      put_time(json, "promised_at", visit.promise->start);
      json.key("promised").begin_array();
      for (const Seconds time : visit.promise->percentiles) json.number(time.count());
      json.end_array();
    }
    json.end_object();
  }
  json.end_array().key("last_stop").integer(static_cast<std::int64_t>(log.last_stop));
  json.key("at_stop").boolean(log.at_stop).key("strayed").boolean(log.strayed);
  json.key("silent").boolean(log.silent).key("offers").integer(log.offers);
  json.key("incidents").begin_array();
  for (const std::string& id : log.incidents) json.string(id);
  json.end_array();
}

JourneyLog read_log(const Value& row, std::size_t stops) {
  JourneyLog log;
  for (const Value& one : row.at("visits").items()) {
    Visit& visit = log.visits.emplace_back(Visit{time_in(one, "arrived"), time_in(one, "left"),
                                                 one.find("skipped") != nullptr,
                                                 one.find("at_risk") != nullptr});
    const Value* promised = one.find("promised");
    if (promised == nullptr) continue;
    if (promised->size() != Promise::levels.size()) promised->fail("expected four percentiles");
    visit.promise = Promise{time_at(one, "promised_at")};
    std::ranges::transform(promised->items(), visit.promise->percentiles.begin(),
                           [](const Value& time) { return Seconds(time.number()); });
  }
  if (log.visits.size() != stops) row.fail("does not fit the journey's stops");
  log.last_stop = row.at("last_stop").integer(0, std::ssize(log.visits) - 1);
  log.at_stop = row.at("at_stop").boolean();
  log.strayed = row.at("strayed").boolean();
  log.silent = row.at("silent").boolean();
  log.offers = row.at("offers").integer(0, UINT32_MAX);
  for (const Value& id : row.at("incidents").items()) log.incidents.push_back(id.string());
  return log;
}

void write_track(JsonWriter& json, const JourneyTrack& track) {
  const auto put_one = [&](std::string_view key, const std::optional<Fix>& fix) {
    write_fixes(json.key(key), fix ? std::span(&*fix, 1) : std::span<const Fix>());
  };
  write_fixes(json.key("fixes"), track.fixes);
  write_fixes(json.key("jumps"), track.jumps);
  json.key("along").number(track.along.count());
  put_one("halt", track.halt);
  put_one("at_stop", track.at_stop);
  json.key("seen_away").boolean(track.seen_away);
  json.key("taken").number(track.taken.count()).key("usual").number(track.usual.count());
  write_fixes(json.key("trace"), track.trace);
  put_time(json, "trace_start", track.trace_start);
}

JourneyTrack read_track(const Value& row) {
  const auto one_at = [&](std::string_view key) {
    const std::vector<Fix> fixes = read_fixes(row.at(key));
    return fixes.empty() ? std::nullopt : std::optional(fixes.front());
  };
  JourneyTrack track;
  track.fixes = read_fixes(row.at("fixes"));
  track.jumps = read_fixes(row.at("jumps"));
  track.along = Metres(row.at("along").number());
  track.halt = one_at("halt");
  track.at_stop = one_at("at_stop");
  track.seen_away = row.at("seen_away").boolean();
  track.taken = Seconds(row.at("taken").number());
  track.usual = Seconds(row.at("usual").number());
  track.trace = read_fixes(row.at("trace"));
  track.trace_start = time_at(row, "trace_start");
  return track;
}

}  // namespace

void write_fixes(JsonWriter& json, std::span<const Fix> fixes) {
  json.begin_array();
  for (const auto& [point, time] : fixes) {
    json.begin_array().number(time.time_since_epoch().count(), 3);
    json.number(point.lon(), 7).number(point.lat(), 7).end_array();
  }
  json.end_array();
}

std::vector<Fix> read_fixes(const Value& list) {
  std::vector<Fix> fixes;
  for (const Value& fix : list.items()) {
    const auto numbers = fix.items();
    const auto point = numbers.size() == 3
                           ? Coordinate::from_degrees(numbers[1].number(), numbers[2].number())
                           : std::nullopt;
    if (!point) fix.fail("expected [time, longitude, latitude]");
    fixes.push_back({*point, std::chrono::round<std::chrono::milliseconds>(
                                 Instant(Seconds(numbers[0].number(0, 1e11))))});
  }
  return fixes;
}

std::string_view journey_of(std::string_view key) {
  return key.substr(key.find(':') + 1);
}

void add_rows(store::JourneyRows& rows, const Followed* before, const Followed* after) {
  const std::string& id = (after != nullptr ? after : before)->id();
  if (after == nullptr) {
    for (const Part part : {Part::plan, Part::roads, Part::log, Part::track})
      rows[key_of(part, id)];
    return;
  }
  const auto put = [&](Part part, auto&& write) {
    JsonWriter json(rows[key_of(part, id)]);
    write(json.begin_object());
    json.end_object();
  };
  const Journey& journey = after->journey;
  const bool is_new = before == nullptr || before->journey.plan != journey.plan;
  if (is_new)
    put(Part::plan, [&](JsonWriter& json) { write_plan(json, *after->booking, *journey.plan); });
  if (is_new || before->stored_roads != journey.roads)
    put(Part::roads,
        [&](JsonWriter& json) { write_roads(json, after->engine->dataset, *journey.roads); });
  if (is_new || before->journey.log != journey.log)
    put(Part::log, [&](JsonWriter& json) { write_log(json, journey.log); });
  // Every change writes this one, so two servers that change one journey always conflict.
  put(Part::track, [&](JsonWriter& json) { write_track(json, journey.track); });
}

FollowedPointer read_rows(const store::JourneyRows& rows, const std::string& id,
                          const Followed* before, const Fleet& fleet) {
  const auto plan = rows.find(key_of(Part::plan, id));
  if (plan != rows.end() ? plan->second.empty() : before == nullptr) return nullptr;
  const auto row_of = [&](Part part) -> std::optional<Value> {
    const std::string key = key_of(part, id);
    if (const auto row = rows.find(key); row != rows.end())
      return Value::parse_json(row->second, key);
    if (plan != rows.end()) throw Error(fmt::format("the row {} is missing", key));
    return std::nullopt;
  };
  const auto followed = std::make_shared<Followed>(before != nullptr ? *before : Followed());
  Journey& journey = followed->journey;
  if (const auto row = row_of(Part::plan)) read_plan(*row, id, fleet, *followed);
  if (const auto row = row_of(Part::log)) journey.log = read_log(*row, journey.plan->stops.size());
  if (const auto row = row_of(Part::track)) journey.track = read_track(*row);
  if (const auto row = row_of(Part::roads)) read_roads(*row, *followed);
  return followed;
}

}  // namespace edsger::plugin::journeys
