#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "edsger/base/value.hpp"
#include "plugin/feeds/publication.hpp"
#include "src/base/columns/layout.hpp"

namespace edsger::plugin::feeds {

class LocationTable;
struct Mapping;

/// What the operator knows of a source that its publications do not say. See docs/feeds.md.
struct SourceSettings {
  enum class Mode : std::uint8_t { automatic, snapshot, delta };
  static constexpr auto mode_names = std::to_array<std::string_view>({"auto", "snapshot", "delta"});

  /// Reads the files that it names too, from that folder. Throws Error if anything is wrong.
  static SourceSettings read(const Value& table, const std::filesystem::path& folder);

  Mode mode = Mode::automatic;
  /// Empty to detect it.
  std::optional<Format> format;
  /// Of times that give no offset. Empty for the dataset's.
  std::optional<NamedZone> zone;
  /// Whether Open511's speeds are in miles an hour, which only its jurisdiction says.
  bool in_miles = false;
  Trust trust = Trust::partial;
  std::vector<std::shared_ptr<const LocationTable>> location_tables;
  std::shared_ptr<const Mapping> mapping;
  /// Of a table of speeds or sites.
  ColumnNames columns;
  /// Names and values that are not understood, and are known not to narrow a record.
  std::vector<std::string> harmless;
  /// A record is skipped if its description contains one of these, in any letter case.
  std::vector<std::string> skip_descriptions;
};

/// The table `sources` of a config file.
class SettingsBySource {
 public:
  /// Throws Error if anything in that table is wrong.
  static SettingsBySource from_config(const std::filesystem::path& path);

  bool has(std::string_view source) const { return by_name_.contains(source); }
  /// The defaults if the file does not name it.
  const SourceSettings& of(std::string_view source) const;

 private:
  std::map<std::string, SourceSettings, std::less<>> by_name_;
  SourceSettings defaults_;
};

inline constexpr std::string_view source_name_form = "1 to 64 letters, digits, '.', '-' or '_'";
inline constexpr std::size_t longest_source_name = 64;
bool allowed_in_source_name(char letter);
bool is_source_name(std::string_view name);

}  // namespace edsger::plugin::feeds
