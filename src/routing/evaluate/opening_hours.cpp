#include "src/routing/evaluate/opening_hours.hpp"

#include "src/routing/search/moves.hpp"

namespace edsger::routing {

bool has_hours(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
               std::span<const Leg> legs) {
  const Moves moves(model.dataset(), *snapshot.incidents, query);
  const auto is_timed = [&](const Drive& drive) { return moves.has_timetable(drive.edge); };
  return std::ranges::any_of(
      legs, [&](const Leg& leg) { return std::ranges::any_of(leg.drives, is_timed); });
}

RulesMet apply_rules(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     const Query& query, Pricing& pricing, std::span<Leg> legs) {
  const graph::RoadGraph& roads = model.roads();
  const Moves moves(model.dataset(), *snapshot.incidents, query);
  const auto has_rules = [&](const Drive& drive) {
    return moves.has_timetable(drive.edge) ||
           std::ranges::any_of(
               snapshot.incidents->on(roads.edges[drive.edge].heading),
               [](const auto& entry) { return entry.incident->bars_through_traffic; });
  };
  if (std::ranges::none_of(
          legs, [&](const Leg& leg) { return std::ranges::any_of(leg.drives, has_rules); }))
    return {legs.size()};

  pricing.reset(model, snapshot, query.now);
  ExpectedRule rule(model, *snapshot.incidents, pricing);
  Label label{.time = query.departs_in};
  for (std::size_t i = 0; i < legs.size(); ++i) {
    stand(rule, label, stop_of(query.stops, i).stay(query.now + label.time));
    for (Drive& drive : legs[i].drives) {
      drive.turn -= std::exchange(drive.wait, Seconds(0));
      if (&drive == legs[i].drives.data()) {
        const Position start{roads.edges[drive.edge].heading, drive.from};
        label = moves.depart(label, {.departures = {start}}, start);
      } else {
        rule.turn(label, drive.turn + model.speeds().turn_delay(label.edge, drive.edge));
      }
      const bool ends = &drive == &legs[i].drives.back();
      const Drive waiting = moves.with_wait(label, drive, ends);
      label = moves.drive(rule, label, drive, ends);
      if (label.time == forever) return {i};
      drive = waiting;
    }
  }
  return {legs.size(), label.penalty};
}

void strand_from(std::size_t leg, Outlook& outlook) {
  for (; leg < outlook.arrivals.size(); ++leg)
    outlook.arrivals[leg] = {forever, TravelTime(forever), {}, 0};
  outlook.mean = forever;
  outlook.travel_time = TravelTime(forever);
  outlook.all_on_time = 0;
}

}  // namespace edsger::routing
