#include "src/graph/access.hpp"

#include <set>

#include "src/graph/details.hpp"

namespace edsger::graph {

bool Access::suits(EdgeId id) const {
  // The toll of such an edge is in its timetable, since it too may depend on the vehicle.
  if ((dataset_.roads().edges[id].flags & excluded_ & ~Edge::toll) != 0) return false;
  const Passage best = passage(timetable(id), std::nullopt);
  return best == Passage::open ||
         (best == Passage::restricted && (excluded_ & Edge::restricted) == 0);
}

TimetableId Access::timetable_for_request(EdgeId id) const {
  return dataset_.details().request_timetable(id);
}

Passage Access::passage(TimetableId id, std::optional<Instant> time) const {
  if (id == TimetableId::none) return Passage::open;
  const auto rules = dataset_.roads().timetable(id);
  if (!time) return best_passage(rules, traveller_);
  const TimeRule* rule = deciding_rule(rules, dataset_.time_zone(), *time, traveller_);
  return rule != nullptr ? rule->passage : Passage::open;
}

double speed_share_at(const Dataset& dataset, EdgeId edge, Instant time) {
  const auto rules = dataset.roads().timetable(dataset.details().speed_timetable(edge));
  const TimeRule* rule = deciding_rule(rules, dataset.time_zone(), time);
  return rule != nullptr ? rule->first_date / 1000.0 : 1;
}

std::vector<TimeRule> speed_limit_changes(const Dataset& dataset) {
  std::set<TimetableId> timetables;
  for (const EdgeTimetable& entry : dataset.details().speed_timetables)
    timetables.insert(entry.timetable);
  std::set<TimeRule> hours;
  for (const TimetableId id : timetables) {
    hours.insert(TimeRule{});  // the day changes at midnight
    for (const TimeRule& rule : dataset.roads().timetable(id)) {
      if (operation_of(rule) == Operation::minutes) hours.insert(rule);
    }
  }
  return {hours.begin(), hours.end()};
}

}  // namespace edsger::graph
