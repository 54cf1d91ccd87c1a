#include "edsger/traffic/simulator.hpp"

#include <numbers>

#include "src/traffic/measured/measured_speeds.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::traffic {

using graph::SectionId;

namespace {

/// By Box and Muller.
double draw_normal(markov::Random& random) {
  const double radius = std::sqrt(-2 * std::log1p(-markov::draw_uniform(random)));
  return radius * std::cos(2 * std::numbers::pi * markov::draw_uniform(random));
}

/// The paces that a vehicle finds, and until when they hold.
std::pair<Paces, Instant> paces_for(const Vehicle& vehicle, const Model& model,
                                    const MeasuredSpeeds* measured) {
  auto found =
      model.speeds().at(vehicle.time, measured != nullptr ? measured->layer.get() : nullptr);
  found.first.kind = vehicle.path;
  return found;
}

/// The speed under a cover, on a road that has the speed `open` without it.
Speed speed_under(const Cover& cover, Speed open) {
  if (!cover.effect || open == 0_kmh) return std::min(open, cover.speed);
  const auto& [cap, factor, delay_per_metre, share] = *cover.effect;
  const Speed slowed = std::min({cap, open * factor, 1_m / (1_m / open + delay_per_metre)});
  return 1_m / (share * (1_m / slowed) + (1 - share) * (1_m / open));
}

}  // namespace

Simulator::Simulator(const Outset& outset, std::shared_ptr<const IncidentSet> incidents)
    : Simulator(outset, std::move(incidents), nullptr) {}

Simulator::Simulator(const Outset& outset, std::shared_ptr<const IncidentSet> incidents,
                     std::shared_ptr<const MeasuredSpeeds> measured)
    : model_(outset.model()),
      background_(outset),
      incidents_(std::move(incidents)),
      measured_(std::move(measured)) {}

void Simulator::redraw(markov::Random random) {
  background_.redraw(markov::Random(random()));
  for (const auto& incident : incidents_->all()) {
    const Lifetime& life = incident->lifetime;
    const Seconds left(life.clearance ? markov::draw_duration(*life.clearance, random) : infinity);
    const bool happens = life.chance == 1 || markov::draw_uniform(random) < life.chance;
    gone_[incident.get()] = happens ? std::min(life.end, life.confirmed + left) : life.start;
  }
  variation_random_ = markov::Random(random());
  trip_normals_.assign(1, draw_normal(variation_random_));
  local_draws_.assign(1, {Seconds(0), 0});
  round_random_ = markov::Random(random());
}

/// The variate that all trips share is drawn given that of the first.
double Simulator::trip_normal(std::size_t trip) {
  const auto correlated = [&](double normal, std::size_t branch) {
    const double shared = model_.speeds().shared_by_legs();
    markov::Random random = round_random_.branch(2 * branch);
    return std::sqrt(shared) * normal + std::sqrt(1 - shared) * draw_normal(random);
  };
  while (trip_normals_.size() <= trip)
    trip_normals_.push_back(correlated(correlated(trip_normals_.front(), 0), trip_normals_.size()));
  return trip_normals_[trip];
}

std::pair<double, Seconds> Simulator::variation(const Vehicle& vehicle, const graph::Edge& edge,
                                                Metres from, Metres to) {
  constexpr Seconds rounding(1e-4);  // so that a step onto a new draw also gets past the old one
  const RoadSpeeds& speeds = model_.speeds();
  const Spread spread =
      (speeds.road(edge).piece_count == 0 && !measured_) || vehicle.time == never
          ? speeds.road(edge).levels[vehicle.path].spread
          : speeds.spread(edge, from, to, paces_for(vehicle, model_, measured_.get()).first);
  if (!vehicle.varies || spread.is_none() || vehicle.progress >= Timeline::horizon)
    return {1, forever};
  while (local_draws_.back().until <= vehicle.progress + rounding) {
    const Seconds stay = -std::log1p(-markov::draw_uniform(variation_random_)) * local_memory;
    local_draws_.push_back({local_draws_.back().until + stay, draw_normal(variation_random_)});
  }
  const LocalDraw& local =
      *std::ranges::upper_bound(local_draws_, vehicle.progress + rounding, {}, &LocalDraw::until);
  const auto factor = [](double deviation, double normal) {
    return std::exp(deviation * (normal - deviation / 2));
  };
  const double of_trip =
      std::lerp(1.0, factor(spread.bend(), trip_normal(vehicle.halts)), spread.varying_share());
  return {vehicle.pace * of_trip * factor(spread.local_deviation(), local.normal),
          local.until - vehicle.progress};
}

void Simulator::stand(Vehicle& vehicle, Seconds usual) {
  while (usual > Seconds(0)) {
    const graph::Edge& edge = model_.roads().edges[vehicle.edge];
    const auto [factor, lasts] = variation(vehicle, edge, 0_m, edge.length());
    const Seconds step = std::min(usual, lasts);
    vehicle.time += step * factor;
    vehicle.progress += step;
    usual -= step;
  }
}

void Simulator::turn(Vehicle& vehicle, graph::EdgeId onto, Seconds time) {
  if (vehicle.edge.valid()) time += model_.speeds().turn_delay(vehicle.edge, onto);
  if (!vehicle.first_edge.valid()) vehicle.first_edge = onto;
  vehicle.edge = onto;
  stand(vehicle, time);
}

void Simulator::park(Vehicle& vehicle) {
  if (!vehicle.edge.valid()) return;
  const RoadSpeeds& speeds = model_.speeds();
  stand(vehicle, vehicle.has_set_off ? speeds.stopping_delay(vehicle.edge, vehicle.path)
                                     : speeds.terminal_delay(vehicle.first_edge, vehicle.edge,
                                                             vehicle.driven, vehicle.path));
}

void Simulator::halt(Vehicle& vehicle, Seconds mean, Seconds deviation) {
  const std::size_t halts = vehicle.halts + 1;
  Seconds time = mean;
  if (deviation > Seconds(0)) {
    const double relative = relative_deviation(mean, deviation);
    const double of_log = std::sqrt(std::log1p(relative * relative));
    markov::Random random = round_random_.branch(2 * halts + 1);
    time += deviation / relative * std::expm1(of_log * (draw_normal(random) - of_log / 2));
  }
  vehicle = {.time = vehicle.time + time,
             .varies = vehicle.varies,
             .progress = vehicle.progress,
             .path = vehicle.path,
             .pace = vehicle.pace,
             .halts = halts};
}

void Simulator::drive(Vehicle& vehicle, const graph::Edge& edge, Metres from, Metres to) {
  vehicle.driven += to - from;
  while (from < to && vehicle.time < never) {
    Motion motion{edge.length() / Seconds(edge.free_flow), never, to};
    apply_background(motion, edge, from, vehicle);
    apply_incidents(motion, edge, from, vehicle);
    const auto [factor, lasts] = variation(vehicle, edge, from, motion.up_to);
    const bool moves = motion.speed > 0_kmh;
    if (moves) motion.limit(vehicle.time + std::max(lasts * factor, Seconds(1e-5)));
    motion.speed = motion.speed / factor;

    const Instant arrival = vehicle.time + (motion.up_to - from) / motion.speed;
    if (arrival <= motion.until) {
      from = motion.up_to;
    } else {
      from += motion.speed * (motion.until - vehicle.time);
    }
    if (moves) vehicle.progress += (std::min(arrival, motion.until) - vehicle.time) / factor;
    vehicle.time = std::min(arrival, motion.until);
  }
}

void Simulator::apply_background(Motion& motion, const graph::Edge& edge, Metres offset,
                                 const Vehicle& vehicle) {
  const Instant time = vehicle.time;
  const Realization::Epoch epoch = background_.epoch_at(time);
  const auto [paces, until] = paces_for(vehicle, model_, measured_.get());
  motion.limit(model_.speeds().next_change(edge, offset, motion.up_to, paces));
  motion.speed = motion.speed / model_.speeds().pace(edge, offset, motion.up_to, paces);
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
  const Speed open = motion.speed;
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
      motion.speed = std::min(motion.speed, speed_under(*cover, open));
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
    if (const Lifetime& life = incident->lifetime; life.is_random() && life.confirmed < time) {
      auto confirmed = std::make_shared<Incident>(*incident);
      if (life.clearance) {
        confirmed->lifetime.clearance = life.clearance->after((time - life.confirmed).count());
      }
      confirmed->lifetime.chance = 1;  // it has been seen
      confirmed->lifetime.confirmed = time;
      incident = std::move(confirmed);
    }
    remaining.push_back(std::move(incident));
  }
  Snapshot snapshot{.incidents = incidents_,
                    .conditions = background_.conditions_at(time),
                    .measured = measured_};
  if (!std::ranges::equal(remaining, incidents_->all())) {
    snapshot.incidents = std::make_shared<const IncidentSet>(model_.roads(), std::move(remaining));
  }
  return snapshot;
}

}  // namespace edsger::traffic
