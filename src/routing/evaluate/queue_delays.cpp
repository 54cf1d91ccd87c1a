#include "src/routing/evaluate/queue_delays.hpp"

#include <numeric>

namespace edsger::routing {
namespace {

/// The delay of Theorem 1 for a drive that takes `share` of the section's free-flow time. A slower
/// road gives the chain as much time as a longer one would, so the share may be above 1.
float delay_after(const traffic::SectionTables::Delays& curves, float high, double share) {
  constexpr std::size_t steps = traffic::DelayCurve::steps;
  const auto knot = [&](std::size_t i) {
    return curves[0].knots[i] + high * (curves[1].knots[i] - curves[0].knots[i]);
  };
  const auto position = static_cast<float>(share * steps);
  const std::size_t i = std::min(static_cast<std::size_t>(position), steps - 1);
  const float straight = knot(i) + (position - static_cast<float>(i)) * (knot(i + 1) - knot(i));
  if (position <= steps + 1) return straight;
  // Past the table's end, the curve's bend dies away geometrically, as the chain forgets its state.
  const float bend = knot(i + 1) - 2 * knot(i) + knot(i - 1);
  const float earlier = knot(i) - 2 * knot(i - 1) + knot(i - 2);
  const float ratio = bend * earlier > 0 ? std::min(bend / earlier, 0.99F) : 0;
  const float sum = ratio / (1 - ratio);
  const float beyond = position - (steps + 1);
  return straight + bend * sum * (beyond - sum * (1 - std::pow(ratio, beyond)));
}

/// The rate at which a state gives way to one of another name.
double rate_of_leaving(const traffic::SectionChain& chain, std::size_t global, std::size_t state) {
  const auto& regime = chain.regimes[global];
  const auto same_speed = [&](std::size_t other) {
    const traffic::SpeedRule& a = regime.speeds[state][0];
    const traffic::SpeedRule& b = regime.speeds[other][0];
    return other != 0 && a.factor == b.factor && a.cap == b.cap && a.queue == b.queue;
  };
  double rate = 0;
  for (const markov::Transition& jump : regime.transitions) {
    if (jump.from == state && (state == 0 || !same_speed(jump.to))) rate += jump.rate;
  }
  return rate;
}

/// Adds delays that lie between `least` and that plus `width`, and have the mean `least + mean`.
/// A heavy or wide range is cut into parts, whose chances fall or rise by one factor.
void add_range(QueueDelays::Law& law, double chance, double least, double width, double mean,
               double blur) {
  if (!(chance > 0 && mean > 0)) return law.add(chance, {least});
  width = std::clamp(width, 1.2 * mean, 6 * mean);
  const double parts = std::ceil(
      std::min(width / (2 * blur), std::clamp(2 * chance / ArrivalGrid::light, 4.0, 40.0)));
  if (parts <= 1) return law.add(chance, Cumulants{least} + Cumulants::within(width, mean));
  const double lean = 0.5 - mean / width;
  const double ratio = std::exp(-12 * lean / (1 - 3.5 * lean * lean) / parts);
  double total = 0;
  double moment = 0;
  for (int i = 0; i < parts; ++i) {
    total += std::pow(ratio, i);
    moment += std::pow(ratio, i) * (i + 0.5);
  }
  const double step = mean * total / moment;
  for (int i = 0; i < parts; ++i)
    law.add(chance * std::pow(ratio, i) / total, {least + (i + 0.5) * step, step * step / 12});
}

}  // namespace

void QueueDelays::Law::add(double chance, Cumulants delay) {
  if (!(chance > 1e-9)) return;
  cases.push_back({chance, delay});
  any.chance += chance;
  any.delay = any.delay.mixed_with(delay, chance / any.chance);
}

void QueueDelays::reset(const traffic::Model& model, traffic::Forecast& forecast,
                        const Course& course, const Query& query) {
  model_ = &model;
  forecast_ = &forecast;
  course_ = &course;
  now_ = query.now;
  regimes_ = 1;
  calms_follow_the_clock_ = false;
  error_ = 0;
  const traffic::GlobalPhase phase = forecast.phase_at(query.departs_in);
  global_now_ = phase.state;
  clear_paces_.clear();
  entered_ = SIZE_MAX;
  near_delays_.assign(course.passages.size() * model.profile().global.size(), 0);
  if (course.passages.empty()) return;
  const markov::Chain& global = model.profile().global;
  if (!global_table_ || global != global_chain_) global_table_.emplace(global_chain_ = global);

  // The states are told apart if a change adds noticeably to the variance of the trip.
  constexpr double by_queues = 0.03;  // about the share of the time that other rates may add
  double effect = 0;
  for (std::size_t passage = 0; passage < course.passages.size(); ++passage) {
    const double present = pace_in(passage, global_now_, 0, false);
    double most = 0;
    for (std::size_t state = 0; state < global.size(); ++state) {
      clear_paces_.push_back(pace_in(passage, state, 0, false));
      most = std::max(most, std::abs(clear_paces_.back() - present));
    }
    effect += course.passages[passage].rough * (most + by_queues);
  }
  calms_ = clear_paces_;
  const double shown = std::min(10.0, std::pow(effect / course.spread.trip_s, 2) / 3);
  const Instant arrival = now_ + Seconds(course.rough_end);
  const double running = phase.held ? 0 : (arrival - std::max(phase.start, now_)).count();
  // Regimes take a change to come at any point of a stage, which an announced one does not.
  const bool meets_announcement = phase.end < arrival + Seconds(course.rough_time() / 2);
  if (!meets_announcement && -std::expm1(-global.exit_rate(global_now_) * running) * shown > 0.02) {
    regimes_ = global.size();
    return;
  }
  calms_follow_the_clock_ = phase.end < never;
  for (std::size_t passage = 0; passage < course.passages.size(); ++passage)
    calms_[passage] = mean_calm(passage, course.passages[passage].rough_start);
}

void QueueDelays::set_clock(const Course::Stage& stage, double time) {
  double late = time - stage.rough_start;
  std::optional<std::uint32_t> last;
  for (std::size_t piece = stage.first_piece; piece < stage.end_piece; ++piece) {
    const std::optional<std::uint32_t> passage = course_->pieces[piece].passage;
    if (!passage) continue;
    if (std::exchange(last, passage) != passage)
      calms_[*passage] = mean_calm(*passage, course_->passages[*passage].rough_start + late);
    late += (calms_[*passage] - 1) * course_->pieces[piece].rough;
  }
}

/// The mean over the global states of a passage's calm pace, if it is entered at a time.
double QueueDelays::mean_calm(std::size_t passage, double start) const {
  const std::size_t size = global_chain_.size();
  const auto pace_at = [&](double time) {
    const GlobalLaw law = global_law(forecast_->phase_at(Seconds(0)).state, 0, time);
    return std::inner_product(law.begin(), law.begin() + size, &clear_paces_[passage * size], 0.0);
  };
  const double rough = course_->passages[passage].rough;
  const double change = (forecast_->phase_at(Seconds(start)).end - now_).count();
  const double before = pace_at(start + std::min(rough, change - start) / 2);
  const double share_before = (change - start) / (rough * before);
  return share_before < 1 ? std::lerp(pace_at(change), before, share_before) : before;
}

QueueDelays::GlobalLaw QueueDelays::global_law(std::size_t state, double from, double to) const {
  const traffic::GlobalPhase phase = forecast_->phase_at(Seconds(to));
  if (const double start = (phase.start - now_).count(); start > from || phase.held)
    std::tie(state, from) = std::pair(phase.state, start);
  GlobalLaw law;
  std::fill_n(law.begin(), global_chain_.size(), 0.0F);
  const double running = phase.held ? 0 : std::max(0.0, to - from);
  global_table_->add_law(state, markov::TransientTable::Moment(running), 1, law.data());
  return law;
}

double QueueDelays::pace_in(std::size_t passage, std::size_t global, std::size_t state,
                            bool near) const {
  const graph::SectionId section = course_->passages[passage].section;
  const auto& rules = model_->sections().chain(section)->regimes[global].speeds[state];
  return 1 / rules[near ? 1 : 0].factor_on(model_->roads().sections[section]);
}

/// What a queue ahead costs on a passage that is in a state, for as long as both last.
double QueueDelays::near_delay(std::size_t passage, std::size_t global, std::size_t state) const {
  const double more =
      pace_in(passage, global, state, true) - pace_in(passage, global, state, false);
  return more > 0 && more < infinity ? more * course_->passages[passage].rough : 0;
}

/// The share of a queue's delay that is left under the passage's incidents, on average. A cap hides
/// some of it, and a factor adds to it. The queue takes the pace from `calm` to `slow`.
double QueueDelays::felt_share(std::size_t passage, double calm, double slow, double blur,
                               double chance) {
  const Course::Passage& way = course_->passages[passage];
  if (course_->layers.empty() || !(slow > calm && slow < infinity) || way.rough == 0) return 1;
  const Instant then = now_ + Seconds(time_ + way.rough);
  double felt = 0;
  double deviation = 0;  // of that, by whether the incidents are there
  for (std::size_t i = way.first_piece; i < way.end_piece; ++i) {
    const Course::Piece& piece = course_->pieces[i];
    const Metres length = piece.step->part.length();
    const double open = piece.rough * (slow - calm);
    double none_slower = 1;
    piece.step->for_each_cover([&](const traffic::IncidentSet::Entry& entry) {
      const traffic::Lifetime& life = entry.incident->lifetime;
      if (entry.cover->closed() && life.start <= then)
        wait_ = std::max(wait_, life.expected_presence(then, never).count());
      if (entry.cover->closed()) return;
      const double there = none_slower * life.probability(then);
      const Seconds under = time_under(*entry.cover, length, Seconds(piece.rough * slow)) -
                            time_under(*entry.cover, length, Seconds(piece.rough * calm));
      felt += there * under.count();
      deviation += std::sqrt(there * (1 - there)) * std::abs(under.count() - open);
      none_slower -= there;
    });
    felt += none_slower * open;
  }
  const double whole = way.rough * (slow - calm);
  // The queue is taken as independent of the incidents.
  const double unsure =
      std::pow(std::min(deviation, whole / 2), 2) / (whole * whole / 4 + blur * blur);
  error_of_passage_ +=
      chance * (1 - chance) * unsure / 20 * std::min(1.0, 1.5 * whole / course_->rough_time());
  return felt / whole;
}

void QueueDelays::enter(std::size_t passage, double time) {
  const auto& passages = course_->passages;
  const Course::Passage& way = passages[passage];
  const bool goes_on =
      passage + 1 < passages.size() && passages[passage + 1].first_piece == way.end_piece;
  // A queue that is there has slowed the vehicle on the passage before.
  if (passage > 0 && passages[passage - 1].end_piece == way.first_piece)
    time += near_delays_[(passage - 1) * global_chain_.size() + global_now_];
  if (entered_ == passage && time_ == time) return;
  entered_ = passage;
  time_ = time;
  forecast_->enter(way.section, Seconds(time),
                   goes_on ? passages[passage + 1].section : graph::SectionId(), entering_);
}

bool QueueDelays::add_if_smooth(std::size_t passage, double time, double smooth,
                                std::span<Cumulants> delays) {
  constexpr double usual_share = 0.85;  // of a queue's whole delay, since some clear on the way
  const Course::Passage& way = course_->passages[passage];
  const traffic::SectionTables& tables = model_->sections();
  const double free_flow = model_->roads().sections[way.section].free_flow_s;
  const double share = way.rough / free_flow;
  if (smooth == 0 || way.rough == 0) return false;
  enter(passage, time);
  const std::size_t size = tables.chain(way.section)->size();
  const std::size_t globals = global_chain_.size();
  const auto curves = tables.delays(way.section);
  const auto delay_of = [&](const auto& both) { return delay_after(both, entering_.high, share); };
  std::array<double, traffic::max_joint_states> means;
  std::fill_n(means.begin(), regimes_, 0.0);
  const bool follows = passage > 0 && course_->passages[passage - 1].end_piece == way.first_piece;
  double highest = 0;
  for (std::size_t global = 0, state = 0; global < globals; ++global) {
    const float near = 1 - entering_.next_clear[global] * entering_.others_clear[global];
    const float clear = entering_.law[state];
    float total = 0;
    float delay = 0;
    for (std::size_t own = 0; own < size; ++own, ++state) {
      const float alone = delay_of(curves[2 * state]);
      total += entering_.law[state];
      delay += entering_.law[state] * (alone + near * (delay_of(curves[2 * state + 1]) - alone));
    }
    if (total < 1e-6) continue;
    double mean = delay - total * calm_delay(passage, global);
    if (follows) mean += (total - clear) * near_delays_[(passage - 1) * globals + global];
    double& sum = means[regimes_ > 1 ? global : 0];
    highest = std::max(highest, sum += regimes_ > 1 ? mean / total : mean);
  }
  const double whole = share * (tables.slowest_crossing(way.section).count() - free_flow);
  if (!(highest * whole * whole * whole <= smooth)) return false;
  const double noticeable = 2e-4 * course_->rough_time();
  const double felt =
      highest > noticeable ? felt_share(passage, 1, 1 + whole / way.rough, 0, 0) : 1;
  for (std::size_t regime = 0; regime < regimes_; ++regime) {
    const double mean = felt * means[regime];
    const double jump = std::max(felt * usual_share * whole - mean, 0.0);
    delays[regime] =
        delays[regime] + Cumulants{mean, std::max(mean, 0.0) * jump, mean * jump * (jump - mean)};
  }
  return true;
}

/// What Theorem 1's table holds for a passage with no queue, and the regimes account for already:
/// the calm pace, and a change of the global state on the way.
double QueueDelays::calm_delay(std::size_t passage, std::size_t global) const {
  const double usual = course_->passages[passage].rough;
  const double* paces = &clear_paces_[passage * global_chain_.size()];
  double more = paces[global] - 1;
  for (const markov::Transition& change : global_chain_.leaving(global)) {
    const double changes = change.rate * usual * paces[global];
    more += changes / (2 + changes) * (paces[change.to] - paces[global]);
  }
  return usual * more;
}

void QueueDelays::find(std::size_t passage, double time, double blur, Laws& laws) {
  enter(passage, time);
  laws.assign(regimes_, {});
  const std::size_t size = model_->sections().chain(course_->passages[passage].section)->size();
  const float* law = entering_.law.data();
  error_of_passage_ = 0;
  for (std::size_t global = 0; global < global_chain_.size(); ++global) {
    const double total = std::accumulate(law + global * size, law + (global + 1) * size, 0.0);
    if (total < 1e-6) continue;
    auto& [own, beside] = laws[regimes_ > 1 ? global : 0];
    const double weight = regimes_ > 1 ? 1 / total : 1;
    add_queues_beside(passage, global, weight, blur, beside);
    add_own_queue(passage, global, weight, blur, own);
  }
  error_ = std::max(error_, error_of_passage_);
}

/// How far it is open whether a section is disrupted during a time, given that chance at its start.
double QueueDelays::doubt_about(graph::SectionId section, std::size_t global, double chance,
                                double time) const {
  const traffic::SectionChain& chain = *model_->sections().chain(section);
  const double onset = rate_of_leaving(chain, global, 0) * entering_.exposure.count();
  const double clearing = chain.size() > 1 ? rate_of_leaving(chain, global, 1) : 0;
  return std::min(0.25, chance * (1 - chance) + time * std::lerp(onset, clearing, chance));
}

/// A queue beside the route slows the passage, unless the one ahead does so already.
void QueueDelays::add_queues_beside(std::size_t passage, std::size_t global, double weight,
                                    double blur, Law& law) {
  const Course::Passage& way = course_->passages[passage];
  if (model_->sections().neighbours(way.section).empty()) return;
  const std::size_t size = model_->sections().chain(way.section)->size();
  const auto chances = std::span(entering_.law).subspan(global * size, size);
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  const double others = 1 - entering_.others_clear[global];
  const double ahead = 1 - entering_.next_clear[global];
  const auto delays = model_->sections().delays(way.section).subspan(2 * global * size);
  const double share = way.rough / model_->roads().sections[way.section].free_flow_s;
  const std::size_t likeliest = std::ranges::max_element(chances) - chances.begin();
  const double near = near_delay(passage, global, likeliest);
  double mean = 0;
  double widest = 0;
  for (std::size_t state = 0; state < size; ++state) {
    widest = std::max(widest, near_delay(passage, global, state));
    if (others > 0 && chances[state] > total / 100)
      mean += chances[state] / total *
              (delay_after(delays[2 * state + 1], entering_.high, share) -
               delay_after(delays[2 * state], entering_.high, share));
  }
  near_delays_[passage * global_chain_.size() + global] = near;
  if (mean > 0) {
    const double calm = pace_in(passage, global, 0, false);
    law.add(weight * total * others * (1 - ahead),
            {mean * felt_share(passage, calm, calm + near / way.rough, blur, 0)});
  }

  // Where several queues may bear on one section at once, they are not independent.
  const double time = std::min(way.rough * pace_in(passage, global, likeliest, false), 1e9);
  const double own = doubt_about(way.section, global, 1 - chances[0] / total, time);
  const double next = doubt_about(way.section, global, ahead, time);
  const double beside = doubt_about(way.section, global, others, time);
  const double shown = widest * widest / (widest * widest + blur * blur + 1e-9);
  error_of_passage_ += total * (own * (next + beside) + next * beside) * shown * shown;
}

/// Theorem 1 gives the mean delay from each state. A queue that outlasts the crossing has its whole
/// delay, and those that come or go on the way share the rest.
void QueueDelays::add_own_queue(std::size_t passage, std::size_t global, double weight, double blur,
                                Law& law) {
  const Course::Passage& way = course_->passages[passage];
  const traffic::SectionTables& tables = model_->sections();
  const traffic::SectionChain& chain = *tables.chain(way.section);
  const double share = way.rough / model_->roads().sections[way.section].free_flow_s;
  const double calm = pace_in(passage, global, 0, false);
  const float* chances = &entering_.law[global * chain.size()];
  const double total = std::accumulate(chances, chances + chain.size(), 0.0);
  const auto mean_from = [&](std::size_t state) {
    const auto& alone = tables.delays(way.section)[2 * (global * chain.size() + state)];
    return delay_after(alone, entering_.high, share) - way.rough * (calm - 1);
  };

  double before = 0;  // what the queue costs on the passage before, which then takes `approach`
  double approach = 0;
  if (passage > 0 && course_->passages[passage - 1].end_piece == way.first_piece &&
      std::ranges::count(tables.neighbours(course_->passages[passage - 1].section), way.section) >
          0) {
    const double usual = course_->passages[passage - 1].rough;
    const double pace = pace_in(passage - 1, global, 0, false);
    before = near_delays_[(passage - 1) * global_chain_.size() + global];
    approach = usual * pace + before;
    if (before > 0) before *= felt_share(passage - 1, pace, pace + before / usual, blur, 0);
  }

  wait_ = 0;
  double just_cleared = 0;
  double longest = 0;
  double felt_of_longest = 1;
  for (std::size_t state = 1; state < chain.size(); ++state) {
    const double slow = pace_in(passage, global, state, false);
    const double felt = felt_share(passage, calm, slow, blur, 1 - chances[0] / total);
    const double whole = way.rough * (slow - calm);
    const double clearing = rate_of_leaving(chain, global, state);
    const double mean = mean_from(state);
    const double stays =
        whole < infinity ? std::min(std::exp(-clearing * way.rough * slow), mean / whole) : 0;
    const double chance = weight * chances[state];
    if (stays > 0) law.add(chance * stays, {before + felt * whole});
    const double rest = stays > 0 ? (mean - stays * whole) / (1 - stays) : mean;
    add_range(law, chance * (1 - std::max(stays, 0.0)), before, felt * whole, felt * rest, blur);
    just_cleared += chance * std::expm1(std::min(clearing * approach, 1.0));
    if (whole > longest) std::tie(longest, felt_of_longest) = std::pair(whole, felt);
  }

  const double by_onsets = mean_from(0) + way.rough * (calm - 1) - calm_delay(passage, global);
  const double clear = weight * chances[0];
  const double rate = rate_of_leaving(chain, global, 0) * entering_.exposure.count();
  const double onset = -std::expm1(-rate * way.rough * calm);
  // A queue that forms during a wait in the section is missed. It lasts some 20 minutes.
  error_of_passage_ += total * rate * std::min(wait_, 1200.0) *
                       std::min(longest / (course_->rough_time() + wait_), 1.0) / 2;
  if (onset > 0 && by_onsets > 0) {
    add_range(law, clear * onset, 0, felt_of_longest * longest,
              felt_of_longest * std::min(by_onsets / onset, longest), blur);
  }
  if (before > 0)
    add_range(law, std::min(just_cleared, clear * (1 - onset)), 0, before, before / 2, blur);
}

}  // namespace edsger::routing
