#include "plugin/store/rows.hpp"

#include "edsger/traffic/incident_report.hpp"
#include "plugin/speeds/source_speeds.hpp"
#include "plugin/store/schedules.hpp"

namespace edsger::plugin::store {
namespace {

const std::string incident_key = "incident:";
const std::string source_key = "source:";
const std::string conditions_key = "conditions";

std::string object(const std::function<void(JsonWriter&)>& write_members) {
  std::string text;
  JsonWriter json(text);
  write_members(json.begin_object());
  json.end_object();
  return text;
}

void write_time(JsonWriter& json, std::string_view key, std::optional<Instant> time) {
  if (time && *time < never) json.key(key).number(time->time_since_epoch().count());
}

Instant time_at(const Value& table, std::string_view key) {
  return Instant(Seconds(table.at(key).number()));
}

std::optional<Instant> find_time(const Value& table, std::string_view key) {
  return table.find(key) != nullptr ? std::optional(time_at(table, key)) : std::nullopt;
}

void write_version(JsonWriter& json, const feeds::Version& version) {
  if (version.number) json.key("version").number(*version.number);
  write_time(json, "version_time", version.time);
}

feeds::Version read_version(const Value& table) {
  const Value* number = table.find("version");
  return {number != nullptr ? std::optional(number->number()) : std::nullopt,
          find_time(table, "version_time")};
}

void write_queue(JsonWriter& json, const Queue& queue) {
  traffic::write_coordinate(json.key("head"), queue.head);
  json.key("bearing").number(queue.bearing.count());
  json.key("length_m").number(queue.length.count());
  json.key("road").string(queue.road);
}

Queue read_queue(const Value& table) {
  return {traffic::read_coordinate(table.at("head")), Degrees(table.at("bearing").number()),
          Metres(table.at("length_m").number()), table.at("road").string()};
}

void write(JsonWriter& json, const StoredIncident& incident) {
  json.key("report").string(incident.report);
  write_time(json, "first_reported", incident.first_reported);
  write_time(json, "confirmed", incident.confirmed);
  json.key("source").string(incident.origin.source);
  json.key("record").string(incident.origin.record);
  json.key("situation").string(incident.origin.situation);
  write_version(json, incident.origin.version);
  if (incident.queue) write_queue(json, *incident.queue);
}

StoredIncident read_incident(std::string id, const Value& table) {
  const Value& report = table.at("report");
  if (traffic::read_report(Value::parse_json(report.string(), "its report")).id != id) {
    report.fail("has another id");
  }
  return {std::move(id),
          report.string(),
          {table.at("source").string(), table.at("record").string(), table.at("situation").string(),
           read_version(table)},
          time_at(table, "first_reported"),
          time_at(table, "confirmed"),
          table.find("head") != nullptr ? std::optional(read_queue(table)) : std::nullopt};
}

void write(JsonWriter& json, const StoredSource& source) {
  json.key("format").string(source.format);
  write_time(json, "confirmed", source.confirmed);
  write_time(json, "published", source.published);
  write_time(json, "snapshot", source.snapshot);
  if (source.speeds) json.key("speeds").string(source.speeds->text());
  if (source.schedules) json.key("schedules").string(source.schedules->text());
  json.key("ended").begin_array();
  for (const auto& [record, ended] : source.ended) {
    json.begin_object().key("record").string(record);
    write_version(json, ended.version);
    write_time(json, "when", ended.when);
    json.end_object();
  }
  json.end_array();
}

StoredSource read_source(std::string name, const Value& table) {
  StoredSource source{std::move(name), table.at("format").string(), time_at(table, "confirmed"),
                      find_time(table, "published"), find_time(table, "snapshot")};
  for (const Value& ended : table.at("ended").items()) {
    source.ended[ended.at("record").string()] = {read_version(ended), time_at(ended, "when")};
  }
  if (const Value* text = table.find("speeds"))
    source.speeds =
        std::make_shared<const speeds::SourceSpeeds>(speeds::SourceSpeeds::parse(text->string()));
  if (const Value* text = table.find("schedules"))
    source.schedules =
        std::make_shared<const Schedules>(Schedules::parse(text->string(), source.name));
  return source;
}

void write(JsonWriter& json, const StoredConditions& conditions) {
  json.key("state").string(conditions.state);
  write_time(json, "since", conditions.since);
  write_time(json, "until", conditions.end);
}

StoredConditions read_conditions(const Value& table) {
  return {table.at("state").string(), time_at(table, "since"),
          find_time(table, "until").value_or(never)};
}

}  // namespace

Rows rows_ahead(const Copy& ours, const Copy& theirs) {
  Rows ahead;
  for (const auto& [key, row] : ours.rows) {
    const auto other = theirs.rows.find(key);
    if (row.stamp > (other != theirs.rows.end() ? other->second.stamp : theirs.horizon)) {
      ahead[key] = row;
    }
  }
  for (const auto& [key, row] : theirs.rows) {
    if (!row.erased() && row.stamp <= ours.horizon && !ours.rows.contains(key)) {
      ahead[key] = {row.stamp + 1};
    }
  }
  return ahead;
}

Rows rows_of(const Change& change) {
  Rows rows;
  const auto put = [&](const std::string& key, const auto& stored) {
    rows[key].json = object([&](JsonWriter& json) { write(json, stored); });
  };
  for (const std::string& id : change.erased_incidents) rows[incident_key + id] = {};
  for (const std::string& name : change.erased_sources) rows[source_key + name] = {};
  for (const StoredIncident& one : change.put.incidents) put(incident_key + one.id, one);
  for (const StoredSource& source : change.put.sources) put(source_key + source.name, source);
  if (change.put.conditions) put(conditions_key, *change.put.conditions);
  return rows;
}

void add_row(Change& change, std::string_view key, const Row& row) {
  const auto table = [&] { return Value::parse_json(row.json, key); };
  std::string name(key.substr(key.find(':') + 1));
  if (key.starts_with(incident_key)) {
    row.erased() ? change.erased_incidents.push_back(std::move(name))
                 : change.put.incidents.push_back(read_incident(std::move(name), table()));
  } else if (key.starts_with(source_key)) {
    row.erased() ? change.erased_sources.push_back(std::move(name))
                 : change.put.sources.push_back(read_source(std::move(name), table()));
  } else if (key == conditions_key) {
    change.put.conditions = row.erased() ? StoredConditions() : read_conditions(table());
  }
}

void write_removal(JsonWriter& json, const Removal& removal) {
  json.begin_object().key("id").string(removal.incident.id);
  write_time(json, "removed", removal.time);
  write(json, removal.incident);
  json.end_object();
}

Removal read_removal(const Value& table, Instant latest) {
  table.allow_only({"id", "removed", "report", "first_reported", "confirmed", "source", "record",
                    "situation", "version", "version_time", "head", "bearing", "length_m", "road"});
  for (const char* key : {"removed", "first_reported", "confirmed"}) {
    if (const Instant time = time_at(table, key); time < Instant() || time > latest)
      table.at(key).fail("expected the Unix seconds of a time that has passed");
  }
  Removal removal{read_incident(traffic::read_id(table.at("id")), table),
                  time_at(table, "removed")};
  const Origin& origin = removal.incident.origin;
  if (origin.source.empty() ? origin != Origin() : origin.record.empty())
    table.fail("needs both 'source' and 'record', or else nothing of a feed");
  return removal;
}

std::string to_json(const PastIncident& past, std::string_view serial) {
  return object([&](JsonWriter& json) {
    write_time(json, "started", past.start);
    write_time(json, "ended", past.end);
    json.key("kind").string(traffic::incident_kind_names.at(static_cast<std::size_t>(past.kind)));
    write_queue(json, past.queue);
    json.key("serial").string(serial);
  });
}

PastIncident read_past_incident(std::string_view json) {
  const Value table = Value::parse_json(json, "the history");
  return {time_at(table, "started"), time_at(table, "ended"),
          static_cast<traffic::IncidentKind>(table.at("kind").one_of(traffic::incident_kind_names)),
          read_queue(table)};
}

}  // namespace edsger::plugin::store
