#include "edsger/traffic/simulator.hpp"

#include "src/traffic/road_speeds.hpp"

namespace edsger::traffic {

using graph::SectionId;

Simulator::Simulator(const Outset& outset, std::shared_ptr<const IncidentSet> incidents)
    : model_(outset.model()), background_(outset), incidents_(std::move(incidents)) {}

void Simulator::redraw(markov::Random random) {
  background_.redraw(markov::Random(random()));
  for (const auto& incident : incidents_->all()) {
    const Lifetime& life = incident->lifetime;
    const Seconds left(life.clearance ? markov::draw_duration(*life.clearance, random) : infinity);
    gone_[incident.get()] = std::min(life.end, life.confirmed + left);
  }
}

void Simulator::drive(Vehicle& vehicle, const graph::Edge& edge, Metres from, Metres to) {
  while (from < to && vehicle.time < never) {
    Motion motion{edge.length() / Seconds(edge.free_flow), never, to};
    apply_background(motion, edge, from, vehicle.time);
    apply_incidents(motion, edge, from, vehicle);
    const Instant arrival = vehicle.time + (motion.up_to - from) / motion.speed;
    if (arrival <= motion.until) {
      from = motion.up_to;
    } else {
      from += motion.speed * (motion.until - vehicle.time);
    }
    vehicle.time = std::min(arrival, motion.until);
  }
}

void Simulator::apply_background(Motion& motion, const graph::Edge& edge, Metres offset,
                                 Instant time) {
  const Realization::Epoch epoch = background_.epoch_at(time);
  const auto [paces, until] = model_.speeds().at(time);
  motion.speed = motion.speed / model_.speeds().pace(edge, paces);
  motion.limit(std::min(epoch.until, until));
  if (!edge.section.valid()) return;

  // Stored lengths are rounded, so the last section may seem to end just before the edge does.
  const auto& sections = model_.roads().sections;
  SectionId section = edge.section;
  for (Metres end(-edge.section_offset_m);; section = section.next()) {
    end += sections[section].length();
    if (end + Metres(0.05) >= edge.length()) break;
    if (offset >= end) continue;
    motion.limit(end);
    break;
  }
  const auto chain = model_.profile().chain_of_class[sections[section].road_class];
  if (!chain) return;
  const Realization::Stay own = background_.stay_at(section, time);
  motion.limit(own.until);
  bool near = false;
  for (const SectionId neighbour : model_.sections().neighbours(section)) {
    const Realization::Stay stay = background_.stay_at(neighbour, time);
    motion.limit(stay.until);
    near = near || stay.state != 0;
  }
  const auto& rules = model_.profile().chains[*chain].regimes[epoch.global_state].speeds[own.state];
  const double factor = rules[near ? 1 : 0].factor_on(sections[section]);
  motion.speed = factor > 0 ? motion.speed * factor : 0_kmh;
}

void Simulator::apply_incidents(Motion& motion, const graph::Edge& edge, Metres offset,
                                Vehicle& vehicle) {
  bool still_leaving = false;
  Instant closed_until = vehicle.time;
  for (const auto& [incident, cover] : incidents_->on(edge.heading)) {
    if (offset >= cover->stretch.to) continue;
    motion.limit(offset < cover->stretch.from ? cover->stretch.from : cover->stretch.to);
    if (offset < cover->stretch.from) continue;
    if (vehicle.leaving_closure && cover->closed() && incident->lets_vehicles_out()) {
      still_leaving = true;
    } else if (vehicle.time < incident->lifetime.start) {
      motion.limit(incident->lifetime.start);
    } else if (const Instant gone = gone_.at(incident); vehicle.time < gone) {
      motion.speed = std::min(motion.speed, cover->speed);
      motion.limit(gone);
      if (cover->closed()) closed_until = std::max(closed_until, gone);
    }
  }
  vehicle.leaving_closure = still_leaving;
  if (closed_until > vehicle.time) motion.until = closed_until;  // nothing else matters meanwhile
}

Snapshot Simulator::observe(Instant time) {
  std::vector<std::shared_ptr<const Incident>> remaining;
  for (std::shared_ptr<const Incident> incident : incidents_->all()) {
    if (gone_.at(incident.get()) <= time) continue;
    if (const Lifetime& life = incident->lifetime; life.clearance && life.confirmed < time) {
      auto confirmed = std::make_shared<Incident>(*incident);
      confirmed->lifetime.clearance = life.clearance->after((time - life.confirmed).count());
      confirmed->lifetime.confirmed = time;
      incident = std::move(confirmed);
    }
    remaining.push_back(std::move(incident));
  }
  Snapshot snapshot{incidents_, background_.conditions_at(time)};
  if (!std::ranges::equal(remaining, incidents_->all())) {
    snapshot.incidents = std::make_shared<const IncidentSet>(model_.roads(), std::move(remaining));
  }
  return snapshot;
}

}  // namespace edsger::traffic
