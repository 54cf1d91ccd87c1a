#pragma once

#include <optional>
#include <string_view>

#include "edsger/base/units.hpp"

// Coordinates and bearings as people and loggers write them.

namespace edsger {

struct WrittenDegrees {
  /// Takes decimal degrees, or degrees with minutes and maybe seconds such as 52°18'43.2", with a
  /// sign or a letter for the hemisphere. `hemisphere` is a cell of its own for that letter.
  static std::optional<WrittenDegrees> parse(std::string_view text,
                                             std::string_view hemisphere = {});

  /// Reads the value as NMEA 0183 writes it: hundreds are degrees, and the rest is minutes.
  std::optional<double> unpacked() const;

  double value = 0;
  /// 'n', 's', 'e' or 'w', or 0 if there was none. The value has its sign already.
  char letter = 0;
  /// Whether it has four or five digits and then decimals, which no number of degrees has.
  bool looks_packed = false;
};

/// In degrees, but not always on the globe.
struct LonLat {
  double lon;
  double lat;
};

/// Both are unpacked if either looks packed. If their letters say that they are swapped, they are
/// put right. Empty if the letters contradict each other.
std::optional<LonLat> join_degrees(WrittenDegrees lon, WrittenDegrees lat);

/// 'n', 's', 'e' or 'w' for that letter or its word, in any case, and else 0.
char hemisphere_of(std::string_view word);

/// For "NE", "northbound", "southWestBound", "Richtung Süden" and the like. A lone "O" is east in
/// some languages and west in others, and so is neither.
std::optional<Degrees> bearing_of_word(std::string_view word);

}  // namespace edsger
