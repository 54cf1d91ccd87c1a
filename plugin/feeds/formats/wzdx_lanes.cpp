#include "plugin/feeds/formats/wzdx_lanes.hpp"

#include <map>

#include <fmt/core.h>

#include "src/traffic/vehicle_group_json.hpp"

namespace edsger::plugin::feeds {
namespace {

using traffic::Measure;

enum class LaneKind : std::uint8_t { through, ramp, other };

const Vocabulary<LaneKind>& wzdx_lane_words() {
  static const Vocabulary<LaneKind> words{
      // LaneType, of versions 3.0 to 4.2
      {LaneKind::through,
       "general lane left-lane right-lane middle-lane center-lane alternating-flow-lane "
       "reversible-lane left-merging-lane right-merging-lane unknown"},
      {LaneKind::ramp,
       "exit-lane exit-ramp entrance-lane entrance-ramp left-exit-lane right-exit-lane "
       "left-entrance-lane right-entrance-lane left-exit-ramp right-exit-ramp "
       "left-second-exit-ramp "
       "right-second-exit-ramp left-entrance-ramp right-entrance-ramp left-second-entrance-ramp "
       "right-second-entrance-ramp"},
      {LaneKind::other,
       "sidewalk bike-lane shoulder left-shoulder right-shoulder parking median hov-lane "
       "two-way-center-turn-lane center-left-turn-lane left-turning-lane right-turning-lane"}};
  return words;
}

bool is_open_lane(Node lane, Record& record) {
  static const Vocabulary<bool> words{
      // LaneStatus
      {true,
       "open shift-left shift-right merge-left merge-right alternating-flow alternating-one-way"},
      {false, "closed"}};
  return words.read("the lane status", lane.text_of("status"), record).value_or(true);
}

/// The first five are those of traffic::Measure.
enum class Limit : std::uint8_t {
  height,
  width,
  length,
  weight,
  axle_load,
  trucks,
  trailers,
  through_traffic,
  unsure,
  none
};

const Vocabulary<Limit>& wzdx_restriction_words() {
  static const Vocabulary<Limit> words{
      // RestrictionType
      {Limit::height, "reduced-height"},
      {Limit::width, "reduced-width"},
      {Limit::length, "reduced-length"},
      {Limit::weight, "reduced-weight gross-weight-limit"},
      {Limit::axle_load, "axle-load-limit"},
      {Limit::trucks, "no-trucks"},
      {Limit::trailers, "towing-prohibited"},
      {Limit::through_traffic, "local-access-only"},
      {Limit::unsure, "hov-2 hov-3 travel-peak-hours-only"},
      {Limit::none, "no-parking no-passing permitted-oversize-loads-prohibited"}};
  return words;
}

/// In metres or tonnes. It is 0 if the restriction gives none that can be used.
double read_limit_size(Node restriction, Limit limit, Record& record) {
  struct Unit {
    bool of_weight;
    double factor;
  };
  static const Vocabulary<Unit> units{
      // UnitOfMeasurement. A ton is the short ton of the United States.
      {{false, 0.3048}, "feet"},      {{false, 0.0254}, "inches"},
      {{false, 0.01}, "centimeters"}, {{true, 0.00045359237}, "pounds"},
      {{true, 0.90718474}, "tons"},   {{true, 0.001}, "kilograms"}};
  if (limit > Limit::axle_load || restriction.json()->is_string()) return 0;
  const bool old = !restriction["type"];  // version 3 has longer names
  const double value = restriction[old ? "restriction_value" : "value"].number(0, 1e9).value_or(0);
  const auto unit =
      units.read("the unit", restriction.text_of(old ? "restriction_units" : "unit"), record);
  const bool of_weight = limit == Limit::weight || limit == Limit::axle_load;
  if (!unit || unit->of_weight != of_weight) return 0;
  return std::min(value * unit->factor, traffic::max_vehicle_size);
}

/// With the size of each.
using Limits = std::map<Limit, double>;

Limits read_limits(Node list, Record& record) {
  Limits limits;
  for (const Node item : list.children()) {
    const std::string word = item.json()->is_string() ? item.text()
                             : item["type"]           ? item.text_of("type")
                                                      : item.text_of("restriction_type");
    const Limit limit =
        wzdx_restriction_words().read("the restriction", word, record).value_or(Limit::none);
    if (limit == Limit::none) continue;
    const double size = read_limit_size(item, limit, record);
    double& kept = limits[limit];
    kept = kept > 0 && size > 0 ? std::min(kept, size) : std::max(kept, size);
  }
  return limits;
}

/// A vehicle needs only one lane that takes it.
Limits common_limits(const std::vector<Node>& open_lanes, Record& record) {
  Limits common;
  for (const Node& lane : open_lanes) {
    const Limits own = read_limits(lane["restrictions"], record);
    if (&lane == &open_lanes.front()) common = own;
    std::erase_if(common, [&](const auto& limit) { return !own.contains(limit.first); });
    for (auto& [limit, size] : common)
      size = own.at(limit) > 0 && size > 0 ? std::max(size, own.at(limit)) : 0;
  }
  return common;
}

void add_bans(const Limits& limits, Record& record) {
  std::vector<traffic::VehicleGroup> banned;
  for (const auto& [limit, size] : limits) {
    if (limit == Limit::through_traffic) {
      record.further_effects.push_back(ban(record.locations, {}));
    } else if (limit == Limit::trucks) {
      banned.push_back({{traffic::VehicleType::truck}});
    } else if (limit == Limit::trailers) {
      banned.push_back({.trailer = true});
    } else if (limit == Limit::unsure) {
      banned.push_back({.unsure = true});
    } else if (size > 0) {
      banned.push_back(vehicles_above(static_cast<Measure>(limit), size));
    } else {
      record.note("a restriction does not say above which size it binds");
      banned.push_back(perhaps_heavy_vehicles());
    }
  }
  if (!banned.empty()) record.further_effects.push_back(ban(record.locations, std::move(banned)));
}

/// The lanes that traffic on this road uses. If there are only a ramp's, the road is that ramp.
std::vector<Node> driving_lanes(Node lanes, Record& record) {
  std::vector<Node> through;
  std::vector<Node> ramp;
  for (const Node lane : lanes.children()) {
    const auto kind = wzdx_lane_words().read("the lane type", lane.text_of("type"), record);
    if (kind != LaneKind::other) (kind == LaneKind::ramp ? ramp : through).push_back(lane);
  }
  if (!through.empty() || ramp.empty()) return through;
  for (Location& location : record.locations) location.carriageway = Report::Carriageway::slip;
  return ramp;
}

}  // namespace

void read_wzdx_lanes_and_restrictions(Node properties, Record& record) {
  const std::string impact = lower_case(properties.text_of("vehicle_impact"));
  // By the second business rule, a list of lanes has every lane.
  std::vector<Node> lanes = driving_lanes(properties["lanes"], record);
  const auto closed = static_cast<double>(
      std::erase_if(lanes, [&](Node lane) { return !is_open_lane(lane, record); }));
  const bool all_closed = closed > 0 && lanes.empty();
  if (impact == "all-lanes-closed") {
    if (!all_closed && !properties["lanes"].children().empty()) {
      record.doubt("its list of lanes does not bear out 'all-lanes-closed'");
    }
  } else if (closed > 0) {
    record.impact.lanes_closed = closed;
    record.impact.lanes_open = static_cast<double>(lanes.size());
    if (all_closed && !impact.empty() && impact != "unknown") {
      record.doubt(fmt::format("all its lanes are closed, and yet its impact is '{:.40}'", impact));
    }
  }

  const Limits limits = read_limits(properties["restrictions"], record);
  // A road that is closed, and open to local access, is closed to through traffic.
  if (limits.contains(Limit::through_traffic) && (impact == "all-lanes-closed" || all_closed)) {
    record.through_traffic_only = true;
    Limits others = limits;
    others.erase(Limit::through_traffic);
    return add_bans(others, record);
  }
  add_bans(limits, record);
  add_bans(common_limits(lanes, record), record);
}

}  // namespace edsger::plugin::feeds
