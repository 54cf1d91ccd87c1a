#include "preprocess/import/tags/tag_rules.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/quantities.hpp"

// The rules for a way as a whole. Each kind of tag has a file of its own beside this.

namespace edsger::preprocess {

using graph::Edge;
using graph::Passage;
using graph::RoadClass;

namespace {

std::uint32_t way_flags(const Tags& tags) {
  const bool at_street_level =
      among(tags["tunnel"], {"building_passage", "passage", "avalanche_protector"});
  const bool underground = tags["location"] == "underground" ||
                           (tags["covered"] == "yes" && tags["layer"].starts_with('-'));
  return (at_street_level ? graph::Way::at_street_level : 0) |
         (underground ? graph::Way::underground : 0) |
         (tags["junction"] == "roundabout" ? graph::Way::roundabout : 0) |
         (tags["junction"] == "circular" ? graph::Way::circular : 0) |
         (tags["driving_side"] == "left" ? graph::Way::keeps_left : 0);
}

std::optional<RoadClass> class_named(std::string_view name) {
  const auto* found = std::ranges::find(graph::road_class_names, name);
  if (found == graph::road_class_names.end()) return std::nullopt;
  return static_cast<RoadClass>(found - graph::road_class_names.begin());
}

}  // namespace

std::string tag_text(std::string_view key, std::string_view value) {
  return fmt::format("{}={}", key, value);
}

TagRules::TagRules(const VehicleProfile& vehicle, Timetables& timetables, graph::Tally& dropped)
    : vehicle_(vehicle),
      timetables_(timetables),
      dropped_(dropped),
      clauses_(vehicle, [this](auto key, auto value) { complain(key, value); }) {}

void TagRules::drop(const std::string& kind, std::string_view reason) {
  // Values are free text, so the report needs a bound.
  constexpr std::size_t most_reasons = 60;
  constexpr std::size_t longest_reason = 80;
  auto& reasons = dropped_[kind];
  const std::string text = valid_utf8(reason.substr(0, longest_reason));
  ++reasons[reasons.size() < most_reasons || reasons.contains(text) ? text : "other"];
}

void TagRules::complain(std::string_view key, std::string_view value) {
  if (std::ranges::count(complaints_, key) > 0) return;
  complaints_.emplace_back(key);
  drop("tags", tag_text(key, value));
}

TagRules::Permission TagRules::lane_permission(const Tags& tags, WayPart part,
                                               std::string_view class_tag) {
  Permission closing = closing_tags(tags, part);
  if (!class_tag.empty()) {
    closing.timetable.set(Passage::closed);
    closing.refusal = class_tag;
  }
  Permission permission = access(tags, part, closing, !is_ferry(tags));
  limit_size(tags, part, !is_ferry(tags), permission);
  limit_load(tags, part, permission);
  for (const Clause& clause : clauses_.read(tags, "toll", part)) {
    permission.toll =
        clause.value == "no" ? permission.toll & !clause.when : permission.toll | clause.when;
  }
  return permission;
}

TagRules::Permission TagRules::way_permission(const Tags& tags, Along along,
                                              std::string_view class_tag) {
  const std::size_t lanes = count_lanes(tags, along);
  Permission best =
      lane_permission(tags, {along, lanes > 0 ? std::optional(0U) : std::nullopt}, class_tag);
  for (std::size_t lane = 1; lane < lanes; ++lane) {
    const Permission other = lane_permission(tags, {along, lane}, class_tag);
    if (best.never()) {
      best = other;
    } else if (!other.never()) {
      best.timetable.offer(other.timetable);
      best.toll = best.toll & other.toll;
      best.is_private = best.is_private && other.is_private;
    }
  }
  limit_direction(tags, along, best);
  return best;
}

std::optional<WayUse> TagRules::way(const Tags& tags) {
  complaints_.clear();
  const bool ferry = is_ferry(tags);
  const std::string_view kind = ferry ? "ferry" : tags["highway"];
  if (kind.empty()) return std::nullopt;
  const auto skip = [&](std::string_view reason) {
    drop("ways", reason);
    return std::nullopt;
  };

  // A pedestrian street or a path that lets vehicles in is driven like a living street.
  const bool pedestrian = among(kind, {"pedestrian", "cycleway", "path", "footway"});
  const std::optional<RoadClass> road_class = class_named(pedestrian ? "living_street" : kind);
  const std::string class_tag = tag_text(ferry ? "route" : "highway", kind);
  if (!road_class || !vehicle_.roads[*road_class]) return skip(class_tag);
  if (tags["area"] == "yes") return skip("area=yes");
  const VehicleProfile::Road& road = *vehicle_.roads[*road_class];

  std::uint8_t flags = ferry ? Edge::ferry : 0;
  if (!among(tags["tunnel"], {"", "no"})) flags |= Edge::tunnel;
  if (*road_class <= RoadClass::motorway_link) flags |= Edge::motorway;
  if (vehicle_.restricted_services.contains(tags["service"])) flags |= Edge::restricted;

  WayUse use{.road_class = *road_class,
             .flags = way_flags(tags),
             .side_is_tagged = among(tags["driving_side"], {"left", "right"})};
  std::vector<std::string> refusals;
  for (const Along along : {Along::forward, Along::backward}) {
    Permission permission =
        way_permission(tags, along, road.needs_permission || pedestrian ? class_tag : "");
    if (permission.never()) {
      refusals.push_back(std::move(permission.refusal));
      continue;
    }
    WayUse::Direction& direction = use.directions.at(static_cast<std::size_t>(along));
    direction.speed = road.speed;
    direction.flags = flags;
    if (permission.timetable.best() == Passage::restricted) {
      direction.flags |= Edge::restricted;
      direction.is_private = permission.is_private;
    }
    if (!permission.toll.given({&vehicle_.own}).never()) direction.flags |= Edge::toll;
    direction.toll_varies = !permission.toll.always() && !permission.toll.never();
    if (direction.toll_varies) {
      permission.timetable.set(Passage::closed,
                               permission.toll & Condition::test(graph::Operation::avoids_tolls));
    }
    direction.timetable = timetables_.add(permission.timetable);
  }
  if (refusals.size() == 2) return skip(refusals.front());
  if (ferry && !tags["duration"].empty()) {
    const auto duration = parse_duration(lower_case(tags["duration"]));
    if (!duration) complain("duration", tags["duration"]);
    use.duration = duration.value_or(Seconds(0));
  }
  return use;
}

std::optional<graph::SideRoad> TagRules::side_road(const Tags& tags) {
  using graph::SideRoad;
  const std::string_view kind = tags["highway"];
  const auto road_class = class_named(among(kind, {"busway", "bus_guideway"}) ? "service" : kind);
  if (!road_class || *road_class >= RoadClass::track || tags["area"] == "yes") return std::nullopt;
  SideRoad road{.road_class = *road_class};
  for (const Along along : {Along::forward, Along::backward}) {
    Permission permission;
    limit_direction(tags, along, permission);
    if (!permission.never())
      road.flags |= along == Along::forward ? SideRoad::leads_away : SideRoad::leads_in;
  }
  if (among(tags["junction"], {"roundabout", "circular"})) road.flags |= SideRoad::on_ring;
  // Drivers tell a road that is shut to all traffic from one that is shut to their vehicle.
  for (const std::string_view key : {"motor_vehicle", "vehicle", "access"}) {
    if (tags[key].empty()) continue;
    if (!vehicle_.allowed_access.contains(tags[key]) &&
        !vehicle_.allowed_access.contains(tags["motorcar"])) {
      road.flags |= SideRoad::restricted;
    }
    break;
  }
  return road;
}

}  // namespace edsger::preprocess
