#pragma once

#include <string>
#include <string_view>

#include "plugin/feeds/source_settings.hpp"

namespace edsger::plugin::feeds {

inline constexpr std::size_t default_size_limit = 64 << 20;

/// Reads a publication in any format, gzipped or not. `max_bytes` holds after decompression.
/// `charset` is that of its Content-Type, if any. Throws Error if it is too large, cut short,
/// malformed or no publication at all.
Publication read_publication(std::string_view bytes, std::size_t max_bytes = default_size_limit,
                             const SourceSettings& settings = {},
                             const TimeZone& map_zone = TimeZone("UTC"),
                             const std::string& charset = {});

/// The message for a publication that is past the limit.
inline std::string too_large(std::size_t max_bytes) {
  return "the publication is larger than the limit of " + std::to_string(max_bytes) + " bytes";
}

}  // namespace edsger::plugin::feeds
