#include "plugin/store/schedules.hpp"

// Times are Unix seconds, and left out if they never come. Sets of days are numbers, by their bits.

namespace edsger::plugin::store {
namespace {

using feeds::Period;

constexpr int schedules_format = 1;

void write_unix(JsonWriter& json, std::string_view key, Instant time) {
  if (time < never) json.key(key).number(time.time_since_epoch().count());
}

Instant unix_at(const Value& table, std::string_view key) {
  const Value* time = table.find(key);
  return time != nullptr ? Instant(Seconds(time->number(-1e11, 1e11))) : never;
}

void write_clock(JsonWriter& json, const feeds::TimeOfDay& time) {
  json.begin_array().number(time.since_midnight.count());
  if (time.from_utc) json.number(time.from_utc->count());
  json.end_array();
}

feeds::TimeOfDay read_clock(const Value& list) {
  const auto numbers = list.items();
  if (numbers.empty()) list.fail("expected seconds since midnight");
  feeds::TimeOfDay time{Seconds(numbers[0].number(0, 86'400))};
  if (numbers.size() > 1) time.from_utc = Seconds(numbers[1].number(-86'400, 86'400));
  return time;
}

/// Calls `visit` with the key and the bits of each set of days.
void for_each_day_set(auto& period, const auto& visit) {
  visit("days", period.days);
  visit("weeks", period.weeks);
  visit("months", period.months);
  visit("calendar_weeks", period.calendar_weeks);
  visit("dates", period.dates);
}

void write_periods(JsonWriter& json, const std::vector<Period>& periods) {
  json.begin_array();
  for (const Period& period : periods) {
    write_unix(json.begin_object(), "start", period.window.start);
    write_unix(json, "end", period.window.end);
    json.key("hours").begin_array();
    for (const auto& [start, end] : period.hours) {
      write_clock(json.begin_object().key("start"), start);
      write_clock(json.key("end"), end);
      json.end_object();
    }
    json.end_array();
    for_each_day_set(period, [&](const char* key, const auto& bits) {
      if (bits.any()) json.key(key).integer(static_cast<std::int64_t>(bits.to_ulong()));
    });
    json.key("special").integer(static_cast<int>(period.special)).end_object();
  }
  json.end_array();
}

std::vector<Period> read_periods(const Value& list) {
  std::vector<Period> periods;
  for (const Value& table : list.items()) {
    Period& period = periods.emplace_back();
    period.window = {unix_at(table, "start"), unix_at(table, "end")};
    for (const Value& hours : table.at("hours").items())
      period.hours.push_back({read_clock(hours.at("start")), read_clock(hours.at("end"))});
    for_each_day_set(period, [&](const char* key, auto& bits) {
      if (const Value* number = table.find(key))
        bits = static_cast<std::uint64_t>(number->integer());
    });
    period.special = static_cast<Period::Special>(
        table.at("special").integer(0, static_cast<int>(Period::Special::other)));
  }
  return periods;
}

void write_validity(JsonWriter& json, const feeds::Validity& validity) {
  write_unix(json, "start", validity.overall.start);
  write_unix(json, "end", validity.overall.end);
  write_periods(json.key("periods"), validity.periods);
  write_periods(json.key("exceptions"), validity.exceptions);
  json.key("lifted_days").begin_array();
  for (const auto day : validity.lifted_days) json.integer(day.time_since_epoch().count());
  json.end_array();
  if (validity.zone) json.key("timezone").string(validity.zone->name);
}

feeds::Validity read_validity(const Value& table) {
  feeds::Validity validity;
  validity.overall = {unix_at(table, "start"), unix_at(table, "end")};
  validity.periods = read_periods(table.at("periods"));
  validity.exceptions = read_periods(table.at("exceptions"));
  for (const Value& day : table.at("lifted_days").items())
    validity.lifted_days.emplace(std::chrono::days(day.integer(0, 1'000'000)));
  if (const Value* zone = table.find("timezone")) validity.zone.emplace(zone->string());
  return validity;
}

}  // namespace

std::string Schedules::text() const {
  std::string text;
  JsonWriter json(text);
  json.begin_object().key("format").integer(schedules_format).key("records").begin_array();
  for (const auto& [id, record] : by_record) {
    const auto& [origin, schedule] = *record;
    json.begin_object().key("record").string(id).key("situation").string(origin.situation);
    if (origin.version.number) json.key("version").number(*origin.version.number);
    write_unix(json, "version_time", origin.version.time.value_or(never));
    write_unix(json, "known_until", schedule.known_until);
    write_unix(json, "due", schedule.due);
    write_validity(json, schedule.validity);
    json.key("places").begin_array();
    for (const feeds::Report& place : schedule.places) json.string(to_json(place));
    json.end_array().end_object();
  }
  json.end_array().end_object();
  return text;
}

Schedules Schedules::parse(std::string_view text, const std::string& source) {
  const Value root = Value::parse_json(text, "the schedules of " + source);
  if (root.at("format").integer() != schedules_format)
    root.at("format").fail("written by a newer Edsger");
  Schedules all;
  for (const Value& table : root.at("records").items()) {
    const auto record = std::make_shared<OfRecord>();
    auto& [origin, schedule] = *record;
    origin.source = source;
    origin.record = table.at("record").string();
    origin.situation = table.at("situation").string();
    if (const Value* number = table.find("version")) origin.version.number = number->number();
    if (const Value* time = table.find("version_time"))
      origin.version.time = Instant(Seconds(time->number()));
    schedule.known_until = unix_at(table, "known_until");
    schedule.due = unix_at(table, "due");
    schedule.validity = read_validity(table);
    for (const Value& place : table.at("places").items())
      schedule.places.push_back(traffic::read_report(Value::parse_json(place.string(), "a place")));
    all.by_record[origin.record] = record;
  }
  return all;
}

}  // namespace edsger::plugin::store
