#include "edsger/base/text.hpp"
#include "preprocess/import/tags/opening_hours.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

// The relations that ban a turn, and those that say what to call one.

namespace edsger::preprocess {
namespace {

std::optional<Degrees> angle_of_restriction(std::string_view value) {
  if (value.ends_with("_left_turn")) return Degrees(-90);
  if (value.ends_with("_right_turn")) return 90_deg;
  if (value.ends_with("_u_turn")) return 180_deg;
  return value.ends_with("_straight_on") ? std::optional(0_deg) : std::nullopt;
}

}  // namespace

std::vector<OsmRestriction> TagRules::restrictions(const Tags& tags) {
  complaints_.clear();
  const auto type = split(tags["type"], ':');
  if (type.front() != "restriction") return {};
  const auto is_own = [&](std::string_view mode) {
    return std::ranges::count(vehicle_.modes, lower_case(trim(mode))) > 0;
  };
  std::vector<Clause> clauses = clauses_.read(tags, "restriction");
  if (clauses.empty() || (type.size() > 1 && !is_own(type[1]) && type[1] != "conditional") ||
      std::ranges::any_of(split(tags["except"], ';'), is_own)) {
    drop("restrictions",
         complaints_.empty() ? "for other vehicles" : "its condition cannot be read");
    return {};
  }
  if (const std::string text = older_times(tags); !text.empty() && clauses.front().when.always()) {
    const auto times = parse_opening_hours(text);
    if (!times) complain("hour_on", text);
    clauses.front().when = times.value_or(Condition());
  }

  std::erase_if(clauses, [](const Clause& clause) { return clause.for_destination; });
  Words values;
  for (const Clause& clause : clauses) values.insert(clause.value);
  values.erase("none");
  std::vector<OsmRestriction> found;
  for (const std::string& value : values) {
    if ((!value.starts_with("no_") && !value.starts_with("only_")) || value.ends_with("_on_red")) {
      drop("restrictions", tag_text("restriction", value));
      continue;
    }
    Timetable binding;
    for (const Clause& clause : clauses) {
      binding.set(clause.value == value ? graph::Passage::closed : graph::Passage::open,
                  clause.when);
    }
    if (binding.worst() == graph::Passage::open) continue;
    found.push_back({.only = value.starts_with("only_"),
                     .u_turn = value.ends_with("_u_turn"),
                     .angle = angle_of_restriction(value),
                     .timetable = timetables_.add(binding)});
  }
  return found;
}

std::optional<graph::ManoeuvreRule> TagRules::manoeuvre(const Tags& tags) {
  using Rule = graph::ManoeuvreRule;
  constexpr auto types = std::to_array<std::string_view>(
      {"turn", "uturn", "suppress", "fork", "merge", "on_ramp", "off_ramp", "continue"});
  constexpr auto directions =
      std::to_array<std::string_view>({"", "sharp_left", "left", "slight_left", "straight",
                                       "slight_right", "right", "sharp_right", "uturn"});
  if (!among(tags["type"], {"manoeuvre", "maneuver"})) return std::nullopt;
  const std::string_view name = tags["manoeuvre"].empty() ? tags["maneuver"] : tags["manoeuvre"];
  const auto type = std::ranges::find(types, name) - types.begin();
  const auto direction = std::ranges::find(directions, tags["direction"]) - directions.begin();
  if (type == std::ssize(types) || direction == std::ssize(directions)) {
    drop("manoeuvres", type == std::ssize(types) ? tag_text("manoeuvre", name)
                                                 : tag_text("direction", tags["direction"]));
    return std::nullopt;
  }
  return Rule{.type = static_cast<Rule::Type>(type),
              .direction = static_cast<Rule::Direction>(direction)};
}

}  // namespace edsger::preprocess
