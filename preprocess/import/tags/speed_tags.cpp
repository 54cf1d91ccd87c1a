#include "edsger/base/text.hpp"
#include "preprocess/import/law/road_limits.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

namespace edsger::preprocess {
namespace {

/// The most that one kind of tag allows, at each time. The times of its cases do not overlap.
class SpeedCap {
 public:
  struct Case {
    Condition when;
    Speed speed;
  };

  explicit SpeedCap(Speed speed) : cases_{{Condition(), speed}} {}

  void set(Speed speed, const Condition& when) {
    for (Case& each : cases_) each.when = each.when & !when;
    cases_.push_back({when, speed});
    std::erase_if(cases_, [](const Case& each) { return each.when.never(); });
  }

  Speed highest() const { return std::ranges::max_element(cases_, {}, &Case::speed)->speed; }
  std::span<const Case> cases() const { return cases_; }

 private:
  std::vector<Case> cases_;
};

/// Whether a clause is from a tag such as maxspeed:hgv, whose sign binds beside the general one.
bool is_for_goods(const Clause& clause) {
  return std::ranges::any_of(split(clause.key, ':'), [](std::string_view part) {
    return part.starts_with("hgv") || among(part, {"goods", "N1", "N2", "N3"});
  });
}

}  // namespace

void TagRules::set_speeds(const Tags& tags, const SpeedLaw& law, WayUse& use) {
  complaints_.clear();
  const RoadLimits limits(tags, use.road_class, law, vehicle_);
  for (const Along along : {Along::forward, Along::backward}) {
    WayUse::Direction& direction = use.directions.at(static_cast<std::size_t>(along));
    if (direction.speed > 0_kmh)
      set_speed(tags, vehicle_.roads[use.road_class].value(), limits, along, direction);
  }
}

void TagRules::set_speed(const Tags& tags, const VehicleProfile::Road& road,
                         const RoadLimits& limits, Along along, WayUse::Direction& direction) {
  // `speed_of(clause)` is empty for a value that says nothing.
  const auto read_cap = [&](std::string_view key, Speed otherwise, auto speed_of) {
    SpeedCap cap(otherwise);
    for (const Clause& clause : clauses_.read(tags, key, {along})) {
      const std::optional<Speed> speed = speed_of(clause);
      if (speed && !clause.for_destination) cap.set(*speed, clause.when.given({&vehicle_.own}));
    }
    return cap;
  };
  const auto limit_of = [&](const Clause& clause) -> std::optional<Speed> {
    if (among(clause.value, {"signals", "variable", "implicit"})) return std::nullopt;
    const std::optional<Speed> limit = limits.parse(clause.value);
    if (!limit) complain(clause.key, tags[clause.key]);
    return limit;
  };
  const auto as_limit = [&](const Clause& clause) {
    const std::optional<Speed> limit = limit_of(clause);
    return limit ? std::optional(*limit * road.limit_share) : std::nullopt;
  };
  const auto as_general_limit = [&](const Clause& clause) {
    return is_for_goods(clause) ? std::nullopt : as_limit(clause);
  };
  // A vehicle's own limit is below what the road is built for, so it drives at all of it. A tag
  // that repeats that limit changes nothing.
  const auto as_own_limit = [&](const Clause& clause) -> std::optional<Speed> {
    const std::optional<Speed> limit = is_for_goods(clause) ? limit_of(clause) : std::nullopt;
    if (!limit) return std::nullopt;
    if (*limit < limits.own() - kmh(0.5)) return std::min(*limit * road.limit_share, limits.own());
    return limits.tags_may_raise() ? *limit : limits.own();
  };

  std::vector<SpeedCap> caps{SpeedCap(vehicle_.top_speed),
                             read_cap("maxspeed", limits.own(), as_own_limit),
                             read_cap("maxspeed:advisory", unlimited, as_limit)};
  // An advised speed stands in for a limit that is not tagged.
  const std::optional<Speed> implied = limits.implied();
  const Speed advised = caps.back().highest();
  const Speed assumed = std::min(advised < unlimited ? advised : road.speed, limits.by_default());
  Speed untagged = implied ? *implied * road.limit_share : assumed;
  if (limits.is_calmed()) untagged = std::min(untagged, assumed);
  caps.push_back(read_cap("maxspeed", untagged, as_general_limit));
  if (vehicle_.own.trailer) caps.push_back(read_cap("maxspeed:trailer", unlimited, as_limit));
  if (vehicle_.own.hazmat) caps.push_back(read_cap("maxspeed:hazmat", unlimited, as_limit));
  for (const auto& kind : {std::pair("surface", &vehicle_.surface_speeds),
                           std::pair("smoothness", &vehicle_.smoothness_speeds),
                           std::pair("tracktype", &vehicle_.track_speeds)}) {
    caps.push_back(read_cap(kind.first, unlimited, [&](const Clause& clause) {
      const auto most = kind.second->find(clause.value);
      return most != kind.second->end() ? most->second : unlimited;
    }));
  }

  // Free flow is the best of all times, so that no search underestimates a road.
  const Speed best = std::ranges::min_element(caps, {}, &SpeedCap::highest)->highest();
  direction.speed =
      lower_case(tags["oneway"]) == "alternating" ? best * vehicle_.alternating_share : best;
  std::vector<SpeedCap::Case> slower;
  for (const SpeedCap& cap : caps) {
    std::ranges::copy_if(cap.cases(), std::back_inserter(slower),
                         [&](auto& each) { return each.speed < best; });
  }
  // The last rule that holds decides, so the slowest comes last.
  std::ranges::stable_sort(slower, std::greater(), &SpeedCap::Case::speed);
  std::vector<graph::TimeRule> rules;
  for (const auto& [when, speed] : slower) {
    when.append_to(rules, {.first_date = std::max(graph::in_thousandths(speed / best), 1U)});
  }
  direction.speed_timetable = timetables_.add(rules);
}

}  // namespace edsger::preprocess
