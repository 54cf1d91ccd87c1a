#include "plugin/feeds/source_settings.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/datex/location_table.hpp"
#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/speeds/readers.hpp"

namespace edsger::plugin::feeds {
namespace {

/// Runs `read` on a setting that is one text or a list of them, and names it in any Error.
template <class Read>
void for_each_text(const Value* setting, Read read) {
  if (setting == nullptr) return;
  for (const Value& item : setting->is_list() ? setting->items() : std::span(setting, 1)) {
    const std::string& text = item.string();
    if (trim(text).empty()) item.fail("must not be empty");
    try {
      read(text);
    } catch (const Error& error) {
      item.fail(error.what());
    }
  }
}

}  // namespace

SourceSettings SourceSettings::read(const Value& table, const std::filesystem::path& folder) {
  table.allow_only({"mode", "format", "timezone", "trust", "location_table", "mapping", "harmless",
                    "skip_descriptions", "columns", "distance_unit"});
  SourceSettings settings;
  if (const Value* mode = table.find("mode")) {
    settings.mode = static_cast<Mode>(mode->one_of(mode_names));
  }
  if (const Value* trust = table.find("trust")) {
    settings.trust = static_cast<Trust>(trust->one_of(trust_names));
  }
  if (const Value* unit = table.find("distance_unit")) {
    settings.in_miles = unit->one_of(std::array<std::string_view, 2>{"kilometres", "miles"}) == 1;
  }
  for (const Value* single : {table.find("timezone"), table.find("mapping")}) {
    if (single != nullptr && single->is_list()) single->fail("expected a single value");
  }
  for_each_text(table.find("timezone"), [&](const auto& name) { settings.zone.emplace(name); });
  for_each_text(table.find("location_table"), [&](const auto& path) {
    settings.location_tables.push_back(std::make_shared<const LocationTable>(folder / path));
  });
  for_each_text(table.find("mapping"), [&](const auto& path) {
    settings.mapping = std::make_shared<const Mapping>(Mapping::load(folder / path));
  });
  for_each_text(table.find("harmless"),
                [&](const auto& word) { settings.harmless.push_back(word); });
  for_each_text(table.find("skip_descriptions"),
                [&](const auto& text) { settings.skip_descriptions.push_back(text); });
  for_each_text(table.find("columns"), [&](const auto& text) {
    speeds::live_speed_table().add_name(settings.columns, text);
  });
  if (const Value* format = table.find("format")) {
    settings.format = static_cast<Format>(format->one_of(format_names));
    if ((settings.format == Format::mapped) != (settings.mapping != nullptr)) {
      format->fail("the format is 'mapped' if there is a 'mapping', and only then");
    }
  }
  return settings;
}

SettingsBySource SettingsBySource::from_config(const std::filesystem::path& path) {
  constexpr std::size_t largest = 1 << 20;
  const Value file = Value::parse_toml(read_text_file(path, largest), path.string());
  const Value* table = file.find("sources");
  SettingsBySource all;
  if (table == nullptr) return all;
  for (const Value& source : table->members()) {
    if (!is_source_name(source.key())) {
      source.fail(fmt::format("the name of a source is {}", source_name_form));
    }
    all.by_name_.emplace(source.key(), SourceSettings::read(source, path.parent_path()));
  }
  return all;
}

const SourceSettings& SettingsBySource::of(std::string_view source) const {
  const auto found = by_name_.find(source);
  return found != by_name_.end() ? found->second : defaults_;
}

bool allowed_in_source_name(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '.' || letter == '-' ||
         letter == '_';
}

bool is_source_name(std::string_view name) {
  return !name.empty() && name.size() <= longest_source_name &&
         std::ranges::all_of(name, allowed_in_source_name);
}

}  // namespace edsger::plugin::feeds
