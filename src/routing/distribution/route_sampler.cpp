#include "src/routing/distribution/route_sampler.hpp"

#include <cmath>
#include <numeric>

#include "src/base/cancellation_point.hpp"
#include "src/base/vectorized.hpp"

namespace edsger::routing {
namespace {

using traffic::Timeline;

/// Stands for the crossing of a closed road in formulas, where infinity times 0 would not do.
constexpr Seconds ages(1e200);
/// Loops over the samples take this many at a time, which lets the compiler use vectors.
constexpr std::size_t lanes = 8;

/// For how long an incident slows a vehicle: until it is gone, or the vehicle is through.
double slowed_for(double until_gone, double until_through) {
  const double there = until_gone > 0 ? until_gone : 0;  // also if both times were infinite
  return there < until_through ? there : until_through;
}

/// Some samples in a row, which meet one incident on a block.
struct Batch {
  std::size_t samples;
  Seconds clock;
  Seconds crossing;  // while the incident is there
  Seconds steady;    // by which the clock will go on
};

/// Drives every sample for as long as one incident slows it, and returns the sum of the delays.
/// After the last incident it drives what is left. Only if they vary does it read `usual`.
template <bool IsFirst, bool IsLast, bool Varies>
EDSGER_VECTORIZED Seconds slow_down(Batch batch, Seconds* __restrict lags, double* __restrict left,
                                    const Seconds* __restrict gone,
                                    const Seconds* __restrict usual) {
  const auto [samples, clock, if_there, steady] = batch;
  std::array<double, lanes> sums{};
  for (std::size_t first = 0; first < samples; first += lanes) {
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

/// Changes the pace of each sample for the share of a block that it drives after some lag.
EDSGER_VECTORIZED void change_pace(double* __restrict paces, std::span<const Seconds> lags,
                                   Seconds lag, Seconds crossing, double change) {
  const double rate = 1 / crossing.count();
  for (std::size_t i = 0; i < lags.size(); ++i) {
    const double late = 1 - (lag - lags[i]).count() * rate;
    paces[i] += change * (late < 0 ? 0 : late < 1 ? late : 1);
  }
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

void RouteSampler::reset(const traffic::Model& model, const traffic::Conditions& conditions,
                         Pricing& pricing, const CompressedRoute& route, Instant now) {
  model_ = &model;
  route_ = &route;
  timeline_ = &pricing.forecast.timeline();
  speeds_ = &pricing.speeds;
  now_ = now;
  global_now_ = conditions.global_state;
  chains_.reset(model, conditions, *timeline_);
  simulator_.reset(model, *timeline_, chains_);
}

void RouteSampler::drive(Seconds departure, std::uint32_t samples, const OnArrival& on_arrival) {
  chains_.set_samples(samples);
  const auto incidents = route_->incidents();
  clearances_.resize(std::max(clearances_.size(), incidents.size()));
  const bool varies = route_->phase_count() > 0;
  std::size_t dimension =
      varies ? 1 : 0;  // the global chain has the first, and the variation the second
  for (std::size_t i = 0; i < incidents.size(); ++i) {
    cancellation_point();
    const traffic::Lifetime& lifetime = incidents[i].incident->lifetime;
    if (lifetime.is_random()) ++dimension;
    clearances_[i].draw(lifetime, now_, Lattice(samples, dimension));
  }
  clock_ = earliest_ = latest_ = departure;
  lags_.assign(samples, Seconds(0));
  left_.resize(samples);
  watchlists_.assign(samples, {});
  losses_.assign(samples, Seconds(0));
  met_disruption_.assign(samples, 0);
  globals_.clear();
  rescaled_.clear();
  leg_starts_.clear();
  leg_ends_.clear();
  chances_.assign(incidents.size(), 0);
  delays_.assign(incidents.size(), Seconds(0));
  if (varies) variation_.start(*route_, {clock_, lags_}, 1, dimension + 1);

  for (std::size_t index = 0; const CompressedRoute::Block& block : route_->blocks()) {
    cancellation_point();
    if (leg_starts_.size() == leg_ends_.size()) start_leg(block);
    if (block.starts_phase) {
      end_phase();
      variation_.begin_phase(block, {clock_, lags_});
      find_extremes();
    }
    for (const CompressedRoute::Limit& limit : route_->limits(block)) {
      if (incidents[limit.incident].arrival != index) continue;
      chances_[limit.incident] = chance_of_meeting(clearances_[limit.incident]);
      if (block.starts_phase && !block.closed) rescale(limit.incident);
    }
    if (block.closed) variation_.before_closure({clock_, lags_});
    drive_block(block);
    if (block.closed) variation_.after_closure(block, {clock_, lags_});
    ++index;
    if (block.ends_leg) end_leg(block, on_arrival);
  }
}

/// A vehicle that is slower in this phase gives an incident more time to clear. The samples are
/// driven without their factors, so the incident's clock is divided by them instead.
void RouteSampler::rescale(std::size_t incident) {
  if (clearances_[incident].start() > earliest_) return;
  clearances_[incident].rescale(clock_, lags_, variation_.foreseen_factors());
  rescaled_.push_back(incident);
}

void RouteSampler::end_phase() {
  const Seconds before = rescaled_.empty() ? forever : mean_time();
  variation_.end_phase({clock_, lags_});
  for (const std::size_t incident : rescaled_) {
    clearances_[incident].restore();
    // The factors have mean 1, so only their tie with these incidents can have moved the mean.
    if (before < forever)
      delays_[incident] += (mean_time() - before) * samples() / rescaled_.size();
  }
  rescaled_.clear();
}

void RouteSampler::start_leg(const CompressedRoute::Block& first) {
  if (route_->stops().empty())
    return leg_starts_.push_back(leg_ends_.empty() ? clock_ : leg_ends_.back());
  const Stop& stop = route_->stops()[leg_starts_.size()];
  const Seconds least_lag = stop.opens - now_ - clock_;
  for (Seconds& lag : lags_) lag = max_time(lag, least_lag);
  clock_ += stop.service;
  find_extremes();
  if (route_->phase_count() > 0) variation_.begin_phase(first, {clock_, lags_});
  leg_starts_.push_back(mean_time());
}

void RouteSampler::end_leg(const CompressedRoute::Block& last, const OnArrival& on_arrival) {
  const bool ends_route = &last == &route_->blocks().back();
  if (route_->phase_count() > 0 && (ends_route ? !rescaled_.empty() : !route_->stops().empty()))
    end_phase();
  if (on_arrival) {
    std::vector<Seconds> times;
    append_arrivals(times);
    on_arrival(leg_ends_.size(), times);
  }
  leg_ends_.push_back(mean_time());
}

Seconds RouteSampler::mean_time() const {
  return clock_ + std::reduce(lags_.begin(), lags_.end()) / samples();
}

void RouteSampler::find_extremes() {
  const auto [least, most] = extremes_of(lags_);
  earliest_ = clock_ + least;
  latest_ = clock_ + most;
}

void RouteSampler::append_arrivals(std::vector<Seconds>& times) const {
  times.insert(times.end(), lags_.begin(), lags_.end());
  const std::span<Seconds> own = std::span(times).last(samples());
  if (route_->phase_count() > 0) variation_.vary({clock_, own});
  for (Seconds& time : own) time += clock_;
}

void RouteSampler::append_arrivals(std::vector<Seconds>& times, std::uint32_t copies) {
  for (std::uint32_t copy = 0; copy < copies; ++copy) {
    if (copy > 0) variation_.shift_normals(static_cast<double>(copy) / copies);
    append_arrivals(times);
  }
}

void RouteSampler::drive_block(const CompressedRoute::Block& block) {
  const double pace = find_pace(block);
  simulator_.select(*route_, block, pace, clearances_, delays_);
  find_steady(block, pace);
  const Seconds first_exit =
      steady_exit(earliest_, steady_.fastest, std::mem_fn(&Clearances::first_gone));
  const Seconds last_exit =
      steady_exit(latest_, steady_.slowest, std::mem_fn(&Clearances::last_gone));
  if (block.section.valid()) {
    // A vehicle that is later than this looks the sections up for itself.
    steady_.until = std::min({steady_.until, last_exit + block.free_flow,
                              earliest_ + chains_.slot_length(), Timeline::horizon});
    steady_.reach = max_time(steady_.slowest, steady_.slowed()) +
                    model_->sections().slowest_crossing(block.section);
    const std::size_t leavers = chains_.global_leavers(steady_.until);
    while (globals_.size() < (leavers + lanes - 1) / lanes * lanes) {
      globals_.push_back(chains_.global_now(static_cast<Sample>(globals_.size())));
    }
    simulator_.for_each_section(std::bind_front(&RouteSampler::watch, this));
  }
  usual_.resize(block.section.valid() ? globals_.size() : 0);

  earliest_ = first_exit;
  latest_ = last_exit;
  drive_leavers();
  const std::size_t doubtful = last_exit > steady_.until ? samples() : usual_.size();
  for (auto sample = static_cast<Sample>(usual_.size()); sample < doubtful; ++sample)
    simulate(sample);
  for (const Sample sample : watched_) {
    if (sample >= doubtful) simulate(sample);
    watchlists_[sample] = {};
  }
  watched_.clear();
  add_excess(losses_.data(), usual_, steady_.crossing);
  steady_.limits.empty() ? add_excess(lags_.data(), usual_, steady_.crossing) : pass_incidents();
  clock_ += steady_.crossing + block.pause;
  earliest_ += block.pause;
  latest_ += block.pause;
  // Under an incident its speed holds, and not the typical one.
  if (!paces_.empty() && steady_.limits.empty()) shift_by_own_paces(pace);
}

/// The block's typical pace, as a mean over the samples. If the typical speeds change between the
/// first sample's passing and the last one's, it leaves each sample's own pace in `paces_`.
double RouteSampler::find_pace(const CompressedRoute::Block& block) {
  constexpr int most_changes = 96;  // a sample that is a day late keeps the pace of that time
  paces_.clear();
  if (!speeds_->has_own_paces() || block.steps.empty() || earliest_ == forever) return 1;
  traffic::SpeedTimeline::Spell spell = speeds_->at(earliest_);
  double pace = route_->pace(block, spell.paces);
  for (int change = 0; change < most_changes && spell.end < latest_ + block.free_flow * pace;
       ++change) {
    const Seconds time = std::exchange(spell, speeds_->at(spell.end)).end;
    const double before = std::exchange(pace, route_->pace(block, spell.paces));
    if (pace == before) continue;
    if (paces_.empty()) paces_.assign(samples(), before);
    change_pace(paces_.data(), lags_, time - clock_, block.free_flow * before, pace - before);
  }
  return paces_.empty() ? pace : std::reduce(paces_.begin(), paces_.end()) / samples();
}

void RouteSampler::shift_by_own_paces(double mean_pace) {
  const auto shift = [&](double pace) { return steady_.crossing * (pace / mean_pace - 1); };
  for (Sample sample = 0; sample < samples(); ++sample) lags_[sample] += shift(paces_[sample]);
  const auto [least, most] = std::ranges::minmax(paces_);
  earliest_ += shift(least);
  latest_ += shift(most);
}

void RouteSampler::find_steady(const CompressedRoute::Block& block, double pace) {
  steady_.crossing = block.free_flow * pace;
  steady_.until = forever;
  if (model_->schedule().slows_roads()) {
    const Timeline::Spell spell = timeline_->at(earliest_);
    steady_.crossing /= spell.period->speed_factors[block.road_class];
    steady_.until = spell.end;
  }
  const auto crossings = std::span(steady_.crossings)
                             .first(block.section.valid() ? model_->profile().global.size() : 0);
  for (std::size_t global = 0; global < crossings.size(); ++global) {
    crossings[global] = std::min(steady_.crossing / simulator_.chain_speed(global, 0, false), ages);
  }
  if (!crossings.empty()) steady_.crossing = crossings[global_now_];
  if (steady_.crossing >= ages) {  // a standstill is never steady
    steady_.crossing = block.free_flow;
    steady_.until = Seconds(0);
  }
  steady_.fastest = steady_.slowest = steady_.crossing;
  for (const Seconds crossing : crossings) {
    steady_.fastest = std::min(steady_.fastest, crossing);
    if (crossing < ages) steady_.slowest = std::max(steady_.slowest, crossing);
  }
  steady_.limits.clear();
  for (CompressedRoute::Limit limit : route_->limits(block)) {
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
Seconds RouteSampler::steady_exit(Seconds entry, Seconds usual, Gone gone) const {
  double left = 1;
  for (const CompressedRoute::Limit& limit : steady_.limits) {
    const Seconds crossing = max_time(limit.crossing, usual);
    const Seconds slowed(
        slowed_for((gone(clearances_[limit.incident]) - entry).count(), left * crossing.count()));
    entry += slowed;
    left -= slowed / crossing;
  }
  return entry + left * usual;
}

/// Notes in which samples a section is not sure to be clear, and from when.
void RouteSampler::watch(graph::SectionId section, std::uint32_t bit) {
  if (earliest_ >= steady_.until) return;
  const ChainSampler::Window window{earliest_, steady_.until, clock_,
                                    lags_,     steady_.reach, static_cast<Sample>(globals_.size())};
  for (auto [sample, from] : chains_.candidates(section, window)) {
    const Seconds entry = time(sample);
    if (entry >= steady_.until) continue;
    if (from < entry) {
      ChainSampler::GlobalTracks global = global_of(sample);
      const ChainSampler::SectionTrack track = chains_.track(section, sample, global, entry);
      from = track.state == 0 ? track.until : entry;
    }
    if (from >= known_until(sample)) continue;
    BlockSimulator::Watchlist& watchlist = watchlists_[sample];
    if (watchlist.sections == 0) watched_.push_back(sample);
    watchlist = {min_time(watchlist.from, from), watchlist.sections | bit};
  }
}

/// Most samples that have left the present global state stay in theirs throughout the block.
void RouteSampler::drive_leavers() {
  const Seconds slowed = steady_.slowed();
  for (Sample sample = 0; sample < usual_.size(); ++sample) {
    const ChainSampler::GlobalTrack& global = globals_[sample].present;
    const Seconds usual = steady_.crossings[global.state];
    const Seconds until = min_time(global.until, watchlists_[sample].from, steady_.until);
    const bool steady = time(sample) + max_time(usual, slowed) < until;
    usual_[sample] = steady ? usual : steady_.crossing;
    if (!steady) [[unlikely]]
      simulate(sample);
  }
}

/// Simulates one sample event by event, unless the block turns out to be steady in it.
void RouteSampler::simulate(Sample sample) {
  const Seconds entry = time(sample);
  if (entry == forever) return;
  const auto exit_at = [&](Seconds usual) {
    return steady_exit(entry, usual, [&](const Clearances& each) { return each.gone()[sample]; });
  };
  const Seconds until = min_time(watchlists_[sample].from, steady_.until);
  if (sample < usual_.size()) {
    chains_.advance(globals_[sample], min_time(entry, Timeline::horizon));
    const ChainSampler::GlobalTrack& global = globals_[sample].present;
    const Seconds usual = steady_.crossings[global.state];
    if (usual < ages && exit_at(usual) <= min_time(until, global.until)) {
      usual_[sample] = usual;
      return;
    }
  }
  const Seconds steady = exit_at(steady_.crossing);
  if (sample >= usual_.size() && steady <= until) return;

  BlockSimulator::Vehicle vehicle{sample, entry, watchlists_[sample], known_until(sample),
                                  global_of(sample)};
  simulator_.cross(vehicle);
  if (vehicle.met_disruption) met_disruption_[sample] = 1;
  losses_[sample] += vehicle.time - steady;
  earliest_ = min_time(earliest_, vehicle.time);
  latest_ = max_time(latest_, vehicle.time);
  lags_[sample] = vehicle.time - clock_ - steady_.crossing;
  // No incident slows a vehicle that never comes, so this keeps it out of pass_incidents().
  if (!steady_.limits.empty())
    simulated_.emplace_back(sample, std::exchange(lags_[sample], forever));
}

void RouteSampler::pass_incidents() {
  for (const CompressedRoute::Limit& limit : steady_.limits) {
    const bool is_first = &limit == &steady_.limits.front();
    const bool is_last = &limit == &steady_.limits.back();
    const auto pass = [&](auto kernel, std::size_t first, std::size_t end) {
      delays_[limit.incident] += kernel(
          {end - first, clock_, limit.crossing, steady_.crossing}, lags_.data() + first,
          left_.data() + first, clearances_[limit.incident].gone().data() + first, usual_.data());
    };
    pass(slow_down_for<true>(is_first, is_last), 0, usual_.size());
    pass(slow_down_for<false>(is_first, is_last), usual_.size(), samples());
  }
  for (const auto& [sample, lag] : simulated_) lags_[sample] = lag;
  simulated_.clear();
}

ChainSampler::GlobalTracks RouteSampler::global_of(Sample sample) const {
  return sample < globals_.size() ? globals_[sample] : chains_.global_now(sample);
}

double RouteSampler::chance_of_meeting(const Clearances& incident) const {
  return count_meetings(lags_, incident.gone().data(), clock_, incident.start()) / samples();
}

double RouteSampler::disturbed_share() const {
  // A sample that has changed its global state once is about as likely again to have done so twice.
  const double again = static_cast<double>(globals_.size()) / samples();
  double count = std::accumulate(met_disruption_.begin(), met_disruption_.end(), 0);
  for (Sample sample = 0; sample < globals_.size(); ++sample) {
    if (met_disruption_[sample] == 0 && std::abs(losses_[sample].count()) > 1e-6) count += again;
  }
  return count / samples();
}

}  // namespace edsger::routing
