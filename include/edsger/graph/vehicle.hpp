#pragma once

#include <cstdint>
#include <optional>

namespace edsger::graph {

/// Flags for the kinds of ban that bind only some dangerous goods.
struct HazmatBan {
  static constexpr std::uint8_t water = 1;  // on goods that pollute water
  static constexpr std::uint8_t explosive = 2;
  /// Tunnels of these categories of the ADR treaty. Category E bans all dangerous goods.
  static constexpr std::uint8_t tunnel_b = 4;
  static constexpr std::uint8_t tunnel_c = 8;
  static constexpr std::uint8_t tunnel_d = 16;
};

/// The vehicle that a dataset or a request is for. A figure is empty if it is not known.
struct Vehicle {
  enum class Type : std::uint8_t { unknown, car, van, truck, bus, motorcycle };

  Type type = Type::unknown;
  std::optional<double> height_m;
  std::optional<double> width_m;
  std::optional<double> length_m;
  std::optional<double> weight_t;
  std::optional<double> axleload_t;
  /// It carries dangerous goods.
  bool hazmat = false;
  bool trailer = false;
  /// Flags of HazmatBan: the bans that are known not to bind those goods.
  std::uint8_t hazmat_exemptions = 0;
};

}  // namespace edsger::graph
