#include "edsger/base/text.hpp"
#include "preprocess/import/tags/opening_hours.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

// Who may use a way or pass a node, and in which direction.

namespace edsger::preprocess {

using graph::Passage;

void set_passage(Timetable& timetable, Passage passage, const Clause& clause) {
  if (!clause.for_destination) {
    timetable.set(passage, clause.when);
  } else if (passage != Passage::closed) {
    timetable.exempt_destination(clause.when);
  }
}

void TagRules::Permission::add(const Timetable& other, std::string_view key,
                               std::string_view value) {
  if (!never() && other.best() == Passage::closed) refusal = tag_text(key, value);
  timetable.add(other);
}

Passage TagRules::passage_of(const Clause& clause) {
  Passage best = Passage::closed;
  for (std::string_view value : split(clause.value, ';')) {
    value = trim(value);
    if (vehicle_.allowed_access.contains(value)) {
      best = Passage::open;
    } else if (vehicle_.restricted_access.contains(value)) {
      best = std::min(best, Passage::restricted);
    } else if (!among(value, {"no", "agricultural", "forestry", "emergency", "military", "psv",
                              "bus", "taxi", "disabled", "private", "delivery", "destination"})) {
      complain(clause.key, clause.value);
    }
  }
  return best;
}

Timetable TagRules::timetable_of(std::span<const Clause> clauses) {
  Timetable timetable;
  for (const Clause& clause : clauses) set_passage(timetable, passage_of(clause), clause);
  return timetable;
}

TagRules::Permission TagRules::closing_tags(const Tags& tags, WayPart part) {
  Permission closing;
  for (const std::string_view tag : vehicle_.closing_tags) {
    const std::string_view key = tag.substr(0, tag.find('='));
    const std::string_view value = tag.substr(key.size() + 1);
    Timetable timetable;
    for (const Clause& clause : clauses_.read(tags, key, part)) {
      set_passage(timetable, clause.value == value ? Passage::closed : Passage::open, clause);
    }
    closing.add(timetable, key, value);
  }
  return closing;
}

TagRules::Permission TagRules::access(const Tags& tags, WayPart part, const Permission& closing,
                                      bool by_mode) {
  const auto with_older_times = [&](std::vector<Clause> clauses) {
    for (Clause& clause : clauses) {
      if (passage_of(clause) == Passage::open || !clause.when.always()) continue;
      clause.when = parse_opening_hours(older_times(tags)).value_or(Condition());
    }
    return clauses;
  };
  Permission permission = closing;
  bool named = false;
  for (const Clause& clause : with_older_times(clauses_.read(tags, "access", part))) {
    const Passage passage = passage_of(clause);
    set_passage(permission.timetable, passage, clause);
    if (by_mode && !clause.names_mode) permission.timetable.add(closing.timetable);
    if (passage == Passage::closed) permission.refusal = tag_text(clause.key, clause.value);
    if (passage == Passage::restricted)
      permission.is_private = vehicle_.private_access.contains(clause.value);
    named = named || (std::ranges::count(vehicle_.modes, clause.key) > 0 &&
                      !among(clause.key, {"motor_vehicle", "vehicle"}));
  }
  if (named || vehicle_.barred_with.empty()) return permission;

  std::vector<Clause> others = with_older_times(clauses_.read_barred_with(tags, part));
  std::erase_if(others, [](const Clause& clause) { return !clause.names_mode; });
  if (others.empty()) return permission;
  permission.add(timetable_of(others), others.back().key, others.back().value);
  permission.is_private =
      permission.is_private || vehicle_.private_access.contains(others.back().value);
  return permission;
}

void TagRules::limit_direction(const Tags& tags, Along along, Permission& permission) {
  const bool forward = along == Along::forward;
  const auto is_present = [&](std::string_view tag) {
    const std::size_t equals = tag.find('=');
    return tags[tag.substr(0, equals)] == tag.substr(equals + 1);
  };
  Timetable timetable;
  if (!forward && std::ranges::any_of(vehicle_.implied_one_way, is_present))
    timetable.set(Passage::closed);
  for (const Clause& clause : clauses_.read(tags, "oneway")) {
    // Traffic takes turns on a narrow road, but never the wrong way round a roundabout.
    if (clause.value == "alternating" && std::ranges::any_of(vehicle_.implied_one_way, is_present))
      continue;
    const bool with = among(clause.value, {"yes", "true", "1"});
    const bool against = among(clause.value, {"-1", "reverse"});
    const bool both = among(clause.value, {"no", "false", "0", "alternating"});
    if (with || against || both || clause.value == "reversible") {
      set_passage(timetable, both || (forward ? with : against) ? Passage::open : Passage::closed,
                  clause);
    } else {
      complain(clause.key, clause.value);
    }
  }
  permission.add(timetable, "oneway", tags["oneway"]);
}

}  // namespace edsger::preprocess
