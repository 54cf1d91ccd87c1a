#include "edsger/base/text.hpp"
#include "preprocess/import/tags/quantities.hpp"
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

constexpr Speed unlimited(infinity);

/// A limit that is tagged only by lane, or by the rule that sets it.
std::optional<Speed> implied_limit(const Tags& tags, const ByWord<Speed>& named) {
  for (const std::string_view key :
       {"maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic"}) {
    if (tags[key].find(':') == std::string_view::npos) continue;  // they often say only "sign"
    if (const auto limit = parse_speed_limit(lower_case(tags[key]), named)) return limit;
  }
  if (tags["maxspeed:lanes"].empty()) return std::nullopt;
  return parse_speed_limit(lower_case(tags["maxspeed:lanes"]), named);
}

}  // namespace

void TagRules::set_speed(const Tags& tags, const VehicleProfile::Road& road, Along along,
                         WayUse::Direction& direction) {
  // `speed_of(clause)` is empty for a value that says nothing.
  const auto read_cap = [&](std::string_view key, Speed otherwise, auto speed_of) {
    SpeedCap cap(otherwise);
    for (const Clause& clause : clauses_.read(tags, key, {along})) {
      const std::optional<Speed> speed = speed_of(clause);
      if (speed && !clause.for_destination) cap.set(*speed, clause.when.given({&vehicle_.own}));
    }
    return cap;
  };
  const auto as_limit = [&](const Clause& clause) -> std::optional<Speed> {
    if (among(clause.value, {"signals", "variable", "implicit"})) return std::nullopt;
    const auto limit = parse_speed_limit(clause.value, vehicle_.named_limits);
    if (!limit) complain(clause.key, tags[clause.key]);
    return limit ? std::optional(*limit * road.limit_share) : std::nullopt;
  };

  std::vector<SpeedCap> caps{SpeedCap(vehicle_.top_speed),
                             read_cap("maxspeed:advisory", unlimited, as_limit)};
  // An advised speed stands in for a limit that is not tagged.
  const std::optional<Speed> implied = implied_limit(tags, vehicle_.named_limits);
  const Speed advised = caps.back().highest();
  caps.push_back(read_cap("maxspeed",
                          implied               ? *implied * road.limit_share
                          : advised < unlimited ? advised
                                                : road.speed,
                          as_limit));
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
