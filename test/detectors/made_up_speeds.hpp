#pragma once

#include <random>

#include "test/detectors/motorway.hpp"

namespace edsger::test {

/// Six sites on the motorway, with a rush hour and a common excess that lasts 40 minutes.
struct MadeUpSpeeds {
  MadeUpSpeeds(const Motorway& map, int days) {
    std::mt19937 random(1);
    const auto noise = [&] { return (double(random()) / 0x1p32 - 0.5) * std::sqrt(12.0); };
    for (int site = 0; site < 6; ++site)
      sites += fmt::format("s{},{},90\n", site, map.point((site + 0.5) * 5000 / 6));
    double excess = 0;
    for (int step = 0; step < 288 * days; ++step) {
      const std::string time = format_instant(noon - 12h - 400 * 24h + step * 5min);
      const double kept = std::exp(-5.0 / 40);
      excess = kept * excess + 0.15 * std::sqrt(1 - kept * kept) * noise();
      wide_mph += time;
      for (int site = 0; site < 6; ++site) {
        const bool rush = site >= 3 && step % 288 >= 7 * 12 && step % 288 < 10 * 12;
        const double speed = (rush ? 40 : 95) * std::exp(-excess);
        rows += fmt::format("s{},{},{:.3f}\n", site, time, speed);
        wide_mph += fmt::format(",{:.3f}", speed / 1.609344);
      }
      wide_mph += '\n';
    }
  }

  std::string sites = "id,lon,lat,bearing\n";
  std::string rows = "site,time,speed_kmh\n";
  std::string wide_mph = "time,s0,s1,s2,s3,s4,s5\n";
};

}  // namespace edsger::test
