#include "preprocess/import/vehicle_profile.hpp"

#include <array>
#include <filesystem>

#include "edsger/base/profile_source.hpp"
#include "edsger/base/text.hpp"
#include "src/graph/measures.hpp"

namespace edsger::preprocess {
namespace {

constexpr int format_version = 2;
constexpr auto built_in = std::to_array<BuiltInProfile>({
#include "vehicle_profiles.inc"
});

Speed read_speed(const Value& value) {
  return kmh(value.number(1, 400));
}

Seconds read_delay(const Value& value) {
  return Seconds(value.number(0, 150));
}

Words read_words(const Value& list) {
  Words words;
  for (const Value& word : list.items()) words.insert(lower_case(word.string()));
  return words;
}

Words read_tags(const Value& list) {
  for (const Value& tag : list.items()) {
    if (split(tag.string(), '=').size() != 2) tag.fail("expected a tag as \"key=value\"");
  }
  return read_words(list);
}

ByWord<Speed> read_speeds(const Value& table) {
  ByWord<Speed> speeds;
  for (const Value& speed : table.members()) speeds[lower_case(speed.key())] = read_speed(speed);
  return speeds;
}

void read_roads(const Value& table, VehicleProfile& profile) {
  for (const Value& road : table.members()) {
    const std::size_t road_class = road.key_among(graph::road_class_names);
    if (road.is_boolean() && !road.boolean()) continue;  // takes away an inherited class
    road.allow_only({"speed_kmh", "limit_share", "sections", "needs_permission"});
    const Value* share = road.find("limit_share");
    const Value* sections = road.find("sections");
    const Value* permission = road.find("needs_permission");
    profile.roads.at(road_class) = {
        read_speed(road.at("speed_kmh")), share != nullptr ? share->number(0.1, 2) : 1,
        sections != nullptr && sections->boolean(), permission != nullptr && permission->boolean()};
  }
}

void read_access(const Value& table, VehicleProfile& profile) {
  table.allow_only({"modes", "allowed", "restricted", "private", "restricted_services",
                    "restricted_penalty_s", "open_barriers", "gates", "barred_with",
                    "closing_tags"});
  for (const Value& mode : table.at("modes").items()) profile.modes.push_back(mode.string());
  for (const Value& mode : table.at("barred_with").items())
    profile.barred_with.push_back(mode.string());
  if (profile.modes.empty()) table.at("modes").fail("expected at least one mode");
  profile.allowed_access = read_words(table.at("allowed"));
  profile.restricted_access = read_words(table.at("restricted"));
  const Value* private_values = table.find("private");
  profile.private_access =
      private_values != nullptr ? read_words(*private_values) : Words{"private", "permit"};
  profile.restricted_services = read_words(table.at("restricted_services"));
  profile.restricted_penalty = Seconds(table.at("restricted_penalty_s").number(0, 36000));
  profile.open_barriers = read_words(table.at("open_barriers"));
  profile.gates = read_words(table.at("gates"));
  profile.closing_tags = read_tags(table.at("closing_tags"));
}

void read_size(const Value& table, graph::Vehicle& vehicle) {
  table.allow_only({"height_m", "width_m", "length_m", "weight_t", "axleload_t"});
  for (const graph::MeasureField& measure : graph::measure_fields) {
    if (const Value* figure = table.find(measure.key))
      vehicle.*measure.member = figure->number(0, 200);
  }
}

graph::Vehicle::Type type_of(std::span<const std::string> modes) {
  using Type = graph::Vehicle::Type;
  for (const std::string& mode : modes) {
    if (mode.starts_with("hgv")) return Type::truck;
    if (mode == "goods") return Type::van;
    if (mode == "bus" || mode == "psv" || mode == "coach" || mode == "tourist_bus")
      return Type::bus;
    if (mode == "motorcycle") return Type::motorcycle;
    if (mode == "motorcar") return Type::car;
  }
  return Type::unknown;
}

void read_vehicle(const Value& file, VehicleProfile& profile) {
  graph::Vehicle& own = profile.own;
  own.type = type_of(profile.modes);
  own.trailer = std::ranges::count(profile.modes, "hgv_articulated") > 0;
  read_size(file.at("size"), own);
  // A profile that only makes `truck` this light means a rigid lorry.
  constexpr double heaviest_rigid_t = 12;
  profile.has_trailer_limits = own.trailer && own.weight_t.value_or(infinity) > heaviest_rigid_t;
  if (const Value* load = file.find("load")) {
    load->allow_only({"trailer", "hazmat"});
    if (const Value* trailer = load->find("trailer"))
      profile.has_trailer_limits = own.trailer = trailer->boolean();
    const Value* hazmat = load->find("hazmat");
    if (hazmat != nullptr && hazmat->is_boolean()) {
      own.hazmat = hazmat->boolean();
    } else if (hazmat != nullptr && !set_hazmat(own, hazmat->string())) {
      hazmat->fail("expected " + std::string(graph::hazmat_forms));
    }
  }
  profile.smallest = own;
  if (const Value* smallest = file.find("smallest")) read_size(*smallest, profile.smallest);
  for (const graph::MeasureField& measure : graph::measure_fields) {
    profile.smallest.*measure.member =
        std::min(profile.smallest.*measure.member, own.*measure.member);
  }
}

void read_one_way(const Value& table, VehicleProfile& profile) {
  table.allow_only({"implied", "alternating_share"});
  profile.implied_one_way = read_tags(table.at("implied"));
  profile.alternating_share = table.at("alternating_share").number(0.01, 1);
}

void read_speed_rules(const Value& table, VehicleProfile& profile) {
  table.allow_only(
      {"top_kmh", "named_limits_kmh", "surfaces_kmh", "smoothness_kmh", "tracktypes_kmh"});
  profile.top_speed = read_speed(table.at("top_kmh"));
  profile.named_limits = read_speeds(table.at("named_limits_kmh"));
  profile.surface_speeds = read_speeds(table.at("surfaces_kmh"));
  profile.smoothness_speeds = read_speeds(table.at("smoothness_kmh"));
  profile.track_speeds = read_speeds(table.at("tracktypes_kmh"));
}

void read_turns(const Value& table, VehicleProfile& profile) {
  table.allow_only({"right_angle_s", "across_traffic_s", "u_turn_s", "traffic_signals_s", "gate_s",
                    "driving_side"});
  profile.right_angle_turn = read_delay(table.at("right_angle_s"));
  profile.across_traffic = read_delay(table.at("across_traffic_s"));
  profile.u_turn = read_delay(table.at("u_turn_s"));
  profile.traffic_signals = read_delay(table.at("traffic_signals_s"));
  profile.gate = read_delay(table.at("gate_s"));
  profile.driving_side =
      static_cast<DrivingSide>(table.at("driving_side").one_of(driving_side_names));
}

}  // namespace

VehicleProfile VehicleProfile::load(const std::string& name_or_path) {
  const Value file = read_profile(name_or_path, built_in, format_version);
  file.allow_only({"format_version", "based_on", "roads", "access", "size", "smallest", "load",
                   "one_way", "speeds", "turns", "sections"});
  VehicleProfile profile{.name = std::filesystem::path(name_or_path).stem()};
  read_roads(file.at("roads"), profile);
  read_access(file.at("access"), profile);
  read_vehicle(file, profile);
  read_one_way(file.at("one_way"), profile);
  read_speed_rules(file.at("speeds"), profile);
  read_turns(file.at("turns"), profile);
  file.at("sections").allow_only({"longest_m"});
  profile.longest_section = Metres(file.at("sections").at("longest_m").number(100, 100'000));
  return profile;
}

}  // namespace edsger::preprocess
