#include "src/routing/distribution/compressed_route.hpp"

namespace edsger::routing {

void CompressedRoute::compress(const traffic::Model& model, const RouteSteps& route,
                               traffic::SpeedTimeline& speeds, const Query& query) {
  model_ = &model;
  now_ = query.now;
  stops_ = query.stops;
  blocks_.clear();
  limits_.clear();
  met_.clear();
  has_own_paces_ = speeds.has_own_paces();
  usual_so_far_ = Seconds(0);
  for (std::size_t leg = 0; leg < route.leg_count(); ++leg) {
    blocks_.emplace_back();
    if (!stops_.empty()) usual_so_far_ += stops_[leg].stay(now_ + query.departs_in + usual_so_far_);
    for (const RouteStep& step : route.of_leg(leg))
      add(step, speeds.at(query.departs_in + usual_so_far_).paces);
    if (const Seconds delay = route.terminal_delay(speeds, stops_, leg); delay > Seconds(0))
      add_pause(route.up_to_leg(leg).back(), delay, Seconds(0),
                speeds.at(query.departs_in + usual_so_far_).paces);
    blocks_.back().ends_leg = true;
  }
  find_phases(query.departs_in);
}

/// If an incident starts or clears while the vehicle is in it, that takes up what the vehicle has
/// gained or lost so far. So a phase begins at each incident for which this is likely. One also
/// begins at each stop.
void CompressedRoute::find_phases(Seconds departure) {
  constexpr double likely = 0.08;  // below this, the curve is off by less than 0.01 for it
  phase_count_ = 0;
  if (std::ranges::all_of(blocks_,
                          [](const Block& block) { return block.spread.mean().is_none(); }))
    return;
  std::vector<Seconds> crossings(met_.size());
  for (const Limit& limit : limits_)
    crossings[limit.incident] += limit.spillback ? Seconds(0) : limit.crossing;

  phase_count_ = 1;
  Instant arrival = now_ + departure;
  for (std::size_t index = 0, leg = 0; index < blocks_.size(); ++index) {
    Block& block = blocks_[index];
    if (!stops_.empty() && (index == 0 || blocks_[index - 1].ends_leg)) {
      arrival += stops_[leg++].stay(arrival);
      phase_count_ += index > 0 ? 1 : 0;
    }
    for (const Limit& limit : limits(block)) {
      block.closed = block.closed || limit.crossing == forever;
      if (met_[limit.incident].arrival != index) continue;
      const traffic::Lifetime& life = met_[limit.incident].incident->lifetime;
      const Seconds crossing = crossings[limit.incident];
      const double after = crossing < forever ? life.probability(arrival + crossing) : 0;
      block.starts_phase = block.starts_phase || life.start > now_ || life.end < never ||
                           life.probability(arrival) - after > likely;
    }
    phase_count_ += block.starts_phase ? 1 : 0;
    arrival += block.usual + block.pause;
  }
}

void CompressedRoute::add_pause(const RouteStep& step, Seconds pause, Seconds wait,
                                traffic::Paces paces) {
  Block& block = blocks_.back();
  block.pause += pause;
  block.wait += wait;
  usual_so_far_ += pause;
  if (pause > wait)
    block.spread.add(model_->speeds().spread(*step.edge, step.part.from, step.part.to, paces),
                     pause - wait);
}

bool CompressedRoute::is_random() const {
  return phase_count_ > 0 ||
         std::ranges::any_of(blocks_, [](const Block& block) { return block.section.valid(); }) ||
         std::ranges::any_of(met_,
                             [](const Met& met) { return met.incident->lifetime.is_random(); });
}

double CompressedRoute::pace(const Block& block, traffic::Paces paces) const {
  Seconds time(0);
  for (const RouteStep& step : block.steps)
    time += step.part.free_flow *
            model_->speeds().own_pace(*step.edge, step.part.from, step.part.to, paces);
  return time > Seconds(0) ? time / block.free_flow : 1;
}

void CompressedRoute::add(const RouteStep& step, traffic::Paces paces) {
  const Part& part = step.part;
  add_pause(step, step.pause + step.delay, std::min(step.pause, step.drive->wait), paces);
  if (part.length() == 0_m) return;
  Block next{
      .free_flow = part.free_flow,
      .road_class = step.edge->road_class,
      .steps = {&step, 1},
      .usual = part.free_flow * model_->speeds().own_pace(*step.edge, part.from, part.to, paces)};
  next.spread.add(model_->speeds().spread(*step.edge, part.from, part.to, paces), next.usual);
  usual_so_far_ += next.usual;
  if (part.section.valid() && model_->sections().chain(part.section) != nullptr) {
    next.section = part.section;
  }
  next.first_limit = limits_.size();
  for (const auto& entry : step.covers) {
    if (!part.under(*entry.cover) || (step.leaving_closure && lets_out(entry))) continue;
    limits_.push_back(
        {position_of(entry), part.length() / entry.cover->speed, entry.cover->spillback});
    ++next.limit_count;
  }
  Block& last = blocks_.back();
  if (!continues(last, next)) return blocks_.push_back(next);
  last.free_flow += next.free_flow;
  last.usual += next.usual;
  last.spread += next.spread;
  last.steps = {last.steps.empty() ? &step : last.steps.data(), &step + 1};
  for (std::size_t i = 0; i < next.limit_count; ++i) {
    limits_[last.first_limit + i].crossing += limits_[next.first_limit + i].crossing;
  }
  limits_.resize(next.first_limit);
}

/// A part that meets a new incident, or leaves its spillback, always starts a block.
std::size_t CompressedRoute::position_of(const traffic::IncidentSet::Entry& entry) {
  const Met here{entry.incident, blocks_.size(), entry.cover->spillback};
  auto found = std::ranges::find(met_, entry.incident, &Met::incident);
  if (found == met_.end()) found = met_.insert(found, here);
  if (found->only_spillback && !here.only_spillback) *found = here;
  return static_cast<std::size_t>(found - met_.begin());
}

bool CompressedRoute::continues(const Block& last, const Block& next) const {
  // Joining parts leaves the time of a whole crossing as it is. Only the effect of a change on the
  // way is off, by no more than these.
  constexpr Seconds longest_moved_pause(5);
  constexpr double same_speed = 0.03;              // of the usual speed
  constexpr Seconds longest_with_own_speeds(180);  // then it sees at most one change of those

  if (last.section != next.section || last.limit_count != next.limit_count) return false;
  if (has_own_paces_ && last.usual + last.pause + next.usual > longest_with_own_speeds)
    return false;
  const bool paused = last.pause > Seconds(0);
  if (model_->schedule().slows_roads() && (paused || last.road_class != next.road_class)) {
    return false;
  }
  if (!last.section.valid() && last.limit_count == 0) return true;
  const auto alike = [&](const Limit& a, const Limit& b) {
    // What happens at a known time happens at one place in every sample, so it must be the right
    // one.
    const traffic::Lifetime& life = met_[a.incident].incident->lifetime;
    const bool timed = life.start > now_ || life.end < never;
    const double change = last.usual / a.crossing - next.usual / b.crossing;
    return a.incident == b.incident && a.spillback == b.spillback && !(timed && paused) &&
           (a.crossing == forever) == (b.crossing == forever) &&
           std::abs(change) < (timed ? 1e-6 : same_speed);
  };
  return last.pause <= longest_moved_pause && std::ranges::equal(limits(last), limits(next), alike);
}

}  // namespace edsger::routing
