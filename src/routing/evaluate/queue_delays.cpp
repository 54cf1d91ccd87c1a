#include "src/routing/evaluate/queue_delays.hpp"

#include <numeric>

namespace edsger::routing {
namespace {

/// The delay of Theorem 1 for a drive that takes `share` of the section's free-flow time. A slower
/// road gives the chain as much time as a longer one would, so the share may be above 1.
double delay_after(const traffic::SectionTables::Delays& curves, float high, double share) {
  constexpr std::size_t steps = traffic::DelayCurve::steps;
  const auto knot = [&](std::size_t i) {
    return curves[0].knots[i] + high * (curves[1].knots[i] - curves[0].knots[i]);
  };
  double position = share * steps;
  const std::size_t last = std::min(static_cast<std::size_t>(position), steps - 1) + 1;
  double delay = knot(last);
  double rise = delay - knot(last - 1);
  position -= static_cast<double>(last);
  if (position <= 0) return delay + position * rise;
  // Past the table, a queue goes on clearing at its rate, and a clear road goes on filling.
  const double before = knot(last - 1) - knot(last - 2);
  const double fading = rise < before && rise > 0 ? rise / before : 0.9;
  double growth = std::max(0.0, rise - before);
  for (int step = 0; position > 0 && step < 100; ++step, --position) {
    rise = growth > 0 ? rise + (growth *= fading) : rise * fading;
    delay += std::min(position, 1.0) * rise;
  }
  return delay;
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
  const double parts = std::ceil(std::min({chance / ArrivalGrid::light, width / (2 * blur), 40.0}));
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
  const double square = delay.mean * delay.mean;
  fourth_moment += chance * (square * square + delay.variance * (6 * square + 3 * delay.variance));
}

void QueueDelays::reset(const traffic::Model& model, const traffic::Conditions& conditions,
                        traffic::Forecast& forecast, const Course& course, Instant now) {
  model_ = &model;
  forecast_ = &forecast;
  course_ = &course;
  now_ = now;
  regimes_ = 1;
  error_ = error_of_passage_ = 0;
  passages_seen_ = 0;
  calms_.clear();
  likeliest_.assign(course.passages.size(), 0);
  if (course.passages.empty()) return;
  const markov::Chain& global = model.profile().global;
  if (!global_table_ || global != global_chain_) global_table_.emplace(global_chain_ = global);

  // The states are told apart if a change adds noticeably to the variance of the trip.
  constexpr double by_queues = 0.03;  // about the share of the time that other rates may add
  double effect = 0;
  for (std::size_t passage = 0; passage < course.passages.size(); ++passage) {
    const double present = pace_in(passage, conditions.global_state, 0, false);
    double most = 0;
    for (std::size_t state = 0; state < global.size(); ++state) {
      calms_.push_back(pace_in(passage, state, 0, false));
      most = std::max(most, std::abs(calms_.back() - present));
    }
    effect += course.passages[passage].rough * (most + by_queues);
  }
  const double blur = course.spread.trip.count();
  const double changes = -std::expm1(-global.exit_rate(conditions.global_state) * course.rough_end);
  if (changes * std::min(10.0, effect * effect / (3 * blur * blur)) > 0.02) {
    regimes_ = global.size();
    return;
  }
  for (std::size_t passage = 0; passage < course.passages.size(); ++passage) {
    const Course::Passage& way = course.passages[passage];
    const GlobalLaw law = global_law(conditions.global_state, way.rough_start + way.rough / 2);
    calms_[passage] = std::inner_product(law.begin(), law.begin() + global.size(),
                                         &calms_[passage * global.size()], 0.0);
  }
}

QueueDelays::GlobalLaw QueueDelays::global_law(std::size_t state, double after) const {
  GlobalLaw law;
  std::fill_n(law.begin(), global_chain_.size(), 0.0F);
  global_table_->add_law(state, markov::TransientTable::Moment(after), 1, law.data());
  return law;
}

double QueueDelays::pace_in(std::size_t passage, std::size_t global, std::size_t state,
                            bool near) const {
  const graph::SectionId section = course_->passages[passage].section;
  const auto& rules = model_->sections().chain(section)->regimes[global].speeds[state];
  return 1 / rules[near ? 1 : 0].factor_on(model_->roads().sections[section]);
}

/// What a queue ahead costs on a passage, for as long as it lasts.
double QueueDelays::near_delay(std::size_t passage, std::size_t global) const {
  const double more = pace_in(passage, global, likeliest_[passage], true) -
                      pace_in(passage, global, likeliest_[passage], false);
  return std::isfinite(more) ? more * course_->passages[passage].rough : 0;
}

/// The share of a queue's delay that is left under the passage's incidents, on average. A cap hides
/// some of it, and a factor adds to it. The queue takes the pace from `calm` to `slow`.
double QueueDelays::felt_share(std::size_t passage, double calm, double slow, double blur,
                               double chance) {
  const Course::Passage& way = course_->passages[passage];
  if (course_->layers.empty() || !(slow > calm && slow < infinity) || way.rough == 0) return 1;
  double felt = 0;
  double deviation = 0;  // of that, by whether the incidents are there
  for (std::size_t i = way.first_piece; i < way.end_piece; ++i) {
    const Course::Piece& piece = course_->pieces[i];
    const Metres length = piece.step->part.length();
    const double open = piece.rough * (slow - calm);
    double none_slower = 1;
    Course::for_each_cover(*piece.step, [&](const traffic::IncidentSet::Entry& entry) {
      if (entry.cover->closed()) return;
      const double there =
          none_slower * entry.incident->lifetime.probability(now_ + Seconds(time_ + way.rough));
      const Seconds under = time_under(*entry.cover, length, Seconds(piece.rough * slow)) -
                            time_under(*entry.cover, length, Seconds(piece.rough * calm));
      felt += there * under.count();
      deviation += std::sqrt(there * (1 - there)) * std::abs(under.count() - open);
      none_slower -= there;
    });
    felt += none_slower * open;
  }
  const double whole = way.rough * (slow - calm);
  error_of_passage_ +=
      chance * (1 - chance) * deviation * deviation / (whole * whole / 4 + blur * blur) / 4;
  return felt / whole;
}

void QueueDelays::find(std::size_t passage, double time, double blur, Laws& laws) {
  const auto& passages = course_->passages;
  const Course::Passage& way = passages[passage];
  const bool goes_on =
      passage + 1 < passages.size() && passages[passage + 1].first_piece == way.end_piece;
  time_ = time;
  forecast_->enter(way.section, Seconds(time),
                   goes_on ? passages[passage + 1].section : graph::SectionId(), entering_);
  laws.resize(regimes_);
  for (auto& of_regime : laws) {
    for (Law& law : of_regime) {
      law.cases.clear();
      law.any = {};
      law.fourth_moment = 0;
    }
  }
  const std::size_t size = model_->sections().chain(way.section)->size();
  const std::size_t globals = global_chain_.size();
  const float* law = entering_.law.data();
  if (passage >= passages_seen_) {
    likeliest_[passage] =
        static_cast<std::uint8_t>((std::max_element(law, law + globals * size) - law) % size);
  }
  error_of_passage_ = 0;
  for (std::size_t global = 0; global < globals; ++global) {
    const double total = std::accumulate(law + global * size, law + (global + 1) * size, 0.0);
    if (total < 1e-6) continue;
    auto& [own, beside] = laws[regimes_ > 1 ? global : 0];
    const double weight = regimes_ > 1 ? 1 / total : 1;
    add_own_queue(passage, global, weight, blur, own);

    // A queue beside the route slows the passage, unless the one ahead does so already.
    const double near = near_delay(passage, global);
    const double others = 1 - entering_.others_clear[global];
    const double ahead = 1 - entering_.next_clear[global];
    if (near > 0 && others > 0) {
      const auto delays =
          model_->sections().delays(way.section).subspan(2 * (global * size + likeliest_[passage]));
      const double share = way.rough / model_->roads().sections[way.section].free_flow_s;
      const double mean = delay_after(delays[1], entering_.high, share) -
                          delay_after(delays[0], entering_.high, share);
      const double calm = pace_in(passage, global, 0, false);
      beside.add(weight * total * others * (1 - ahead),
                 {mean * felt_share(passage, calm, calm + near / way.rough, blur, 0)});
    }
    // Where several queues bear on one section at once, they are not independent.
    const double here = 1 - law[global * size] / total;
    const auto doubt = [](double chance) { return chance * (1 - chance); };
    const double overlaps =
        doubt(here) * (doubt(ahead) + doubt(others)) + doubt(ahead) * doubt(others);
    if (near > 0) error_of_passage_ += total * overlaps * near * near / (near * near + blur * blur);
  }
  if (passage >= passages_seen_) error_ += error_of_passage_;
  passages_seen_ = passage + 1;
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
    return delay_after(tables.delays(way.section)[2 * (global * chain.size() + state)],
                       entering_.high, share) -
           way.rough * (calm - 1);
  };

  double before = 0;  // what the queue costs on the passage before, which then takes `approach`
  double approach = 0;
  if (passage > 0 && course_->passages[passage - 1].end_piece == way.first_piece &&
      std::ranges::count(tables.neighbours(course_->passages[passage - 1].section), way.section) >
          0) {
    const double usual = course_->passages[passage - 1].rough;
    const double pace = pace_in(passage - 1, global, 0, false);
    before = near_delay(passage - 1, global);
    approach = usual * pace + before;
    if (before > 0) before *= felt_share(passage - 1, pace, pace + before / usual, blur, 0);
  }

  double just_cleared = 0;
  double longest = 0;
  double felt_of_longest = 1;
  for (std::size_t state = 1; state < chain.size(); ++state) {
    const double slow = pace_in(passage, global, state, false);
    const double felt = felt_share(passage, calm, slow, blur, 1 - chances[0] / total);
    const double whole = way.rough * (slow - calm);
    const double rate = rate_of_leaving(chain, global, state);
    const double mean = mean_from(state);
    const double stays =
        whole < infinity ? std::min(std::exp(-rate * way.rough * slow), mean / whole) : 0;
    const double chance = weight * chances[state];
    if (stays > 0) law.add(chance * stays, {before + felt * whole});
    const double rest = stays > 0 ? (mean - stays * whole) / (1 - stays) : mean;
    add_range(law, chance * (1 - std::max(stays, 0.0)), before, felt * whole, felt * rest, blur);
    just_cleared += chance * std::expm1(std::min(rate * approach, 1.0));
    if (whole > longest) std::tie(longest, felt_of_longest) = std::pair(whole, felt);
  }

  // The table also holds what a change of the global state does, which the calm pace has already.
  double by_onsets = mean_from(0);
  for (const markov::Transition& change : global_chain_.leaving(global))
    by_onsets -= change.rate * way.rough * calm * way.rough *
                 (pace_in(passage, change.to, 0, false) - calm) / 2;
  const double clear = weight * chances[0];
  const double onset = -std::expm1(-rate_of_leaving(chain, global, 0) * entering_.exposure.count() *
                                   way.rough * calm);
  if (onset > 0 && by_onsets > 0) {
    add_range(law, clear * onset, 0, felt_of_longest * longest,
              felt_of_longest * std::min(by_onsets / onset, longest), blur);
  }
  if (before > 0)
    add_range(law, std::min(just_cleared, clear * (1 - onset)), 0, before, before / 2, blur);
}

}  // namespace edsger::routing
