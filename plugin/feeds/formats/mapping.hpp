#pragma once

#include <filesystem>
#include <map>

#include "edsger/base/value.hpp"
#include "plugin/feeds/record.hpp"

namespace edsger::plugin::feeds {

/// How to read a publisher's own JSON or GeoJSON: see docs/feed-mappings.md.
struct Mapping {
  static constexpr int format_version = 1;

  /// What a record's field can stand for.
  enum class Role : std::uint8_t {
    id,
    updated,
    start,
    end,
    geometry,
    latitude,
    longitude,
    bearing,
    length_m,
    speed_kmh,
    delay_s,
    delay_minutes,
    lanes_closed,
    lanes_total,
  };
  static constexpr auto role_names = std::to_array<std::string_view>(
      {"id", "updated", "start", "end", "geometry", "latitude", "longitude", "bearing", "length_m",
       "speed_kmh", "delay_s", "delay_minutes", "lanes_closed", "lanes_total"});

  /// What one value of a field says. It leaves all that is empty here as it was.
  struct Meaning {
    std::optional<Record::Status> status;
    std::optional<traffic::FeedRule> rule;
    std::optional<Report::Direction> direction;
    std::optional<double> probability;
    std::vector<traffic::VehicleGroup> vehicles;
    std::optional<bool> through_traffic_only;
  };
  struct Values {
    std::string path;
    /// By the value, in lower case.
    std::map<std::string, Meaning> meanings;
  };

  /// Both throw Error if it is wrong.
  static Mapping load(const std::filesystem::path& path);
  static Mapping read(const Value& file);

  /// Empty if the mapping has no field for it.
  const std::string& path_of(Role role) const { return paths.at(static_cast<std::size_t>(role)); }

  /// A path is the names of nested members, with dots between them. These two start at the root.
  std::string records;
  std::string published;
  /// These start at a record.
  std::array<std::string, role_names.size()> paths;
  std::vector<std::string> descriptions;
  /// For strptime, where a time is not ISO 8601.
  std::vector<std::string> time_formats;
  Meaning usual;
  /// A later one overrides an earlier.
  std::vector<Values> values;
};

}  // namespace edsger::plugin::feeds
