#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "edsger/base/profile_source.hpp"

// A profile and those that it is based on, for a reader that must know which of them says what.

namespace edsger {

struct ProfileLayer {
  /// Only what it states itself.
  Value own;
  /// Empty if it is built in.
  std::filesystem::path file;
};

/// The profile comes first, and each is based on the next. `toml`, if given, stands for the text of
/// the file at that path. Throws Error as read_profile() does.
std::vector<ProfileLayer> read_profile_layers(const std::string& name_or_path,
                                              std::span<const BuiltInProfile> built_in,
                                              int newest_version,
                                              std::optional<std::string_view> toml = {});

/// What some layers say together. There is at least one.
Value merge_layers(std::span<const ProfileLayer> layers);

}  // namespace edsger
