#include <algorithm>
#include <cmath>
#include <set>

#include "src/base/columns/lanes.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {
namespace {

/// One station may count both directions, and its site lies on only one of them.
void rule_out_other_directions(std::span<LaneValue> values, std::optional<Degrees> bearing) {
  const auto key_of = [](const LaneValue& one) {
    const std::optional<Degrees> compass = bearing_of_word(one.direction);
    return compass ? std::to_string(compass->count()) : column_key(one.direction);
  };
  const auto is_off_by = [&](const LaneValue& one) -> std::optional<Degrees> {
    const std::optional<Degrees> compass = bearing_of_word(one.direction);
    if (!compass || !bearing) return std::nullopt;
    return Degrees(std::abs(std::remainder((*compass - *bearing).count(), 360)));
  };
  std::set<std::string> all;
  std::set<std::string> fitting;
  for (const LaneValue& one : values) {
    if (one.direction.empty()) continue;
    all.insert(key_of(one));
    if (is_off_by(one).value_or(180_deg) <= 45_deg) fitting.insert(key_of(one));
  }
  for (LaneValue& one : values) {
    if (one.direction.empty()) continue;
    if (all.size() > 1 && fitting.size() != 1) {
      one.misfit = "one of several directions of a site; each needs a site of its own";
    } else if (all.size() > 1 ? !fitting.contains(key_of(one)) : is_off_by(one) > 135_deg) {
      one.misfit = "another direction than its site has";
    }
  }
}

}  // namespace

std::optional<Speed> combine_lanes(std::span<LaneValue> values, std::optional<Metres> length,
                                   std::optional<Degrees> bearing) {
  struct Lane {
    Speed speed;
    std::optional<double> weight;
    /// A speed of 0 with no vehicles to show for it is more likely an empty lane than a standstill.
    std::pair<bool, LaneValue::Extent> merit;
  };
  rule_out_other_directions(values, bearing);
  std::vector<Lane> lanes;
  for (LaneValue& one : values) {
    const Seconds* time = std::get_if<Seconds>(&one.value);
    if (time != nullptr && !length)
      one.misfit = "a travel time for a site that is a point; a time needs a line as its geometry";
    if (!one.misfit.empty()) continue;
    const Speed speed = time != nullptr ? length.value_or(0_m) / *time : std::get<Speed>(one.value);
    if (speed > fastest_reading) {
      one.misfit = "an impossible speed, above 250 km/h";
    } else {
      lanes.push_back({speed, one.weight, {speed > 0_kmh || one.weight, one.extent}});
    }
  }
  if (lanes.empty()) return std::nullopt;
  const auto best = std::ranges::max(lanes, {}, &Lane::merit).merit;
  std::erase_if(lanes, [&](const Lane& lane) { return lane.merit != best; });
  if (lanes.size() == 1) return lanes.front().speed;
  // The order of the rows must not change even the last digit, by which a stuck detector is known.
  std::ranges::sort(lanes, {}, [](const Lane& lane) { return std::pair(lane.speed, lane.weight); });
  const bool weighted =
      std::ranges::all_of(lanes, [](const Lane& lane) { return lane.weight.has_value(); });
  Speed sum;
  double weights = 0;
  for (const Lane& lane : lanes) {
    const double weight = weighted ? lane.weight.value_or(1) : 1;
    sum += lane.speed * weight;
    weights += weight;
  }
  return sum / weights;
}

}  // namespace edsger
