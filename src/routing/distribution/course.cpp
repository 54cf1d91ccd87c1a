#include "src/routing/distribution/course.hpp"

#include "src/routing/search/cost_rules.hpp"

namespace edsger::routing {

void Course::lay(const traffic::Model& model, const traffic::IncidentSet& incidents, Instant now,
                 std::span<const Leg> legs) {
  const graph::RoadGraph& roads = model.roads();
  model_ = &model;
  now_ = now;
  steps_.assign(1, {});
  limits_.clear();
  met_.clear();
  for (const Leg& leg : legs) {
    if (steps_.back().legs_ended > 0) steps_.emplace_back();
    bool leaving_closure = false;
    for (const Drive& drive : leg.drives) {
      const graph::Edge& edge = roads.edges[drive.edge];
      if (&drive == &leg.drives.front()) {
        leaving_closure = starts_inside_closure(roads, incidents, edge.heading, drive.from);
      }
      steps_.back().pause += drive.turn;
      const Covers covers = incidents.on(edge.heading);
      for_each_part(roads, edge, covers, drive.from, drive.to, [&](const Part& part) {
        leaving_closure = leaving_closure && still_closed(covers, part);
        add(part, covers, leaving_closure);
        return true;
      });
    }
    ++steps_.back().legs_ended;
  }
}

void Course::add(const Part& part, Covers covers, bool leaving_closure) {
  Step next{.free_flow = part.free_flow, .road_class = part.road_class};
  if (part.section.valid() && model_->sections().chain(part.section) != nullptr) {
    next.section = part.section;
  }
  next.first_limit = limits_.size();
  for (const auto& entry : covers) {
    if (!part.under(*entry.cover) || (leaving_closure && lets_out(entry))) continue;
    limits_.push_back(
        {position_of(entry), part.length() / entry.cover->speed, entry.cover->spillback});
    ++next.limit_count;
  }
  Step& last = steps_.back();
  if (!continues(last, next)) return steps_.push_back(next);
  last.free_flow += next.free_flow;
  for (std::size_t i = 0; i < next.limit_count; ++i) {
    limits_[last.first_limit + i].crossing += limits_[next.first_limit + i].crossing;
  }
  limits_.resize(next.first_limit);
}

/// A part that meets a new incident, or leaves its spillback, always starts a step.
std::size_t Course::position_of(const traffic::IncidentSet::Entry& entry) {
  const Met here{entry.incident, steps_.size(), entry.cover->spillback};
  auto found = std::ranges::find(met_, entry.incident, &Met::incident);
  if (found == met_.end()) found = met_.insert(found, here);
  if (found->only_spillback && !here.only_spillback) *found = here;
  return static_cast<std::size_t>(found - met_.begin());
}

bool Course::continues(const Step& last, const Step& next) const {
  // Joining parts leaves the time of a whole crossing as it is. Only the effect of a change on the
  // way is off, by no more than these.
  constexpr Seconds longest_moved_pause(5);
  constexpr double same_speed = 0.03;  // of the free-flow speed

  if (last.section != next.section || last.limit_count != next.limit_count) return false;
  const bool paused = last.pause > Seconds(0);
  if (model_->schedule().slows_roads() && (paused || last.road_class != next.road_class)) {
    return false;
  }
  if (!last.section.valid() && last.limit_count == 0) return true;
  const auto alike = [&](const Limit& a, const Limit& b) {
    // What happens at a known time happens at one place in every future, so it must be the right
    // one.
    const traffic::Lifetime& life = met_[a.incident].incident->lifetime;
    const bool timed = life.start > now_ || life.end < never;
    const double change = last.free_flow / a.crossing - next.free_flow / b.crossing;
    return a.incident == b.incident && a.spillback == b.spillback && !(timed && paused) &&
           (a.crossing == forever) == (b.crossing == forever) &&
           std::abs(change) < (timed ? 1e-6 : same_speed);
  };
  return last.pause <= longest_moved_pause && std::ranges::equal(limits(last), limits(next), alike);
}

}  // namespace edsger::routing
