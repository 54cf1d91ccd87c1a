#include "plugin/feeds/effect.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"

// An effect's most specific type that has a rule decides its kind. The record's own figures then go
// before the rule's, and any doubt about the record turns a closure into a slowdown.

namespace edsger::plugin::feeds {
namespace {

using traffic::FeedRule;
using traffic::FeedRules;
using traffic::IncidentKind;

struct FoundRule {
  FeedRule rule;
  /// The type that has it.
  std::string_view type;
  /// Types that the traffic profile does not know.
  std::vector<std::string_view> unknown;
};

FoundRule find_rule(const FeedRules& rules, Format format, const Effect& effect) {
  if (effect.rule) return {*effect.rule};
  // Waze uses the same words in the feed that it sends as in the one that it takes.
  const std::string_view table = name_of(format == Format::waze ? Format::cifs : format);
  const auto& by_type = rules.types.find(table)->second;
  const auto& plain = rules.plain_types.find(table)->second;
  FoundRule found;
  bool without_effect = false;
  for (const std::string& equals : effect.types) {
    // A harmless type does not cancel a worse one beside it, as "wet" does not cancel "snowDrifts".
    bool harmless = false;
    bool defers = false;
    for (const std::string_view type : split(equals, ' ')) {
      const std::string key = lower_case(type);
      const auto entry = by_type.find(key);
      if (entry == by_type.end()) {
        // The DATEX II reader makes this last word for any class, and few have a rule for it.
        if (!plain.contains(key) && !key.ends_with("onshoulder")) found.unknown.push_back(type);
        defers = defers || plain.contains(key);
      } else if (const std::optional<FeedRule>& rule = entry->second; !rule) {
        harmless = true;
      } else if (!without_effect && found.type.empty()) {
        found.rule = *rule;
        found.type = type;
      }
    }
    without_effect = without_effect || (harmless && !defers);
  }
  if (!found.type.empty()) return found;
  const bool known = without_effect && found.unknown.empty();
  throw Error(fmt::format(
      "{}: {:.200}",
      known ? "its type does not slow traffic" : "the traffic profile has no rule for its type",
      fmt::format("{}", fmt::join(effect.types, ", "))));
}

bool says_closed(const FeedRule& rule, const Impact& impact) {
  return rule.closes() || impact.passage == Impact::Passage::closed;
}

bool is_closure(const FeedRule& rule, const Effect& effect) {
  const Impact& impact = effect.impact;
  if (impact.passage == Impact::Passage::open) return false;
  // The lanes that remain are for those whom the closure spares.
  const bool spares_some = !effect.vehicles.empty() || effect.through_traffic_only;
  if (spares_some && says_closed(rule, impact)) return true;
  if (impact.lanes_open > 0 || impact.capacity > 0) return false;
  return says_closed(rule, impact) || impact.capacity ||
         (impact.lanes_open && impact.lanes_closed > 0);
}

/// Of the lanes, or else of the capacity.
std::optional<double> closed_share(const FeedRule& rule, const Impact& impact) {
  constexpr double some_lanes = 0.5;
  const double closed = impact.lanes_closed.value_or(0);
  if (impact.lanes_open > 0 && (impact.lanes_closed || says_closed(rule, impact))) {
    return closed / (closed + impact.lanes_open.value_or(0));
  }
  if (impact.capacity > 0) return 1 - impact.capacity.value_or(0);
  return says_closed(rule, impact) ? std::optional(some_lanes) : std::nullopt;
}

/// A measured delay goes before the lanes.
void set_speed(const FeedRules& rules, const FeedRule& rule, const Impact& impact, Report& report) {
  report.speed = impact.speed;
  report.delay = impact.delay;
  if (const std::optional<double> share = closed_share(rule, impact); share && !report.delay) {
    report.speed_factor = rules.speed_factor(report.kind, *share);
  }
  if (report.speed || report.delay || report.speed_factor) return;
  report.speed = rule.speed;
  report.speed_factor = rule.speed_factor;
}

}  // namespace

Ruling rule_on(const Effect& effect, const Record& record, const FeedRules& rules, Format format,
               Interpretation& remarks) {
  const auto [rule, type, unknown] = find_rule(rules, format, effect);
  if (!type.empty()) remarks.notes.push_back(fmt::format("by the rule for {}", type));
  for (const std::string_view word : unknown) {
    remarks.warnings.push_back(
        valid_utf8(fmt::format("the type '{:.60}' is not understood", word)));
  }
  Report report{.kind = rule.kind,
                .mean_remaining = rule.mean_duration,
                .vehicles = effect.vehicles,
                .through_traffic_only = effect.through_traffic_only};
  const auto cause = rules.causes.find(lower_case(effect.cause));
  const bool measure = rule.kind == IncidentKind::closure || rule.kind == IncidentKind::roadworks;
  if (measure && cause != rules.causes.end()) report.kind = cause->second;

  if (!is_closure(rule, effect)) {
    if (says_closed(rule, effect.impact)) remarks.notes.emplace_back("part of the road stays open");
    set_speed(rules, rule, effect.impact, report);
  } else if (record.doubts.empty() && unknown.empty()) {
    report.speed = 0_kmh;
  } else {
    for (const Doubt& doubt : record.doubts) remarks.warnings.push_back(doubt.reason);
    remarks.warnings.emplace_back("so it slows the road, and does not close it");
    report.speed_factor = rules.doubtful_speed_factor;
    if (report.kind == IncidentKind::closure) report.kind = IncidentKind::roadworks;
  }
  return {rule, std::move(report)};
}

}  // namespace edsger::plugin::feeds
