#pragma once

#include <filesystem>

namespace edsger {

/// Whether two paths lead to one file, or would once it is written. An empty path leads to none.
inline bool same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  if (a.empty() || b.empty()) return false;
  std::error_code missing;
  return equivalent(a, b, missing) ||
         absolute(a).lexically_normal() == absolute(b).lexically_normal();
}

}  // namespace edsger
