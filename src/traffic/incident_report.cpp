#include "edsger/traffic/incident_report.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "edsger/base/time.hpp"
#include "src/traffic/line_json.hpp"
#include "src/traffic/vehicle_group_json.hpp"

namespace edsger::traffic {
namespace {

constexpr auto direction_names = std::to_array<std::string_view>({"stated", "both", "unknown"});
constexpr auto carriageway_names = std::to_array<std::string_view>({"any", "main", "slip"});

/// A list of points, bare or as a GeoJSON LineString.
IncidentReport::Line read_line(const Value& geometry) {
  if (geometry.is_table())
    geometry.at("type").one_of(std::array<std::string_view, 1>{"LineString"});
  const Value& points = geometry.is_table() ? geometry.at("coordinates") : geometry;
  if (points.size() < 2 || points.size() > max_line_points) {
    geometry.fail(fmt::format("needs 2 to {} points; one point is a 'location'", max_line_points));
  }
  return read_points(geometry);
}

IncidentReport::Segment read_segment(const Value& pair) {
  const auto nodes = pair.items();
  if (nodes.size() != 2) pair.fail("expected the ids of two OSM nodes");
  return {graph::OsmNodeId{nodes[0].integer()}, graph::OsmNodeId{nodes[1].integer()}};
}

IncidentReport::Place read_place(const Value& record) {
  const Value* geometry = record.find("geometry");
  const Value* location = record.find("location");
  const Value* way = record.find("way_id");
  const Value* segment = record.find("segment");
  if (std::ranges::count(std::array{geometry, location, way, segment}, nullptr) != 3) {
    record.fail("needs exactly one of 'geometry', 'location', 'way_id' and 'segment'");
  }
  const Value* bearing = record.find("bearing");
  const Value* length = record.find("length_m");
  for (const Value* detail : {bearing, length}) {
    if (detail != nullptr && location == nullptr) detail->fail("goes only with 'location'");
  }
  for (const Value* detail : {record.find("direction"), record.find("carriageway"),
                              record.find("radius_m"), record.find("end_offset_m")}) {
    if (detail != nullptr && location == nullptr && geometry == nullptr) {
      detail->fail("goes only with 'geometry' or 'location'");
    }
  }
  if (const Value* offset = record.find("start_offset_m");
      offset != nullptr && geometry == nullptr) {
    offset->fail("goes only with 'geometry'");
  }
  if (geometry != nullptr) return read_line(*geometry);
  if (way != nullptr) return graph::OsmWayId{way->integer()};
  if (segment != nullptr) return read_segment(*segment);
  IncidentReport::Spot spot{read_coordinate(*location)};
  if (bearing != nullptr) spot.bearing = Degrees(bearing->number(0, 360));
  if (length != nullptr) spot.length = Metres(length->number(1, max_queue_length.count()));
  return spot;
}

void read_matching_hints(const Value& record, IncidentReport& report) {
  if (const Value* direction = record.find("direction")) {
    report.direction = static_cast<IncidentReport::Direction>(direction->one_of(direction_names));
  }
  if (const Value* kind = record.find("carriageway")) {
    report.carriageway = static_cast<IncidentReport::Carriageway>(kind->one_of(carriageway_names));
  }
  if (const Value* radius = record.find("radius_m")) report.radius = Metres(radius->number(1, 500));
  const auto offset = [&](std::string_view key) {
    const Value* metres = record.find(key);
    return Metres(metres != nullptr ? metres->number(0, max_queue_length.count()) : 0);
  };
  report.start_offset = offset("start_offset_m");
  report.end_offset = offset("end_offset_m");
}

void read_reach(const Value& record, IncidentReport& report) {
  if (const Value* groups = record.find("vehicles")) report.vehicles = read_vehicle_groups(*groups);
  if (const Value* only = record.find("through_traffic_only")) {
    report.through_traffic_only = only->boolean();
  }
  if (const Value* chance = record.find("probability")) {
    report.probability = chance->number(min_probability, 1);
  }
}

void read_effect(const Value& record, IncidentReport& report) {
  if (const Value* speed = record.find("speed_kmh")) report.speed = kmh(speed->number(0, 400));
  if (const Value* factor = record.find("speed_factor")) report.speed_factor = factor->number(0, 1);
  if (const Value* delay = record.find("delay_s")) report.delay = Seconds(delay->number(0, 86'400));
  if (const Value* spillback = record.find("spillback")) report.spillback = spillback->boolean();
}

void read_times(const Value& record, IncidentReport& report) {
  if (const Value* start = record.find("start")) report.start = read_instant(*start);
  if (const Value* end = record.find("end")) {
    report.end = read_instant(*end);
    if (report.start && *report.end <= *report.start) end->fail("must be after the start");
  }
  if (const Value* mean = record.find("mean_remaining_s")) {
    report.mean_remaining = Seconds(mean->number(1e-3, 1e12));
  }
}

/// With its milliseconds, if it has any, so that it reads back the same.
std::string exact_text(Instant instant) {
  const auto rounded = std::chrono::round<std::chrono::milliseconds>(instant);
  const auto whole = std::chrono::floor<std::chrono::seconds>(rounded);
  std::string text = format_instant(whole);
  if (rounded == whole) return text;
  return text.insert(text.size() - 1, fmt::format(".{:03}", (rounded - whole).count()));
}

void write_place(JsonWriter& json, const IncidentReport::Line& line) {
  json.key("geometry").begin_array();
  for (const graph::Coordinate point : line) write_coordinate(json, point);
  json.end_array();
}

void write_place(JsonWriter& json, const IncidentReport::Spot& spot) {
  write_coordinate(json.key("location"), spot.location);
  if (spot.bearing) json.key("bearing").number(spot.bearing->count());
  if (spot.length) json.key("length_m").number(spot.length->count());
}

void write_place(JsonWriter& json, graph::OsmWayId way) {
  json.key("way_id").integer(static_cast<std::int64_t>(way));
}

void write_place(JsonWriter& json, const IncidentReport::Segment& segment) {
  json.key("segment").begin_array();
  json.integer(static_cast<std::int64_t>(segment.from));
  json.integer(static_cast<std::int64_t>(segment.to)).end_array();
}

}  // namespace

std::string read_id(const Value& id) {
  std::string text = id.is_number() ? std::to_string(id.integer()) : id.string();
  if (text.empty() || text.size() > max_id_bytes) {
    id.fail(fmt::format("needs 1 to {} bytes", max_id_bytes));
  }
  return valid_utf8(text);
}

Instant read_instant(const Value& value) {
  auto instant =
      parse_instant(value.is_number() ? fmt::format("{}", value.number()) : value.string());
  if (instant) instant = parse_instant(exact_text(*instant));
  if (!instant) value.fail(fmt::format("expected {}", instant_forms));
  return *instant;
}

IncidentReport read_report(const Value& record) {
  // "state" is what the server adds, so that its own list can be posted back.
  record.allow_only({"id",           "kind",
                     "geometry",     "location",
                     "bearing",      "length_m",
                     "way_id",       "segment",
                     "direction",    "carriageway",
                     "radius_m",     "speed_kmh",
                     "speed_factor", "delay_s",
                     "spillback",    "start",
                     "end",          "mean_remaining_s",
                     "description",  "state",
                     "vehicles",     "through_traffic_only",
                     "probability",  "start_offset_m",
                     "end_offset_m"});
  IncidentReport report{.id = read_id(record.at("id")), .place = read_place(record)};
  if (const Value* kind = record.find("kind")) {
    report.kind = static_cast<IncidentKind>(kind->one_of(incident_kind_names));
  }
  read_matching_hints(record, report);
  read_effect(record, report);
  read_reach(record, report);
  read_times(record, report);
  if (const Value* description = record.find("description")) {
    report.description = description->string();
    if (report.description.size() > max_description_bytes) {
      description->fail(fmt::format("longer than {} bytes", max_description_bytes));
    }
  }
  return report;
}

graph::Coordinate read_coordinate(const Value& pair) {
  const auto numbers = pair.items();
  if (numbers.size() != 2 && numbers.size() != 3) pair.fail("expected [longitude, latitude]");
  return *graph::Coordinate::from_degrees(numbers[0].number(-180, 180), numbers[1].number(-90, 90));
}

void write_coordinate(JsonWriter& json, graph::Coordinate point) {
  json.begin_array().number(point.lon(), 7).number(point.lat(), 7).end_array();
}

IncidentBatch read_incidents(const Value& document) {
  const Value& records = document.at("incidents");
  if (records.size() > max_batch_records) {
    records.fail(fmt::format("more than the limit of {} records", max_batch_records));
  }
  IncidentBatch batch;
  records.for_each_item([&](const Value& record) {
    std::string id;
    try {
      id = read_id(record.at("id"));
      batch.reports.push_back(read_report(record));
    } catch (const Error& error) {
      batch.skipped.push_back({id, error.what()});
    }
  });
  return batch;
}

void write_report(JsonWriter& json, const IncidentReport& report) {
  json.key("id").string(report.id);
  json.key("kind").string(incident_kind_names.at(static_cast<std::size_t>(report.kind)));
  std::visit([&](const auto& place) { write_place(json, place); }, report.place);
  if (report.direction != IncidentReport::Direction::stated) {
    json.key("direction").string(direction_names.at(static_cast<std::size_t>(report.direction)));
  }
  if (report.carriageway != IncidentReport::Carriageway::any) {
    json.key("carriageway")
        .string(carriageway_names.at(static_cast<std::size_t>(report.carriageway)));
  }
  if (report.radius) json.key("radius_m").number(report.radius->count());
  if (report.start_offset > 0_m) json.key("start_offset_m").number(report.start_offset.count());
  if (report.end_offset > 0_m) json.key("end_offset_m").number(report.end_offset.count());
  if (report.speed) json.key("speed_kmh").number(in_kmh(*report.speed), 6);
  if (report.speed_factor) json.key("speed_factor").number(*report.speed_factor);
  if (report.delay) json.key("delay_s").number(report.delay->count());
  if (!report.spillback) json.key("spillback").boolean(false);
  if (!report.vehicles.empty()) write_vehicle_groups(json.key("vehicles"), report.vehicles);
  if (report.through_traffic_only) json.key("through_traffic_only").boolean(true);
  if (report.probability < 1) json.key("probability").number(report.probability, 6);
  if (report.start) json.key("start").string(exact_text(*report.start));
  if (report.end) json.key("end").string(exact_text(*report.end));
  if (report.mean_remaining) json.key("mean_remaining_s").number(report.mean_remaining->count());
  if (!report.description.empty()) json.key("description").string(report.description);
}

std::string to_json(const IncidentReport& report) {
  std::string text;
  JsonWriter json(text);
  write_report(json.begin_object(), report);
  json.end_object();
  return text;
}

}  // namespace edsger::traffic
