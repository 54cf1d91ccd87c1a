#include "edsger/traffic/feed_rules.hpp"

#include <iterator>
#include <sstream>

#include "edsger/base/text.hpp"
#include "edsger/traffic/incident_report.hpp"

namespace edsger::traffic {
namespace {

IncidentKind read_kind(const Value& name) {
  return static_cast<IncidentKind>(name.one_of(incident_kind_names));
}

Seconds read_minutes(const Value& minutes) {
  return Seconds(60 * minutes.number(0.1, 1e6));
}

std::optional<FeedRule> read_rule(const Value& table) {
  if (table.is_boolean() && !table.boolean()) return std::nullopt;
  table.allow_only({"kind", "speed_kmh", "speed_factor", "length_m", "mean_minutes"});
  return FeedRule::read(table);
}

}  // namespace

FeedRule FeedRule::read(const Value& table) {
  FeedRule rule{.kind = read_kind(table.at("kind"))};
  // A profile's own keys come before the inherited ones, so the first way to give a speed wins.
  for (const Value& member : table.members()) {
    if (rule.speed || rule.speed_factor) break;
    if (member.key() == "speed_kmh") rule.speed = kmh(member.number(0, 400));
    if (member.key() == "speed_factor") rule.speed_factor = member.number(0.01, 1);
  }
  if (const Value* length = table.find("length_m")) {
    rule.length = Metres(length->number(1, max_queue_length.count()));
  }
  if (const Value* mean = table.find("mean_minutes")) rule.mean_duration = read_minutes(*mean);
  return rule;
}

FeedRules FeedRules::read(const Value& table) {
  table.allow_only({"radius_m", "unsure_closure_minutes", "stale_minutes", "likely", "possible",
                    "doubtful_speed_factor", "lanes", "causes", "datex", "cifs", "wzdx", "open511",
                    "speeds", "plain"});
  FeedRules rules{.radius = Metres(table.at("radius_m").number(1, 500)),
                  .unsure_closure_delay = read_minutes(table.at("unsure_closure_minutes")),
                  .stale_after = read_minutes(table.at("stale_minutes")),
                  .likely = table.at("likely").number(0.05, 1),
                  .possible = table.at("possible").number(0.05, 1),
                  .doubtful_speed_factor = table.at("doubtful_speed_factor").number(0.01, 1)};
  for (const Value& kind : table.at("lanes").members()) {
    auto& factors = rules.lane_factors.at(kind.key_among(incident_kind_names));
    if (kind.items().size() != factors.size()) {
      kind.fail("expected 4 factors: for no lane closed, up to a third, up to half, and more");
    }
    for (std::size_t i = 0; i < factors.size(); ++i) factors[i] = kind.items()[i].number(0.01, 1);
  }
  for (const Value& cause : table.at("causes").members()) {
    rules.causes.emplace(lower_case(cause.key()), read_kind(cause));
  }
  for (const char* format : {"datex", "cifs", "wzdx", "open511", "speeds"}) {
    auto& types = rules.types[format];
    for (const Value& type : table.at(format).members()) {
      types.emplace(lower_case(type.key()), read_rule(type));
    }
    auto& plain = rules.plain_types[format];
    if (const Value* lists = table.at("plain").find(format)) {
      for (const Value& list : lists->members()) {
        std::istringstream words(lower_case(list.string()));
        plain.insert(std::istream_iterator<std::string>(words), {});
      }
    }
  }
  return rules;
}

double FeedRules::speed_factor(IncidentKind kind, double closed_share) const {
  constexpr std::array steps{0.0, 0.34, 0.5};
  const auto step = std::ranges::lower_bound(steps, closed_share) - steps.begin();
  return lane_factors.at(static_cast<std::size_t>(kind)).at(static_cast<std::size_t>(step));
}

}  // namespace edsger::traffic
