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

/// Some futures in a row, which meet one incident on a step.
struct Meeting {
  std::size_t futures;
  Seconds clock;
  Seconds crossing;  // while the incident is there
  Seconds steady;    // by which the clock will go on
};

/// Drives every future for as long as one incident slows it, and returns the sum of the delays.
/// After the last incident it drives what is left. Only if they vary does it read `usual`.
template <bool IsFirst, bool IsLast, bool Varies>
EDSGER_VECTORIZED Seconds slow_down(Meeting meeting, Seconds* __restrict lags,
                                    double* __restrict left, const Seconds* __restrict gone,
                                    const Seconds* __restrict usual) {
  const auto [futures, clock, if_there, steady] = meeting;
  std::array<double, lanes> sums{};
  for (std::size_t first = 0; first < futures; first += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t i = first + lane;
      const double clear = (Varies ? usual[i] : steady).count();
      const double crossing = if_there.count() > clear ? if_there.count() : clear;
      const double rate = 1 / crossing;
      const double before = IsFirst ? 1 : left[i];
      const double slowed = slowed_for((gone[i] - clock - lags[i]).count(), before * crossing);
      const double after = before - slowed * rate;
      lags[i] += Seconds(IsLast ? slowed + (after * clear - steady.count()) : slowed);
      if constexpr (!IsLast) left[i] = after;
      sums[lane] += slowed * (1 - clear * rate);
    }
  }
  return Seconds(std::reduce(sums.begin(), sums.end()));
}

template <bool Varies>
auto slow_down_for(bool is_first, bool is_last) {
  if (is_first) return is_last ? slow_down<true, true, Varies> : slow_down<true, false, Varies>;
  return is_last ? slow_down<false, true, Varies> : slow_down<false, false, Varies>;
}

EDSGER_VECTORIZED void add_excess(Seconds* __restrict sums, std::span<const Seconds> times,
                                  Seconds base) {
  for (std::size_t i = 0; i < times.size(); ++i) sums[i] += times[i] - base;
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
  threats_.assign(futures, {});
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
  const Seconds first_exit =
      steady_exit(earliest_, steady_.fastest, std::mem_fn(&Clearances::first_gone));
  const Seconds last_exit =
      steady_exit(latest_, steady_.slowest, std::mem_fn(&Clearances::last_gone));
  if (step.section.valid()) {
    // A vehicle that is later than this looks the sections up for itself.
    steady_.until = std::min({steady_.until, last_exit + step.free_flow,
                              earliest_ + background_.slot_length(), Timeline::horizon});
    steady_.reach = max_time(steady_.slowest, steady_.slowed()) +
                    model_->sections().slowest_crossing(step.section);
    const std::size_t leavers = background_.global_leavers(steady_.until);
    while (globals_.size() < (leavers + lanes - 1) / lanes * lanes) {
      globals_.push_back(background_.global_now(static_cast<Future>(globals_.size())));
    }
    crossing_.for_each_section(std::bind_front(&Convoy::watch, this));
  }
  usual_.resize(step.section.valid() ? globals_.size() : 0);

  earliest_ = first_exit;
  latest_ = last_exit;
  settle_leavers();
  const std::size_t doubtful = last_exit > steady_.until ? futures() : usual_.size();
  for (auto future = static_cast<Future>(usual_.size()); future < doubtful; ++future)
    settle(future);
  for (const Future future : threatened_) {
    if (future >= doubtful) settle(future);
    threats_[future] = {};
  }
  threatened_.clear();
  add_excess(losses_.data(), usual_, steady_.crossing);
  steady_.limits.empty() ? add_excess(lags_.data(), usual_, steady_.crossing) : pass_incidents();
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
  const auto crossings = std::span(steady_.crossings)
                             .first(step.section.valid() ? model_->profile().global.size() : 0);
  for (std::size_t global = 0; global < crossings.size(); ++global) {
    crossings[global] = std::min(steady_.crossing / crossing_.chain_speed(global, 0, false), ages);
  }
  if (!crossings.empty()) steady_.crossing = crossings[global_now_];
  if (steady_.crossing >= ages) {  // a standstill is never steady
    steady_.crossing = step.free_flow;
    steady_.until = Seconds(0);
  }
  steady_.fastest = steady_.slowest = steady_.crossing;
  for (const Seconds crossing : crossings) {
    steady_.fastest = std::min(steady_.fastest, crossing);
    if (crossing < ages) steady_.slowest = std::max(steady_.slowest, crossing);
  }
  steady_.limits.clear();
  for (Course::Limit limit : course_->limits(step)) {
    const Clearances& incident = clearances_[limit.incident];
    if (incident.last_gone() <= earliest_) continue;
    if (incident.start() > earliest_ || std::min(limit.crossing, incident.last_gone()) == forever) {
      steady_.until = std::min(steady_.until, std::max(incident.start(), Seconds(0)));
    } else {
      limit.crossing = std::min(limit.crossing, ages);
      steady_.limits.push_back(limit);
    }
  }
}

template <class Gone>
Seconds Convoy::steady_exit(Seconds entry, Seconds usual, Gone gone) const {
  double left = 1;
  for (const Course::Limit& limit : steady_.limits) {
    const Seconds crossing = max_time(limit.crossing, usual);
    const Seconds slowed(
        slowed_for((gone(clearances_[limit.incident]) - entry).count(), left * crossing.count()));
    entry += slowed;
    left -= slowed / crossing;
  }
  return entry + left * usual;
}

/// Notes in which futures a section is not sure to be clear, and from when.
void Convoy::watch(graph::SectionId section, std::uint32_t bit) {
  if (earliest_ >= steady_.until) return;
  const Background::Window window{earliest_, steady_.until, clock_,
                                  lags_,     steady_.reach, static_cast<Future>(globals_.size())};
  for (auto [future, from] : background_.threats(section, window)) {
    const Seconds entry = time(future);
    if (entry >= steady_.until) continue;
    if (from < entry) {
      Background::GlobalTracks global = global_of(future);
      const Background::SectionTrack track = background_.track(section, future, global, entry);
      from = track.state == 0 ? track.until : entry;
    }
    if (from >= known_until(future)) continue;
    StepCrossing::Threats& threats = threats_[future];
    if (threats.sections == 0) threatened_.push_back(future);
    threats = {min_time(threats.from, from), threats.sections | bit};
  }
}

/// Most futures that have left the present global state stay in theirs throughout the step.
void Convoy::settle_leavers() {
  const Seconds slowed = steady_.slowed();
  for (Future future = 0; future < usual_.size(); ++future) {
    const Background::GlobalTrack& global = globals_[future].present;
    const Seconds usual = steady_.crossings[global.state];
    const Seconds until = min_time(global.until, threats_[future].from, steady_.until);
    const bool steady = time(future) + max_time(usual, slowed) < until;
    usual_[future] = steady ? usual : steady_.crossing;
    if (!steady) [[unlikely]]
      settle(future);
  }
}

/// Drives one future if the step is not steady in it.
void Convoy::settle(Future future) {
  const Seconds entry = time(future);
  if (entry == forever) return;
  const auto exit_at = [&](Seconds usual) {
    return steady_exit(entry, usual, [&](const Clearances& each) { return each.gone()[future]; });
  };
  const Seconds until = min_time(threats_[future].from, steady_.until);
  if (future < usual_.size()) {
    background_.advance(globals_[future], min_time(entry, Timeline::horizon));
    const Background::GlobalTrack& global = globals_[future].present;
    const Seconds usual = steady_.crossings[global.state];
    if (usual < ages && exit_at(usual) <= min_time(until, global.until)) {
      usual_[future] = usual;
      return;
    }
  }
  const Seconds steady = exit_at(steady_.crossing);
  if (future >= usual_.size() && steady <= until) return;

  StepCrossing::Vehicle vehicle{future, entry, threats_[future], known_until(future),
                                global_of(future)};
  crossing_.cross(vehicle);
  if (vehicle.met_disruption) met_disruption_[future] = 1;
  losses_[future] += vehicle.time - steady;
  earliest_ = min_time(earliest_, vehicle.time);
  latest_ = max_time(latest_, vehicle.time);
  lags_[future] = vehicle.time - clock_ - steady_.crossing;
  // No incident slows a vehicle that never comes, so this keeps it out of pass_incidents().
  if (!steady_.limits.empty()) settled_.emplace_back(future, std::exchange(lags_[future], forever));
}

void Convoy::pass_incidents() {
  for (const Course::Limit& limit : steady_.limits) {
    const bool is_first = &limit == &steady_.limits.front();
    const bool is_last = &limit == &steady_.limits.back();
    const auto pass = [&](auto kernel, std::size_t first, std::size_t end) {
      delays_[limit.incident] += kernel(
          {end - first, clock_, limit.crossing, steady_.crossing}, lags_.data() + first,
          left_.data() + first, clearances_[limit.incident].gone().data() + first, usual_.data());
    };
    pass(slow_down_for<true>(is_first, is_last), 0, usual_.size());
    pass(slow_down_for<false>(is_first, is_last), usual_.size(), futures());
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
