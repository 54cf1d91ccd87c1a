#include "edsger/base/text.hpp"
#include "preprocess/import/tags/opening_hours.hpp"
#include "preprocess/import/tags/quantities.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

// Barriers, signals and signs.

namespace edsger::preprocess {

using graph::Passage;

std::string TagRules::barrier_refusal(const Tags& tags) const {
  const std::string barrier = lower_case(tags["barrier"]);
  bool open = barrier.empty() || vehicle_.open_barriers.contains(barrier) ||
              vehicle_.gates.contains(barrier);
  if (barrier == "height_restrictor") {
    open = open || parse_size(lower_case(tags["maxheight"])) ||
           parse_size(lower_case(tags["maxheight:physical"]));
  } else if (barrier == "kerb" && tags["highway"] != "crossing") {  // there it is the footway's
    open = open && among(lower_case(tags["kerb"]), {"lowered", "flush", "rolled", "no", "none"});
  }
  return open && (tags["locked"] != "yes" || !tags["locked:conditional"].empty())
             ? ""
             : tag_text("barrier", barrier);
}

Timetable TagRules::opening_hours(const Tags& tags) {
  Timetable timetable;
  const std::string_view text = tags["opening_hours"];
  if (const auto times = parse_opening_hours(lower_case(text), false)) {
    timetable.set(Passage::closed, !*times);
  } else if (!text.empty()) {
    complain("opening_hours", text);
  }
  if (tags["locked:conditional"].empty()) return timetable;
  Timetable lock;
  for (const Clause& clause : clauses_.read(tags, "locked")) {
    lock.set(clause.value == "yes" ? Passage::closed : Passage::open, clause.when);
  }
  timetable.add(lock);
  return timetable;
}

NodeUse TagRules::node(const Tags& tags) {
  complaints_.clear();
  const std::string_view kind = tags["highway"];
  const bool barrier = !tags["barrier"].empty();
  // The access tags of a crossing are about the path that crosses.
  const bool crossing = !barrier && (kind == "crossing" || !tags["railway"].empty());
  Permission closing{.refusal = barrier_refusal(tags)};
  if (!closing.refusal.empty()) closing.timetable.set(Passage::closed);
  Permission permission = crossing ? Permission() : access(tags, {}, closing, false);
  if (barrier) permission.add(opening_hours(tags), "opening_hours", tags["opening_hours"]);
  const bool invited =
      permission.timetable.worst() == Passage::open && !clauses_.read(tags, "access").empty();
  limit_size(tags, {}, barrier && kind != "crossing" && tags["barrier"] != "kerb", permission);
  limit_load(tags, {}, permission);

  const bool restricted = permission.timetable.best() == Passage::restricted;
  NodeUse use{.blocks = permission.never(),
              .restricted = restricted,
              .is_private = restricted && permission.is_private,
              .gate = vehicle_.gates.contains(tags["barrier"]) && !invited,
              .turning_place = among(kind, {"turning_circle", "turning_loop", "mini_roundabout"}),
              .timetable = timetables_.add(permission.timetable)};
  use.control = kind == "traffic_signals" ? graph::Control::signal
                : kind == "stop"          ? graph::Control::stop
                : kind == "give_way"      ? graph::Control::give_way
                                          : graph::Control::none;
  if (use.control != graph::Control::none) {
    std::string_view facing = tags[std::string(kind) + ":direction"];
    if (facing.empty()) facing = tags["direction"];
    use.faces = {facing != "backward", facing != "forward"};
  }
  return use;
}

}  // namespace edsger::preprocess
