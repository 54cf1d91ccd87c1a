#pragma once

#include <optional>

#include "preprocess/import/extract.hpp"
#include "preprocess/import/law/speed_laws.hpp"
#include "preprocess/import/tags/clauses.hpp"
#include "preprocess/import/tags/timetables.hpp"

namespace edsger::preprocess {

class RoadLimits;

/// Reads OSM tags for one vehicle, and counts what it drops or cannot understand.
class TagRules {
 public:
  TagRules(const VehicleProfile& vehicle, Timetables& timetables, graph::Tally& dropped);
  TagRules(const TagRules&) = delete;
  TagRules& operator=(const TagRules&) = delete;

  /// Empty if the way is not a road for this vehicle. Its speeds are those of its class.
  std::optional<WayUse> way(const Tags& tags);
  /// Gives such a road the speeds that its tags and the law of its country allow.
  void set_speeds(const Tags& tags, const SpeedLaw& law, WayUse& use);
  /// How a way that is no such road looks to a driver who sees it along its direction, without its
  /// place and signs. Empty if nobody would take it for a road.
  std::optional<graph::SideRoad> side_road(const Tags& tags);
  /// A way's turn lanes, as graph::Sign has them.
  std::string turn_lanes(const Tags& tags, Along along);
  NodeUse node(const Tags& tags);
  /// The restrictions of a relation that bind this vehicle, without their members.
  std::vector<OsmRestriction> restrictions(const Tags& tags);
  /// What a manoeuvre relation says, without its members.
  std::optional<graph::ManoeuvreRule> manoeuvre(const Tags& tags);

  void drop(const std::string& kind, std::string_view reason);
  /// For reading a file a second time.
  void forget_dropped() { dropped_.clear(); }

 private:
  /// When the vehicle may pass.
  struct Permission {
    Timetable timetable;
    std::string refusal;      // the tag that keeps it out for good, if one does
    bool is_private = false;  // where it is restricted
    Condition toll{false};

    void add(const Timetable& other, std::string_view key, std::string_view value);
    bool never() const { return timetable.best() == graph::Passage::closed; }
  };

  /// Counts a tag once for each object, however often it is read.
  void complain(std::string_view key, std::string_view value);

  // In access_tags.cpp.
  graph::Passage passage_of(const Clause& clause);
  Timetable timetable_of(std::span<const Clause> clauses);
  /// `closing` is what keeps the vehicle out unless the access tags say otherwise; with `by_mode`,
  /// they must name its mode to do so.
  Permission access(const Tags& tags, WayPart part, const Permission& closing, bool by_mode);
  Permission closing_tags(const Tags& tags, WayPart part);
  void limit_direction(const Tags& tags, Along along, Permission& permission);

  // In size_tags.cpp.
  void limit_size(const Tags& tags, WayPart part, bool is_physical, Permission& permission);
  void limit_load(const Tags& tags, WayPart part, Permission& permission);
  /// The most lanes that a tag about access, size, load or toll lists.
  std::size_t count_lanes(const Tags& tags, Along along) const;

  // In speed_tags.cpp.
  void set_speed(const Tags& tags, const VehicleProfile::Road& road, const RoadLimits& limits,
                 Along along, WayUse::Direction& direction);

  /// `class_tag` is not empty if the class of the road keeps the vehicle out.
  Permission lane_permission(const Tags& tags, WayPart part, std::string_view class_tag);
  /// That of the best lane.
  Permission way_permission(const Tags& tags, Along along, std::string_view class_tag);
  std::string barrier_refusal(const Tags& tags) const;
  Timetable opening_hours(const Tags& tags);

  const VehicleProfile& vehicle_;
  Timetables& timetables_;
  graph::Tally& dropped_;
  ClauseReader clauses_;
  std::vector<std::string> complaints_;  // about the current object
};

/// A tag as a reason for dropping something.
std::string tag_text(std::string_view key, std::string_view value);

inline bool among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

inline bool is_ferry(const Tags& tags) {
  return among(tags["route"], {"ferry", "shuttle_train"});
}

/// Applies a clause. An exemption such as "none @ destination" only softens a ban.
void set_passage(Timetable& timetable, graph::Passage passage, const Clause& clause);

}  // namespace edsger::preprocess
