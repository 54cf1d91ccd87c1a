#pragma once

#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "edsger/base/text.hpp"

// What the settings, the manual page and the shells' completion need to know of an option.

namespace edsger::cli {

/// Such as -o and --output. Empty for a positional argument.
inline std::vector<std::string_view> flags_of(const Option& option) {
  if (!option.names.starts_with('-')) return {};
  return split(option.names, ',');
}

template <class Target>
bool holds(const Option& option) {
  return std::holds_alternative<Target*>(option.target);
}

inline bool is_repeatable(const Option& option) {
  return holds<std::vector<std::string>>(option);
}

inline bool takes_text(const Option& option) {
  return holds<std::string>(option) || is_repeatable(option);
}

}  // namespace edsger::cli
