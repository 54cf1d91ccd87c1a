#pragma once

#include <fmt/core.h>

#include "src/traffic/profile_chain.hpp"

namespace edsger::preprocess {

/// The lines that a fitted profile begins with, given the name of a built-in one.
inline std::string profile_head(std::string_view base) {
  return fmt::format("format_version = {}\nbased_on = \"{}\"\n", traffic::profile_format_version,
                     base);
}

}  // namespace edsger::preprocess
