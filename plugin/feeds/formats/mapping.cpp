#include "plugin/feeds/formats/mapping.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "src/traffic/vehicle_group_json.hpp"

namespace edsger::plugin::feeds {
namespace {

std::vector<std::string> one_or_more_texts(const Value& value) {
  std::vector<std::string> texts;
  for (const Value& item : value.is_list() ? value.items() : std::span(&value, 1)) {
    texts.push_back(item.string());
  }
  return texts;
}

Mapping::Meaning read_meaning(const Value& table) {
  constexpr auto directions = std::to_array<std::string_view>({"stated", "both", "unknown"});
  if (table.is_boolean() && !table.boolean()) return {Record::Status::irrelevant};
  table.allow_only({"kind", "speed_kmh", "speed_factor", "length_m", "mean_minutes", "direction",
                    "probability", "vehicles", "through_traffic_only", "ended"});
  Mapping::Meaning meaning;
  // The figures belong to a kind, so that a later value replaces them all together.
  for (const char* key : {"kind", "speed_kmh", "speed_factor", "length_m", "mean_minutes"}) {
    if (table.find(key) != nullptr) meaning.rule = traffic::FeedRule::read(table);
  }
  if (const Value* ended = table.find("ended"); ended != nullptr && ended->boolean()) {
    meaning.status = Record::Status::ended;
  }
  if (const Value* direction = table.find("direction")) {
    meaning.direction = static_cast<Report::Direction>(direction->one_of(directions));
  }
  if (const Value* chance = table.find("probability")) {
    meaning.probability = chance->number(traffic::min_probability, 1);
  }
  if (const Value* groups = table.find("vehicles"))
    meaning.vehicles = traffic::read_vehicle_groups(*groups);
  if (const Value* only = table.find("through_traffic_only"))
    meaning.through_traffic_only = only->boolean();
  return meaning;
}

void read_mapped_fields(const Value& fields, Mapping& mapping) {
  using Role = Mapping::Role;
  for (const Value& field : fields.members()) {
    if (field.key() == "description") {
      mapping.descriptions = one_or_more_texts(field);
    } else {
      mapping.paths.at(field.key_among(Mapping::role_names)) = field.string();
    }
  }
  const auto has = [&](Role role) { return !mapping.path_of(role).empty(); };
  if (!has(Role::id)) fields.fail("'id' is missing");
  if (has(Role::latitude) != has(Role::longitude) ||
      (!has(Role::geometry) && !has(Role::latitude))) {
    fields.fail("needs 'geometry', or 'latitude' and 'longitude', or all three");
  }
}

}  // namespace

Mapping Mapping::load(const std::filesystem::path& path) {
  constexpr std::size_t largest = 1 << 20;
  return read(Value::parse_toml(read_text_file(path, largest), path.string()));
}

Mapping Mapping::read(const Value& file) {
  const Value& version = file.at("format_version");
  if (version.integer() != format_version) {
    version.fail(fmt::format("this release reads mappings of version {}", format_version));
  }
  file.allow_only(
      {"format_version", "records", "published", "time_formats", "fields", "default", "values"});
  Mapping mapping{.records = file.at("records").string()};
  if (const Value* path = file.find("published")) mapping.published = path->string();
  if (const Value* formats = file.find("time_formats"))
    mapping.time_formats = one_or_more_texts(*formats);
  read_mapped_fields(file.at("fields"), mapping);
  if (const Value* usual = file.find("default")) mapping.usual = read_meaning(*usual);
  if (const Value* fields = file.find("values")) {
    for (const Value& field : fields->members()) {
      Values& values = mapping.values.emplace_back(Values{field.key()});
      for (const Value& value : field.members()) {
        if (!values.meanings.emplace(lower_case(value.key()), read_meaning(value)).second) {
          value.fail("this value is given twice; letter case does not count");
        }
      }
    }
  }
  return mapping;
}

}  // namespace edsger::plugin::feeds
