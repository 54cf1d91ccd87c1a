#include "src/traffic/vehicle_group_json.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace edsger::traffic {
namespace {

/// By VehicleType, without `unknown`.
constexpr auto vehicle_type_names =
    std::to_array<std::string_view>({"car", "van", "truck", "bus", "motorcycle"});

/// By Measure, as in a vehicle profile.
constexpr auto size_keys =
    std::to_array<std::string_view>({"height_m", "width_m", "length_m", "weight_t", "axleload_t"});

using RangeBound = std::optional<double> VehicleGroup::Range::*;
constexpr auto range_bounds = std::to_array<std::pair<std::string_view, RangeBound>>(
    {{"above", &VehicleGroup::Range::above},
     {"at_least", &VehicleGroup::Range::at_least},
     {"below", &VehicleGroup::Range::below},
     {"at_most", &VehicleGroup::Range::at_most}});

std::span<const Value> one_or_more(const Value& value) {
  if (!value.is_list()) return {&value, 1};
  if (value.items().empty()) value.fail("an empty list names no vehicle; leave it out to mean all");
  return value.items();
}

VehicleGroup::Range read_size_range(const Value& table) {
  if (!table.is_table() || table.members().empty()) {
    table.fail("expected a table with 'above', 'at_least', 'below' or 'at_most'");
  }
  table.allow_only({"above", "at_least", "below", "at_most"});
  VehicleGroup::Range range;
  for (const auto& [key, bound] : range_bounds) {
    if (const Value* size = table.find(key)) range.*bound = size->number(0, max_vehicle_size);
  }
  return range;
}

VehicleGroup read_vehicle_group(const Value& table) {
  table.allow_only({"types", "height_m", "width_m", "length_m", "weight_t", "axleload_t", "hazmat",
                    "trailer", "unsure"});
  VehicleGroup group;
  if (const Value* types = table.find("types")) {
    for (const Value& name : one_or_more(*types)) {
      const auto type = static_cast<VehicleType>(name.one_of(vehicle_type_names) + 1);
      if (std::ranges::count(group.types, type) == 0) group.types.push_back(type);
    }
  }
  for (std::size_t i = 0; i < size_keys.size(); ++i) {
    if (const Value* range = table.find(size_keys[i])) group.sizes[i] = read_size_range(*range);
  }
  if (const Value* hazmat = table.find("hazmat")) group.hazmat = hazmat->boolean();
  if (const Value* trailer = table.find("trailer")) group.trailer = trailer->boolean();
  if (const Value* unsure = table.find("unsure")) group.unsure = unsure->boolean();
  return group;
}

std::vector<std::string_view> type_names_of(const VehicleGroup& group) {
  std::vector<std::string_view> names;
  for (const VehicleType type : group.types) {
    if (type == VehicleType::unknown) continue;
    names.push_back(vehicle_type_names.at(static_cast<std::size_t>(type) - 1));
  }
  return names;
}

void write_vehicle_group(JsonWriter& json, const VehicleGroup& group) {
  json.begin_object();
  if (!group.types.empty()) {
    json.key("types").begin_array();
    for (const std::string_view name : type_names_of(group)) json.string(name);
    json.end_array();
  }
  for (std::size_t i = 0; i < size_keys.size(); ++i) {
    if (group.sizes[i] == VehicleGroup::Range()) continue;
    json.key(size_keys[i]).begin_object();
    for (const auto& [key, bound] : range_bounds) {
      if (const std::optional<double>& size = group.sizes[i].*bound) json.key(key).number(*size, 4);
    }
    json.end_object();
  }
  if (group.hazmat) json.key("hazmat").boolean(*group.hazmat);
  if (group.trailer) json.key("trailer").boolean(*group.trailer);
  if (group.unsure) json.key("unsure").boolean(true);
  json.end_object();
}

std::string describe_vehicle_group(const VehicleGroup& group) {
  std::vector<std::string> conditions;
  for (std::size_t i = 0; i < size_keys.size(); ++i) {
    for (const auto& [key, bound] : range_bounds) {
      if (const std::optional<double>& size = group.sizes[i].*bound) {
        conditions.push_back(fmt::format("{} {} {:.4g}", size_keys[i], key, *size));
      }
    }
  }
  if (group.hazmat) conditions.emplace_back(*group.hazmat ? "hazmat" : "no hazmat");
  if (group.trailer) conditions.emplace_back(*group.trailer ? "a trailer" : "no trailer");
  if (group.unsure) conditions.emplace_back("a condition that cannot be checked");
  return fmt::format("{}{}{}{}", group.types.empty() ? "any vehicle" : "",
                     fmt::join(type_names_of(group), " or "), conditions.empty() ? "" : " with ",
                     fmt::join(conditions, " and "));
}

}  // namespace

std::vector<VehicleGroup> read_vehicle_groups(const Value& value) {
  const std::span<const Value> tables = one_or_more(value);
  if (tables.size() > max_vehicle_groups) {
    value.fail(fmt::format("more than the limit of {} groups", max_vehicle_groups));
  }
  std::vector<VehicleGroup> groups;
  for (const Value& table : tables) groups.push_back(read_vehicle_group(table));
  return groups;
}

void write_vehicle_groups(JsonWriter& json, std::span<const VehicleGroup> groups) {
  json.begin_array();
  for (const VehicleGroup& group : groups) write_vehicle_group(json, group);
  json.end_array();
}

std::string describe_vehicle_groups(std::span<const VehicleGroup> groups) {
  std::string text;
  for (const VehicleGroup& group : groups) {
    text += (text.empty() ? "" : ", or ") + describe_vehicle_group(group);
  }
  return text;
}

}  // namespace edsger::traffic
