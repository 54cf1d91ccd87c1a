#include "preprocess/import/law/area.hpp"

namespace edsger::preprocess {

Area::Area(std::vector<Side> sides) {
  std::erase_if(sides, [](const Side& side) { return side.from.y == side.to.y; });
  if (sides.empty()) return;
  double climb = 0;
  for (Side& side : sides) {
    if (side.from.y > side.to.y) std::swap(side.from, side.to);
    box_.add(side.from);
    box_.add(side.to);
    climb += side.to.lat() - side.from.lat();
  }
  // A band is as high as the mean side, so that a side lies in two bands on average.
  const double mean_climb = climb / static_cast<double>(sides.size());
  bands_.resize(static_cast<std::size_t>((box_.max.lat() - box_.min.lat()) / mean_climb) + 1);
  for (const Side& side : sides) {
    for (std::size_t band = band_of(side.from.y); band <= band_of(side.to.y); ++band)
      bands_[band].push_back(side);
  }
}

std::size_t Area::band_of(std::int32_t y) const {
  const std::int64_t south = box_.min.y;
  return static_cast<std::size_t>((y - south) * std::ssize(bands_) / (box_.max.y - south + 1));
}

bool Area::contains(graph::Coordinate point) const {
  if (bands_.empty() || box_.nearest_to(point) != point) return false;
  // A ray to the east crosses an odd number of sides. Each product is below 2^63.
  bool inside = false;
  for (const auto& [from, to] : bands_[band_of(point.y)]) {
    if (point.y < from.y || point.y >= to.y) continue;
    const std::int64_t x = from.x;
    const std::int64_t y = from.y;
    if ((point.x - x) * (to.y - y) < (to.x - x) * (point.y - y)) inside = !inside;
  }
  return inside;
}

}  // namespace edsger::preprocess
