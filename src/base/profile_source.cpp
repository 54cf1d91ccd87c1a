#include "edsger/base/profile_source.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/profile_layers.hpp"
#include "src/base/same_file.hpp"

namespace edsger {
namespace {

namespace fs = std::filesystem;

class LayerReader {
 public:
  LayerReader(std::span<const BuiltInProfile> built_in, int newest_version)
      : built_in_(built_in), newest_version_(newest_version) {
    for (const BuiltInProfile& profile : built_in) names_.push_back(profile.name);
  }

  std::vector<ProfileLayer> read(const std::string& name, std::optional<std::string_view> toml) {
    std::error_code unreachable;
    if (toml) {
      add(*toml, name, name);
    } else if (const auto named = std::ranges::find(built_in_, name, &BuiltInProfile::name);
               named != built_in_.end()) {
      add(named->toml, name, {});
    } else if (fs::exists(name, unreachable) || unreachable) {
      add(read_text_file(name), name, name);
    } else {
      throw Error(missing(name));
    }
    while (const Value* base = layers_.back().own.find("based_on")) add_base(*base);
    return std::move(layers_);
  }

 private:
  std::string missing(const std::string& path) const {
    return fmt::format("{}: no such file, and not a built-in profile ({})", path,
                       fmt::join(names_, ", "));
  }

  void add(std::string_view toml, std::string_view source, fs::path file) {
    Value own = Value::parse_toml(toml, source);
    const Value& version = own.at("format_version");
    if (version.integer(1, std::numeric_limits<int>::max()) > newest_version_) {
      version.fail(fmt::format("written for a newer Edsger; this one reads up to version {}",
                               newest_version_));
    }
    layers_.push_back({std::move(own), std::move(file)});
  }

  void add_base(const Value& base) {
    const std::string name(trim(base.string()));
    const fs::path path = layers_.back().file.parent_path() / name;
    std::error_code unreachable;
    const bool is_there = fs::exists(path, unreachable) || unreachable;
    const bool is_word = name.find_first_of("./") == std::string::npos;
    // A built-in name holds over a file, and a word that is neither is most likely misspelt.
    if (is_word && (!is_there || std::ranges::count(names_, lower_case(name)) > 0)) {
      const BuiltInProfile& profile = built_in_[base.one_of(names_)];
      return add(profile.toml, profile.name, {});
    }
    if (!is_there) base.fail(missing(path));
    refuse_cycle(base, path);
    std::string toml;
    try {
      toml = read_text_file(path);
    } catch (const Error& error) {
      base.fail(error.what());
    }
    add(toml, path.string(), path);
  }

  void refuse_cycle(const Value& base, const fs::path& path) const {
    std::vector<std::string> cycle;
    for (const ProfileLayer& layer : layers_) {
      if (!cycle.empty() || same_file(layer.file, path)) cycle.push_back(layer.file);
    }
    if (cycle.empty()) return;
    base.fail(fmt::format("a profile cannot be based on itself: {} -> {}", fmt::join(cycle, " -> "),
                          cycle.front()));
  }

  std::span<const BuiltInProfile> built_in_;
  int newest_version_;
  std::vector<std::string_view> names_;
  std::vector<ProfileLayer> layers_;
};

}  // namespace

std::vector<ProfileLayer> read_profile_layers(const std::string& name_or_path,
                                              std::span<const BuiltInProfile> built_in,
                                              int newest_version,
                                              std::optional<std::string_view> toml) {
  return LayerReader(built_in, newest_version).read(name_or_path, toml);
}

Value merge_layers(std::span<const ProfileLayer> layers) {
  Value merged = layers.front().own;
  if (layers.size() > 1) merged.inherit(merge_layers(layers.subspan(1)));
  return merged;
}

Value read_profile(const std::string& name_or_path, std::span<const BuiltInProfile> built_in,
                   int newest_version) {
  return merge_layers(read_profile_layers(name_or_path, built_in, newest_version));
}

}  // namespace edsger
