#include "plugin/osrm/congestion.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace edsger::plugin {
namespace {

struct CongestionBand {
  std::string_view level;
  /// Of free flow. The colours of the map change at the same figures.
  double least_percent;
  /// Mapbox's navigation gives a number this level from here on.
  int least_number;
};

constexpr auto congestion_bands = std::to_array<CongestionBand>(
    {{"low", 70, 0}, {"moderate", 55, 40}, {"heavy", 40, 60}, {"severe", 0, 80}});

}  // namespace

int congestion_number(Seconds free_flow, Seconds expected) {
  constexpr double rounding = 2.5;  // a tile gives percentages in steps of 5
  const double percent = expected > free_flow ? 100 * (free_flow / expected) : 100;
  double fastest = 100;
  for (auto band = congestion_bands.begin();; ++band) {
    const bool is_last = band + 1 == congestion_bands.end();
    const double slowest = std::max(0.0, band->least_percent - rounding);
    if (is_last || percent >= slowest) {
      const int most = is_last ? 100 : band[1].least_number - 1;
      return static_cast<int>(std::lround(
          std::lerp(band->least_number, most, (fastest - percent) / (fastest - slowest))));
    }
    fastest = slowest;
  }
}

std::string_view congestion_level(int number) {
  std::string_view level;
  for (const CongestionBand& band : congestion_bands) {
    if (number >= band.least_number) level = band.level;
  }
  return level;
}

}  // namespace edsger::plugin
