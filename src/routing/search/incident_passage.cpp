#include "src/routing/search/incident_passage.hpp"

namespace edsger::routing {
namespace {

constexpr Seconds overlap_resolution(60);  // chances change little in this time

}  // namespace

bool IncidentPassage::enter(Label& label, Covers covers, const Part& part) {
  if (label.leaving_closure && !still_closed(covers, part)) label.leaving_closure = 0;
  const auto carried = std::span(clocks_).subspan(label.first_clock, label.clock_count);
  layers_.clear();
  for_each_cover(covers, part, label.leaving_closure, [&](const auto& entry) {
    const auto& [incident, cover] = entry;
    const auto known = std::ranges::find(carried, incident, &Clock::incident);
    const Seconds clock = known != carried.end() ? known->time : label.time;
    if (clock == forever && !cover->closed()) return;
    layers_.push_back({{incident, clock},
                       cover,
                       cover->closed() ? infinity : 0,
                       incident->lifetime.start - now_});
  });
  return wait_for_closures(label);
}

bool IncidentPassage::wait_for_closures(Label& label) {
  bool waited = false;
  while (label.time < forever) {
    // One wait may run into the start of another closure, so look again after each.
    const auto closure = std::ranges::find_if(layers_, [](const Layer& layer) {
      return layer.pace == infinity && layer.start <= layer.clock.time &&
             layer.clock.time < forever;
    });
    if (closure == layers_.end()) break;
    const Seconds wait = closure->lifetime().expected_presence(
        std::max(now_ + closure->clock.time, closure->lifetime().start), never);
    closure->clock.time = forever;
    for (Layer& layer : layers_) layer.clock.time += wait;
    label.time += wait;
    waited = waited || wait > Seconds(0);
  }
  return waited;
}

void IncidentPassage::cross(Label& label, const graph::Edge& edge, const Part& part,
                            Seconds usual) {
  constexpr double shortest_step = 1e-6;  // so that a step onto an event also gets past it
  for (double left = part.length().count(); left > 0 && label.time < forever;) {
    const double usual_pace =
        usual.count() / part.length().count() * speeds_->pace(edge, part.from, part.to, label.time);
    resolve_effects(usual_pace);
    const Seconds spell_end = speeds_->at(label.time).end;
    const double metres =
        is_one_step(label, left, usual_pace, spell_end)
            ? left
            : std::min(left, std::max(longest_step(label, usual_pace, spell_end), shortest_step));
    step(label, metres, usual_pace);
    left -= metres;
    if (left > 0) wait_for_closures(label);
  }
  label.first_clock = static_cast<std::uint32_t>(clocks_.size());
  label.clock_count = layers_.size() & 0xfffffffU;
  for (const Layer& layer : layers_) clocks_.push_back(layer.clock);
}

void IncidentPassage::resolve_effects(double usual_pace) {
  for (auto layer = layers_.begin(); layer != layers_.end(); ++layer) {
    layer->pace = time_under(*layer->cover, 1_m, Seconds(usual_pace)).count();
    // They are few, and mostly in order already.
    for (auto at = layer; at != layers_.begin() && at->pace > (at - 1)->pace; --at)
      std::iter_swap(at, at - 1);
  }
}

/// Whether nothing changes within some metres even at the slowest pace. It needs no chances.
bool IncidentPassage::is_one_step(const Label& label, double metres, double usual_pace,
                                  Seconds spell_end) const {
  const Seconds longest(metres * (layers_.empty() ? usual_pace : layers_.front().pace));
  return longest <= overlap_resolution && label.time + longest <= spell_end &&
         std::ranges::all_of(layers_, [&](const Layer& layer) {
           return layer.slows() && now_ + layer.clock.time + longest <= layer.lifetime().end;
         });
}

/// How far the vehicle gets, in metres, before anything changes that a step takes as constant.
double IncidentPassage::longest_step(const Label& label, double usual_pace,
                                     Seconds spell_end) const {
  Seconds next_event = spell_end;
  double metres = infinity;
  double slower_pace = 0;  // the part of the expected pace that is due to slower layers
  double none_slower = 1;  // the chance that none of them is there
  for (const Layer& layer : layers_) {
    if (layer.clock.time < layer.start) next_event = std::min(next_event, layer.start);
    if (!layer.slows()) continue;
    const double chance = layer.lifetime().probability(now_ + layer.clock.time);
    if (chance < 1e-9) continue;
    const double pace = layer.pace;
    Seconds ahead = layer.lifetime().end - now_ - layer.clock.time;
    if (layers_.size() > 1 && layer.lifetime().clearance)
      ahead = std::min(ahead, overlap_resolution);
    metres = std::min(metres, ahead.count() / (slower_pace + none_slower * pace));
    slower_pace += none_slower * chance * pace;
    none_slower *= 1 - chance;
  }
  return std::min(metres,
                  (next_event - label.time).count() / (slower_pace + none_slower * usual_pace));
}

void IncidentPassage::step(Label& label, double metres, double usual_pace) {
  Seconds under_slower(0);
  double none_slower = 1;
  for (Layer& layer : layers_) {
    if (!layer.slows()) continue;
    const Seconds alone(layer.pace * metres);
    const Seconds while_there = under_slower + none_slower * alone;
    const Instant from = now_ + layer.clock.time;
    const Instant to = from + while_there;
    const double chance =
        to > from ? std::clamp(layer.lifetime().expected_presence(from, to) / (to - from), 0.0, 1.0)
                  : 0;
    layer.clock.time += while_there;
    under_slower += none_slower * chance * alone;
    none_slower *= 1 - chance;
  }
  label.time += under_slower + Seconds(none_slower * usual_pace * metres);
  for (Layer& layer : layers_) {
    if (layer.clock.time < layer.start) layer.clock.time = label.time;
  }
}

void IncidentPassage::pause(Label& label, Seconds time) {
  label.time += time;
  if (label.clock_count == 0 || time == Seconds(0)) return;
  // Other labels share the old clocks.
  const std::size_t first =
      std::exchange(label.first_clock, static_cast<std::uint32_t>(clocks_.size()));
  for (std::size_t i = first; i < first + label.clock_count; ++i) {
    clocks_.push_back({clocks_[i].incident, clocks_[i].time + time});
  }
}

}  // namespace edsger::routing
