#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/formats/wzdx_lanes.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/feeds/readers.hpp"
#include "plugin/feeds/shapes.hpp"

// The Work Zone Data Exchange. Version 4 moved some of version 3's properties to "core_details".

namespace edsger::plugin::feeds {
namespace {

const WordList& wzdx_fields() {
  static const WordList names =
      "core_details road_event_id event_type event_status direction description update_date "
      "start_date end_date vehicle_impact lanes restrictions reduced_speed_limit "
      "reduced_speed_limit_kph work_zone_type "
      // These do not narrow an event.
      "data_source_id road_name road_names road_number name creation_date relationship "
      "related_road_events subidentifier beginning_accuracy ending_accuracy start_date_accuracy "
      "end_date_accuracy is_start_date_verified is_end_date_verified is_start_position_verified "
      "is_end_position_verified location_method beginning_cross_street ending_cross_street "
      "beginning_milepost ending_milepost beginning_reference_post ending_reference_post "
      "reference_post_unit types_of_work worker_presence workers_present total_num_lanes "
      "impacted_cds_curb_zones issuing_organization project_id";
  return names;
}

Node wzdx_feed_info(Node root) {
  return root.member("feed_info") ? root["feed_info"] : root.member("road_event_feed_info");
}

/// `ordered`: since version 4.2, the first point is by definition the one furthest upstream.
Location read_wzdx_location(const Value& feature, const CoordinateSystem& of_feed,
                            const std::string& direction, bool ordered, Record& record) {
  static const Vocabulary<bool> has_side{
      // Direction. It is the one on the signs, which the road need not follow here.
      {true, "northbound eastbound southbound westbound inner-loop outer-loop undefined"},
      {false, "unknown"}};
  constexpr auto shapes = std::to_array<std::string_view>({"Point", "LineString", "MultiPoint"});
  const Value& geometry = feature.at("geometry");
  const CoordinateSystem system = of_feed.within(feature).within(geometry);
  const Value& coordinates = geometry.at("coordinates");
  Report::Line points;
  const bool single = geometry.at("type").one_of(shapes) == 0;
  for (const Value& point : single ? std::span(&coordinates, 1) : coordinates.items()) {
    points.push_back(read_position(point, system));
  }
  Location location{place_along(std::move(points))};
  const std::optional<Degrees> signposted = compass_bearing(direction);
  if (!has_side.read("direction", direction, record).value_or(false)) {
    location.direction = Report::Direction::unknown;
  } else if (auto* spot = std::get_if<Report::Spot>(&location.place)) {
    spot->bearing = signposted;
  } else if (!ordered && signposted && runs_against(location, *signposted)) {
    record.note("its line runs against its direction, and this version does not say which holds");
    location.direction = Report::Direction::unknown;
  }
  return location;
}

/// Returns false if it has ended.
bool read_wzdx_status(Node properties, Record& record) {
  using Stage = std::optional<Record::Stage>;
  static const Vocabulary<Stage> statuses{
      // EventStatus. "active" confirms the times, and does not override them.
      {Record::Stage::by_times, "active pending"},
      {Record::Stage::planned, "planned"},
      {std::nullopt, "cancelled completed"}};
  const Stage stage = statuses.read("event_status", properties.text_of("event_status"), record)
                          .value_or(Record::Stage::by_times);
  record.stage = stage.value_or(Record::Stage::by_times);
  return stage.has_value();
}

void read_wzdx_types(Node core, Node properties, Record& record) {
  static const Vocabulary<bool> is_somewhere_within{// WorkZoneType
                                                    {false, "static moving"},
                                                    {true, "planned-moving-area"}};
  const std::string type = lower_case(core.text_of("event_type"));
  const std::string impact = properties.text_of("vehicle_impact");
  const bool work_zone = type.empty() || type == "work-zone";
  if (!impact.empty() && (work_zone || (type == "restriction" && impact.ends_with("closed")))) {
    record.types.push_back(impact);
  }
  record.types.push_back(work_zone ? "work-zone" : type);
  if (is_somewhere_within.read("work_zone_type", properties.text_of("work_zone_type"), record)
          .value_or(false)) {
    record.doubt("the work moves within its line");
  }
}

void read_wzdx_record(Node feature, const CoordinateSystem& system, bool ordered,
                      const TimeZone& zone, Record& record) {
  const Node properties(&feature.json()->at("properties"));
  const Node core = properties["core_details"] ? properties["core_details"] : properties;
  record.id =
      read_record_id(feature["id"] ? feature.text_of("id") : properties.text_of("road_event_id"));
  if (core["device_type"]) return record.set_aside("it is a field device, and no road event");
  record.version.time = parse_feed_time(core.text_of("update_date"), zone);
  if (!read_wzdx_status(properties, record)) {
    record.status = Record::Status::ended;
    return;
  }
  read_wzdx_types(core, properties, record);
  record.description = core.text_of("description");
  record.validity = {
      read_window(properties.text_of("start_date"), properties.text_of("end_date"), zone)};
  record.locations = {
      read_wzdx_location(*feature.json(), system, core.text_of("direction"), ordered, record)};
  if (record.types.back() == "work-zone" || record.types.back() == "restriction") {
    read_wzdx_lanes_and_restrictions(properties, record);
  }
  std::optional<double> limit = properties["reduced_speed_limit_kph"].number(0, 400);
  const std::optional<double> mph = properties["reduced_speed_limit"].number(0, 240);
  if (mph && !limit) limit = *mph * kmh_per_mph;
  record.impact.speed = speed_limit(limit, record);
  properties.report_unknown(wzdx_fields(), record);
  core.report_unknown(wzdx_fields(), record);
}

}  // namespace

bool is_wzdx(const Document& document) {
  return wzdx_feed_info(document.root) && document.root["features"];
}

Publication read_wzdx(const Document& document) {
  const Node info = wzdx_feed_info(document.root);
  Publication publication{Format::wzdx,
                          parse_feed_time(info.text_of("update_date"), document.zone)};
  // The Connected Work Zones standard follows on 4.2, and counts from 1 again.
  const double version = parse_number(info.text_of("version").substr(0, 3)).value_or(0);
  const bool ordered = version > 4.15 || (version >= 1 && version < 2);
  const CoordinateSystem system = CoordinateSystem().within(*document.root.json());
  document.root["features"].for_each_child([&](Node feature) {
    publication.add(
        [&](Record& record) { read_wzdx_record(feature, system, ordered, document.zone, record); });
  });
  return publication;
}

}  // namespace edsger::plugin::feeds
