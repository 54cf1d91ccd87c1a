#pragma once

#include <span>
#include <string>
#include <string_view>

#include "edsger/base/value.hpp"

namespace edsger {

struct BuiltInProfile {
  std::string_view name;
  std::string_view toml;
};

/// Parses the built-in profile of that name, or else the TOML file at that path. What it leaves
/// out comes from what it names as `based_on`: a built-in profile, or a path from its own folder.
/// Throws Error if one of them is missing, is based on itself, or has a `format_version` later than
/// `newest_version`.
Value read_profile(const std::string& name_or_path, std::span<const BuiltInProfile> built_in,
                   int newest_version);

}  // namespace edsger
