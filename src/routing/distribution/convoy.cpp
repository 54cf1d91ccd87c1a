#include "src/routing/distribution/convoy.hpp"

#include <cmath>
#include <numeric>

#include "src/base/vectorized.hpp"

namespace edsger::routing {
namespace {

using traffic::Timeline;

/// Stands for the crossing of a closed road in formulas, where infinity times 0 would not do.
constexpr Seconds ages(1e200);
/// Loops over the futures take this many at a time, which lets the compiler use vectors.
constexpr std::size_t lanes = 8;

/// For how long an incident slows a vehicle: until it is gone, or the vehicle is through.
double slowed_for(double until_gone, double until_through) {
  const double there = until_gone > 0 ? until_gone : 0;  // also if both times were infinite
  return there < until_through ? there : until_through;
}

/// Drives every future for as long as one incident slows it, and returns the sum of those times.
/// After the last incident it drives what is left, while the clock goes on by a steady crossing.
template <bool IsFirst, bool IsLast>
EDSGER_VECTORIZED Seconds slow_down(std::size_t futures, Seconds* __restrict lags,
                                    double* __restrict left, const Seconds* __restrict gone,
                                    Seconds clock, Seconds crossing, Seconds steady) {
  const double rate = 1 / crossing.count();
  std::array<double, lanes> sums{};
  for (std::size_t first = 0; first < futures; first += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t i = first + lane;
      const double before = IsFirst ? 1 : left[i];
      const double slowed =
          slowed_for((gone[i] - clock - lags[i]).count(), before * crossing.count());
      const double after = before - slowed * rate;
      lags[i] += Seconds(IsLast ? slowed + (after - 1) * steady.count() : slowed);
      if constexpr (!IsLast) left[i] = after;
      sums[lane] += slowed;
    }
  }
  return Seconds(std::reduce(sums.begin(), sums.end()));
}

EDSGER_VECTORIZED double count_meetings(std::span<const Seconds> lags, const Seconds* gone,
                                        Seconds clock, Seconds start) {
  std::array<double, lanes> counts{};
  for (std::size_t first = 0; first < lags.size(); first += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double arrival = (clock + lags[first + lane]).count();
      const double started = arrival >= start.count() ? 1 : 0;
      counts[lane] += arrival < gone[first + lane].count() ? started : 0;
    }
  }
  return std::reduce(counts.begin(), counts.end());
}

}  // namespace

void Convoy::reset(const traffic::Model& model, const traffic::Conditions& conditions,
                   traffic::Forecast& forecast, const Course& course, Instant now) {
  model_ = &model;
  course_ = &course;
  timeline_ = &forecast.timeline();
  now_ = now;
  global_now_ = conditions.global_state;
  background_.reset(model, conditions, *timeline_);
  crossing_.reset(model, *timeline_, background_);
}

void Convoy::drive(Seconds departure, std::uint32_t futures) {
  background_.set_futures(futures);
  const auto incidents = course_->incidents();
  clearances_.resize(std::max(clearances_.size(), incidents.size()));
  std::size_t dimension = 0;  // the global chain has the first
  for (std::size_t i = 0; i < incidents.size(); ++i) {
    const traffic::Lifetime& lifetime = incidents[i].incident->lifetime;
    if (lifetime.clearance) ++dimension;
    clearances_[i].deal(lifetime, now_, Lattice(futures, dimension));
  }
  clock_ = earliest_ = latest_ = departure;
  lags_.assign(futures, Seconds(0));
  left_.resize(futures);
  calm_until_.assign(futures, forever);
  losses_.assign(futures, Seconds(0));
  met_disruption_.assign(futures, 0);
  globals_.clear();
  leg_ends_.clear();
  chances_.assign(incidents.size(), 0);
  delays_.assign(incidents.size(), Seconds(0));

  for (std::size_t index = 0; const Course::Step& step : course_->steps()) {
    for (const Course::Limit& limit : course_->limits(step)) {
      if (incidents[limit.incident].arrival != index) continue;
      chances_[limit.incident] = chance_of_meeting(clearances_[limit.incident]);
    }
    drive_step(step);
    ++index;
    if (step.legs_ended == 0) continue;
    leg_ends_.insert(leg_ends_.end(), step.legs_ended,
                     clock_ + std::reduce(lags_.begin(), lags_.end()) / futures);
  }
}

void Convoy::drive_step(const Course::Step& step) {
  crossing_.aim(*course_, step, clearances_, delays_);
  find_steady(step);
  const Seconds first_exit = steady_exit(earliest_, std::mem_fn(&Clearances::first_gone));
  const Seconds last_exit = steady_exit(latest_, std::mem_fn(&Clearances::last_gone));
  const bool on_section = step.section.valid();
  if (on_section) {
    // A vehicle that is later than this looks the sections up for itself.
    steady_.until = std::min({steady_.until, last_exit + step.free_flow,
                              earliest_ + background_.slot_length(), Timeline::horizon});
    for (const Future leavers = background_.global_leavers(steady_.until);
         globals_.size() < leavers;) {
      globals_.push_back(background_.global_now(static_cast<Future>(globals_.size())));
    }
    watch(step.section);
    for (const graph::SectionId ahead : model_->sections().neighbours(step.section)) watch(ahead);
  }

  earliest_ = first_exit;
  latest_ = last_exit;
  const std::size_t doubtful = last_exit > steady_.until ? futures()
                               : on_section              ? globals_.size()
                                                         : 0;
  for (Future future = 0; future < doubtful; ++future) settle(future, on_section);
  for (const Future future : threatened_) {
    if (future >= doubtful) settle(future, on_section);
    calm_until_[future] = forever;
  }
  threatened_.clear();
  if (!steady_.limits.empty()) pass_incidents();
  clock_ += steady_.crossing + step.pause;
  earliest_ += step.pause;
  latest_ += step.pause;
}

void Convoy::find_steady(const Course::Step& step) {
  steady_.crossing = step.free_flow;
  steady_.until = forever;
  if (model_->schedule().slows_roads()) {
    const Timeline::Spell spell = timeline_->at(earliest_);
    steady_.crossing /= spell.period->speed_factors[step.road_class];
    steady_.until = spell.end;
  }
  if (step.section.valid()) {
    for (std::size_t global = 0; global < model_->profile().global.size(); ++global) {
      steady_.crossings[global] = steady_.crossing / crossing_.chain_speed(global, 0, false);
    }
    steady_.crossing = steady_.crossings[global_now_];
  }
  if (steady_.crossing == forever) {  // a standstill is never steady
    steady_.crossing = step.free_flow;
    steady_.until = Seconds(0);
  }
  steady_.limits.clear();
  for (Course::Limit limit : course_->limits(step)) {
    const Clearances& incident = clearances_[limit.incident];
    if (incident.last_gone() <= earliest_) continue;
    if (incident.start() > earliest_ || std::min(limit.crossing, incident.last_gone()) == forever) {
      steady_.until = std::min(steady_.until, std::max(incident.start(), Seconds(0)));
    } else {
      limit.crossing = std::clamp(limit.crossing, steady_.crossing, ages);
      steady_.limits.push_back(limit);
    }
  }
}

template <class Gone>
Seconds Convoy::steady_exit(Seconds entry, Gone gone) const {
  double left = 1;
  for (const Course::Limit& limit : steady_.limits) {
    const Seconds slowed(slowed_for((gone(clearances_[limit.incident]) - entry).count(),
                                    left * limit.crossing.count()));
    entry += slowed;
    left -= slowed / limit.crossing;
  }
  return entry + left * steady_.crossing;
}

/// Notes in which futures a section is not sure to be clear, and from when.
void Convoy::watch(graph::SectionId section) {
  if (earliest_ >= steady_.until) return;
  background_.for_each_threat(section, earliest_, steady_.until, [&](Future future, Seconds from) {
    const Seconds entry = time(future);
    Seconds& calm_until = calm_until_[future];
    if (entry >= std::min(calm_until, steady_.until)) return;
    if (from < entry) {  // it has most likely cleared since
      const auto clear_until = [entry](const Background::SectionTrack& track) {
        return track.state == 0 ? track.until : entry;
      };
      if (const auto* known = background_.recent_track(section, future, entry)) {
        from = clear_until(*known);
      } else {
        Background::GlobalTracks global = global_of(future);
        from = clear_until(background_.track(section, future, global, entry));
      }
    }
    if (from >= std::min(calm_until, steady_.until)) return;
    if (std::exchange(calm_until, from) == forever) threatened_.push_back(future);
  });
}

/// Drives one future if the step is not steady in it.
void Convoy::settle(Future future, bool on_section) {
  const Seconds entry = time(future);
  if (entry == forever) return;
  const Seconds calm_until = std::min(calm_until_[future], steady_.until);
  Seconds until = calm_until;
  std::size_t global = global_now_;
  if (on_section && future < globals_.size()) {
    background_.advance(globals_[future], std::min(entry, Timeline::horizon));
    until = std::min(until, globals_[future].present.until);
    global = globals_[future].present.state;
  }
  const Seconds steady =
      steady_exit(entry, [&](const Clearances& each) { return each.gone()[future]; });
  if (global == global_now_ && steady <= until) return;

  Seconds exit =
      global != global_now_ && steady_.limits.empty() ? entry + steady_.crossings[global] : forever;
  if (exit >= until) {
    StepCrossing::Vehicle vehicle{future, entry, calm_until, global_of(future)};
    crossing_.cross(vehicle);
    exit = vehicle.time;
    if (vehicle.met_disruption) met_disruption_[future] = 1;
  }
  losses_[future] += exit - steady;
  earliest_ = std::min(earliest_, exit);
  latest_ = std::max(latest_, exit);
  lags_[future] = exit - clock_ - steady_.crossing;
  // No incident slows a vehicle that never comes, so this keeps it out of pass_incidents().
  if (!steady_.limits.empty()) settled_.emplace_back(future, std::exchange(lags_[future], forever));
}

void Convoy::pass_incidents() {
  constexpr std::array kernels{slow_down<false, false>, slow_down<false, true>,
                               slow_down<true, false>, slow_down<true, true>};
  for (const Course::Limit& limit : steady_.limits) {
    const auto kernel = kernels.at((&limit == &steady_.limits.front() ? 2 : 0) +
                                   (&limit == &steady_.limits.back() ? 1 : 0));
    const Seconds slowed =
        kernel(futures(), lags_.data(), left_.data(), clearances_[limit.incident].gone().data(),
               clock_, limit.crossing, steady_.crossing);
    delays_[limit.incident] += slowed * (1 - steady_.crossing / limit.crossing);
  }
  for (const auto& [future, lag] : settled_) lags_[future] = lag;
  settled_.clear();
}

Background::GlobalTracks Convoy::global_of(Future future) const {
  return future < globals_.size() ? globals_[future] : background_.global_now(future);
}

double Convoy::chance_of_meeting(const Clearances& incident) const {
  return count_meetings(lags_, incident.gone().data(), clock_, incident.start()) / futures();
}

double Convoy::disturbed_share() const {
  // A future that has changed its global state once is about as likely again to have done so twice.
  const double again = static_cast<double>(globals_.size()) / futures();
  double count = std::accumulate(met_disruption_.begin(), met_disruption_.end(), 0);
  for (Future future = 0; future < globals_.size(); ++future) {
    if (met_disruption_[future] == 0 && std::abs(losses_[future].count()) > 1e-6) count += again;
  }
  return count / futures();
}

}  // namespace edsger::routing
