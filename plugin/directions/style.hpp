#pragma once

#include <cstdint>

#include "plugin/directions/wording.hpp"

namespace edsger::plugin {
class Options;
}

namespace edsger::plugin::directions {

/// How directions are to be written.
struct Style {
  enum class Units : std::uint8_t { metric, imperial, british_imperial };

  /// From the options `banner_instructions`, `voice_instructions`, `voice_units`, `language` and
  /// `roundabout_exits`.
  static Style take(Options& options);

  const Wording* wording = &Wording::english();
  bool banners = false;
  bool speech = false;
  Units units = Units::metric;
  bool ring_exits = true;
};

}  // namespace edsger::plugin::directions
