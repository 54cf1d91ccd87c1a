#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace edsger::traffic {

/// Whether the driver picks the way or keeps to given roads. A profile that was fitted to traces
/// expects a planned trip to take longer than the same roads do when they are known to be the ones
/// driven: the search prefers roads whose speeds were overrated, and drivers choose otherwise.
enum class PathKind : std::uint8_t { planned, known };

inline constexpr auto path_kind_names = std::to_array<std::string_view>({"planned", "known"});

}  // namespace edsger::traffic
