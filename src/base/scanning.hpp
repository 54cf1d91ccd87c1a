#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>

// For readers that take a text apart by hand.

namespace edsger {

/// Removes the prefix, if the text has it.
inline bool skip(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Empty unless the whole text is digits, after an optional minus sign, and they fit.
inline std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

}  // namespace edsger
