#include "edsger/traffic/incident.hpp"

#include <unordered_set>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/time.hpp"
#include "edsger/traffic/feed_rules.hpp"
#include "src/traffic/matching.hpp"
#include "src/traffic/pace/edge_parts.hpp"
#include "src/traffic/spillback.hpp"
#include "src/traffic/vehicle_group_json.hpp"

namespace edsger::traffic {
namespace {

using namespace graph;

Speed free_flow_speed(const RoadGraph& roads, Heading heading) {
  const Edge& edge = roads.edges[roads.edge_of(heading)];
  return edge.length() / Seconds(edge.free_flow);
}

/// Whether a vehicle that finds the road closed would wait, and not turn back.
bool worth_waiting_for(const Lifetime& lifetime) {
  constexpr std::chrono::hours longest_wait(3);  // assumed
  return lifetime.end - lifetime.start <= longest_wait ||
         (lifetime.clearance && Seconds(lifetime.clearance->mean()) <= longest_wait);
}

/// A report with the effect alone. A closure that is not sure to stop this vehicle is weakened.
IncidentReport felt_effect(const Model& model, const IncidentReport& report,
                           const Lifetime& lifetime) {
  const FeedRules& rules = *model.profile().feed_rules;
  if (closes_road(report, model.profile().defaults(report.kind))) {
    if (binds(report.vehicles, vehicle_of(model.dataset())) == Binding::maybe) {
      return {.kind = report.kind, .speed_factor = rules.doubtful_speed_factor};
    }
    if (report.through_traffic_only) {
      return {.kind = report.kind, .speed_factor = 1, .through_traffic_only = true};
    }
    // Any chance of waiting for days would cost as much as a certain closure.
    if (lifetime.chance < 1 && !worth_waiting_for(lifetime)) {
      return {.kind = report.kind, .delay = rules.unsure_closure_delay};
    }
  }
  return {.kind = report.kind,
          .speed = report.speed,
          .speed_factor = report.speed_factor,
          .delay = report.delay};
}

Seconds free_flow_time(const RoadGraph& roads, const Stretch& stretch) {
  return stretch.length() / free_flow_speed(roads, stretch.heading);
}

Cover cover_of(const RoadGraph& roads, const Stretch& stretch, const Effect& effect) {
  const bool only_caps = effect.factor == 1 && effect.delay_per_metre == Seconds(0);
  if (only_caps && effect.share == 1 && effect.cap < Speed(infinity)) return {stretch, effect.cap};
  const Seconds for_a_metre = 1_m / free_flow_speed(roads, stretch.heading);
  return {
      .stretch = stretch, .speed = 1_m / time_under(effect, 1_m, for_a_metre), .effect = effect};
}

/// The covers on one side of the road. A delay is shared among them by their times at free flow.
std::vector<Cover> cover_side(const Model& model, const IncidentReport& report, const Side& side) {
  const IncidentDefaults& defaults = model.profile().defaults(report.kind);
  const RoadGraph& roads = model.roads();
  Effect effect{.cap = speed_cap(report, defaults).value_or(Speed(infinity)),
                .factor = report.speed_factor.value_or(1),
                // What slows one side of an undivided road slows the other.
                .share = side.undivided ? 1 : side.chance};
  Seconds delay = report.delay.value_or(Seconds(0));
  if (closes_road(report, defaults)) {
    const bool is_sure = side.chance == 1;
    effect = {.cap = is_sure ? 0_kmh : Speed(infinity), .share = side.chance};
    delay = is_sure ? Seconds(0) : model.profile().feed_rules->unsure_closure_delay;
  }
  Seconds whole(0);
  for (const Stretch& stretch : side.road) whole += free_flow_time(roads, stretch);
  std::vector<Cover> covers;
  for (const Stretch& stretch : side.road) {
    if (delay > Seconds(0) && whole > Seconds(0))
      effect.delay_per_metre = delay / whole * (1_m / free_flow_speed(roads, stretch.heading));
    covers.push_back(cover_of(roads, stretch, effect));
  }
  return covers;
}

/// The share of its speed that an empty road keeps under some covers.
double share_of_free_flow(const RoadGraph& roads, std::span<const Cover> covers) {
  Seconds usual(0);
  Seconds slowed(0);
  for (const Cover& cover : covers) {
    usual += free_flow_time(roads, cover.stretch);
    slowed += time_under(cover, cover.stretch.length(), free_flow_time(roads, cover.stretch));
  }
  return slowed > Seconds(0) ? usual / slowed : 1;
}

Speed mean_speed(std::span<const Cover> covers) {
  if (std::ranges::count(covers, covers.front().speed, &Cover::speed) == std::ssize(covers)) {
    return covers.front().speed;
  }
  Metres length;
  Seconds time(0);
  for (const Cover& cover : covers) {
    length += cover.stretch.length();
    time += cover.stretch.length() / cover.speed;
  }
  return length / time;
}

void add_up_delays(const Model& model, std::vector<Cover>& covers) {
  const RoadGraph& roads = model.roads();
  Seconds total(0);
  std::unordered_set<NodeId> passed;
  bool leads_back = false;
  for (Cover& cover : covers) {
    const Heading heading = cover.stretch.heading;
    const Metres length = cover.stretch.length();
    if (!cover.closed()) {
      // A cap costs most on an empty road, and a factor on a slow one.
      const Seconds empty = free_flow_time(roads, cover.stretch);
      const double pace = model.speeds().highest_pace(roads.edges[roads.edge_of(heading)]);
      total += std::max(delay_if_there(cover, length, empty),
                        delay_if_there(cover, length, empty * pace));
    }
    cover.delay_so_far = total;
    if (cover.stretch.from == 0_m) passed.insert(roads.tail(heading));
    leads_back = leads_back || (cover.stretch.to == roads.length(heading.link()) &&
                                passed.contains(roads.head(heading)));
  }
  // Then a vehicle may meet the covers in another order than this one.
  for (Cover& cover : covers) cover.delay_so_far = leads_back ? total : cover.delay_so_far;
}

}  // namespace

Metres Incident::length() const {
  Metres total;
  for (const Cover& cover : covers) total += cover.spillback ? 0_m : cover.stretch.length();
  return total;
}

std::vector<std::vector<Coordinate>> Incident::lines(const RoadGraph& roads) const {
  std::vector<std::vector<Coordinate>> found;
  const Stretch* before = nullptr;
  for (const Cover& cover : covers) {
    if (cover.spillback) continue;
    const Stretch& stretch = cover.stretch;
    const bool continues = before != nullptr && stretch.from == 0_m &&
                           stretch.heading != before->heading.reversed() &&
                           roads.tail(stretch.heading) == roads.head(before->heading);
    roads.append_shape(stretch, continues ? found.back() : found.emplace_back());
    before = &stretch;
  }
  return found;
}

Lifetime lifetime_of(const Model& model, const IncidentReport& report, Metres length, Instant now) {
  const IncidentDefaults& defaults = model.profile().defaults(report.kind);
  Lifetime lifetime{.start = report.start.value_or(now),
                    .end = report.end.value_or(never),
                    .chance = report.probability};
  if (lifetime.end <= now) {
    throw Error(fmt::format("it ended at {}", format_instant(lifetime.end)));
  }
  lifetime.confirmed = std::max(lifetime.start, now);
  if (report.mean_remaining) {
    lifetime.clearance = markov::PhaseType::exponential(report.mean_remaining->count());
  } else if (!report.end && defaults.duration) {
    const markov::PhaseType* duration = &*defaults.duration;
    for (const auto& [from, law] : defaults.durations_by_length) {
      if (length >= from) duration = &law;
    }
    lifetime.clearance = duration->after((lifetime.confirmed - lifetime.start).count());
    const double factor = model.schedule().at(lifetime.confirmed).period->remaining_factor;
    if (report.kind == IncidentKind::congestion && factor != 1) {
      lifetime.clearance = lifetime.clearance->times(factor);
    }
  }
  return lifetime;
}

std::string exemption_from(const Model& model, const IncidentReport& report) {
  if (report.vehicles.empty() || binds(report.vehicles, vehicle_of(model.dataset())) != Binding::no)
    return {};
  return "it binds only other vehicles: " + describe_vehicle_groups(report.vehicles);
}

Incident place_incident(const Model& model, IncidentReport report, Instant now) {
  return place_incident(model, std::move(report), now, SegmentIndex(model.roads()));
}

Incident place_incident(const Model& model, IncidentReport report, Instant now,
                        const SegmentIndex& segments) {
  const Profile& profile = model.profile();
  // What is over needs no matching.
  Lifetime lifetime = lifetime_of(model, report, 0_m, now);
  Incident incident{.reported = now, .lifetime = std::move(lifetime)};
  if (const std::string why = exemption_from(model, report); !why.empty()) throw Error(why);
  const IncidentReport effect = felt_effect(model, report, incident.lifetime);
  incident.bars_through_traffic = effect.through_traffic_only;
  std::vector<std::vector<Stretch>> runs;
  std::vector<Cover> own;
  // The approach is slowed by no more than the incident's own road.
  Effect spillback{.factor = profile.spillback_speed_factor};
  for (Side& side : match_report(model, segments, report)) {
    const std::vector<Cover> covers = cover_side(model, effect, side);
    if (own.empty()) {
      incident.speed = mean_speed(covers);
      spillback.factor = std::max(spillback.factor, share_of_free_flow(model.roads(), covers));
    }
    incident.side_unsure = side.chance < 1;
    own.insert(own.end(), covers.begin(), covers.end());
    runs.push_back(std::move(side.road));
  }
  // A reported delay is all the time that is lost, so it includes the queue.
  const bool has_delay = report.delay > Seconds(0) && incident.speed > 0_kmh;
  if (report.spillback && profile.defaults(report.kind).spills_back && !has_delay &&
      !incident.bars_through_traffic) {
    for (const Stretch& stretch : spillback_behind(model.roads(), runs, profile.spillback_length)) {
      incident.covers.push_back(cover_of(model.roads(), stretch, spillback));
      incident.covers.back().spillback = true;
    }
  }
  incident.covers.insert(incident.covers.end(), own.begin(), own.end());
  add_up_delays(model, incident.covers);
  incident.lifetime = lifetime_of(model, report, incident.length(), now);
  incident.report = std::move(report);
  return incident;
}

Incident confirm_incident(const Model& model, Incident incident, Instant now) {
  const IncidentReport& report = incident.report;
  const IncidentReport timing{.kind = report.kind,
                              .start = incident.lifetime.start,
                              .end = report.end,
                              .mean_remaining = report.mean_remaining,
                              .probability = report.probability};
  incident.lifetime = lifetime_of(model, timing, incident.length(), now);
  incident.reported = now;
  return incident;
}

}  // namespace edsger::traffic
