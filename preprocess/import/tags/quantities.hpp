#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "preprocess/import/vehicle_profile.hpp"

// Numbers as OSM's tags spell them. Each takes lower case, and gives nothing for other text.

namespace edsger::preprocess {

/// In metres or tonnes, from text such as "3.5", "3,5 m", 12'6", "7500 kg" or "5 st".
std::optional<double> parse_size(std::string_view text);

/// The limit that a name such as "de:urban" or "walk" stands for. Empty for any other text.
using NamedLimits = std::function<std::optional<Speed>(std::string_view)>;

/// A number with its unit, a zone such as "de:zone30", or a name. Of several, the lowest.
std::optional<Speed> parse_speed_limit(std::string_view text, const NamedLimits& named);

/// The flags of graph::HazmatBan for "hazmat", "hazmat:water" or a tunnel's "hazmat:d". They are 0
/// for a ban on all dangerous goods.
std::optional<std::uint8_t> parse_hazmat_key(std::string_view text);

/// Minutes, H:MM, H:MM:SS, or ISO 8601 such as "pt1h30m".
std::optional<Seconds> parse_duration(std::string_view text);

}  // namespace edsger::preprocess
