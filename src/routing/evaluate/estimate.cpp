#include "src/routing/evaluate/estimate.hpp"

namespace edsger::routing {
namespace {

/// Its functions take and give the logarithm of a number of seconds.
struct Lognormal {
  Lognormal(double mean, double log_variance)
      : centre(std::log(std::max(mean, 1e-3)) - log_variance / 2),
        deviation(std::max(std::sqrt(log_variance), 1e-9)) {}

  double at_normal(double normal) const { return centre + deviation * normal; }
  double probability_below(double value) const {
    return traffic::normal_probability((value - centre) / deviation);
  }

  double centre;
  double deviation;
};

}  // namespace

/// Rain slows every trip alike. The rest is put down to queues that fill the section.
RandomDelays queues_on(const traffic::Model& model, std::size_t global_state, graph::SectionId id,
                       Seconds usual, Seconds lost) {
  const graph::Section& section = model.roads().sections[id];
  const double queue = model.sections().slowest_crossing(id).count() - section.free_flow_s;
  const double calm =
      model.sections().chain(id)->regimes[global_state].speeds[0][0].factor_on(section);
  const double delay = (lost - usual * (1 / calm - 1)).count();
  RandomDelays delays;
  if (0 < delay && delay < queue && queue < infinity)
    delays.add(delay / queue, delay, delay * queue);
  return delays;
}

Estimator::Estimator(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     const Query& query, Pricing& pricing, std::optional<double> confidence)
    : model_(model),
      incidents_(*snapshot.incidents),
      forecast_(pricing.forecast),
      query_(query),
      speeds_(pricing.speeds),
      confidence_(confidence),
      normal_(traffic::normal_quantile(confidence.value_or(0.5))) {}

Seconds Estimator::note(Trail& trail, const Drive& drive, Seconds entered, Seconds left) {
  const graph::Edge& edge = model_.roads().edges[drive.edge];
  const traffic::Paces paces = speeds_.at(entered).paces;
  const Seconds usual = free_flow_time(edge, drive.to - drive.from) *
                        model_.speeds().pace(edge, drive.from, drive.to, paces);
  const traffic::Spread spread = model_.speeds().spread(edge, drive.from, drive.to, paces);
  const double lost = (left - entered - drive.wait - usual).count();
  if (!incidents_.on(edge.heading).empty()) {
    note_incidents(trail, drive, spread, entered.count(), usual.count(), std::max(lost, 0.0));
  } else if (edge.section.valid() && model_.sections().chain(edge.section) != nullptr) {
    const std::size_t global_state = forecast_.phase_at(entered).state;
    trail.tally.queues += queues_on(model_, global_state, edge.section, usual, Seconds(lost));
  }
  trail.tally.spread.add(spread, usual + drive.turn - drive.wait);
  return usual;
}

/// The meetings that reach up to this drive are replaced by longer ones, since other trails share
/// them as they are.
void Estimator::note_incidents(Trail& trail, const Drive& drive, traffic::Spread spread,
                               double entered, double usual, double lost) {
  open_.clear();
  for (; trail.met.valid() && meetings_[trail.met].reached == trail.driven;
       trail.met = open_.back().before)
    open_.push_back(meetings_[trail.met]);
  std::ranges::reverse(open_);
  const Metres reached = trail.driven + (drive.to - drive.from);
  // The incidents share the expected delay by what each would cost alone.
  double alone = 0;
  shares_.assign(open_.size(), 0);
  const Covers covers = incidents_.on(model_.roads().edges[drive.edge].heading);
  const bool shares = covers.size() > 1;
  for (const auto& [incident, cover] : covers) {
    const Metres length =
        std::min(drive.to, cover->stretch.to) - std::max(drive.from, cover->stretch.from);
    if (length <= 0_m) continue;
    const double before =
        usual * (std::max(0_m, cover->stretch.from - drive.from) / (drive.to - drive.from));
    const auto index = static_cast<std::size_t>(
        std::ranges::find(open_, &incident->lifetime, &Meeting::lifetime) - open_.begin());
    if (index == open_.size()) {
      open_.push_back({&incident->lifetime, {}, trail.tally, entered + before});
      open_.back().on_arrival.spread.add(spread, Seconds(before));
      shares_.push_back(0);
    }
    Meeting& meeting = open_[index];
    const Seconds own(usual * (length / (drive.to - drive.from)));
    const double delay = delay_if_there(*cover, length, own).count();
    meeting.reached = reached;
    meeting.trip = std::max(meeting.trip, spread.trip);
    meeting.usual += own.count();
    meeting.if_there += delay;
    meeting.summary.reset();
    const double cost = !shares ? 1
                        : delay < infinity
                            ? delay * incident->lifetime.probability(query_.now + Seconds(entered))
                            : lost;
    shares_[index] += cost;
    alone += cost;
  }
  for (const bool goes_on : {false, true}) {
    for (std::size_t i = 0; i < open_.size(); ++i) {
      if ((open_[i].reached == reached) != goes_on) continue;
      if (alone > 0) open_[i].expected += lost * shares_[i] / alone;
      if (std::exchange(open_[i].before, trail.met) != trail.met) open_[i].summary.reset();
      trail.met = meetings_.add(open_[i]);
    }
  }
}

/// EDSGER* prices an incident at the expected time of arrival. That time varies, and a delay that
/// is curved in it has another mean (Jensen's inequality). The errors estimate that gap.
Estimator::Summary Estimator::summarize(Trail::MeetingId id) {
  if (!id.valid()) return {};
  if (const std::optional<Summary>& known = meetings_[id].summary) return *known;
  Summary summary = summarize(meetings_[id].before);
  Meeting& meeting = meetings_[id];
  const traffic::Lifetime& life = *meeting.lifetime;
  const bool closes = meeting.if_there == infinity;
  const double taken = std::max(meeting.arrival - query_.departs_in.count(), 1.0);
  const double log_variance =
      traffic::log_variance(meeting.on_arrival.spread.mean(), Seconds(taken));
  const double by_delays = summary.delays.variance_s2 + meeting.on_arrival.queues.variance_s2;
  const double variance = taken * taken * log_variance + by_delays;
  const Instant arrival = query_.now + Seconds(meeting.arrival);
  double error = 0;

  for (const Instant change : {life.start, life.end}) {
    if (change <= query_.now + query_.departs_in || change == never) continue;
    // The chance of being on the other side of the change: by variation, or by Cantelli's bound.
    const double first = (change - arrival).count();
    const double gap =
        std::clamp(0.0, first - meeting.usual - (closes ? 0 : meeting.expected), first);
    const double normal =
        std::log(std::max(1 + gap / taken, 1e-9)) / std::max(std::sqrt(log_variance), 1e-9);
    const double chance = std::max(traffic::normal_probability(0.3 - std::abs(normal)),
                                   by_delays / (by_delays + gap * gap + 1e-9));
    const double at_stake =
        closes && change == life.start
            ? std::min(life.expected_presence(change, never).count(), 1e9)
            : std::min(meeting.if_there,
                       std::sqrt(variance + meeting.usual * meeting.usual * log_variance));
    error += 2 * chance * at_stake;
    if (confidence_ && chance > std::min(*confidence_, 1 - *confidence_) / 4)
      summary.quantile_error += static_cast<float>(at_stake);
  }

  const double there = life.is_random() ? life.probability(std::max(arrival, life.start)) : 0;
  if (there > 1e-9) {
    const double remains =
        life.clearance ? life.expected_presence(arrival, never).count() / there : infinity;
    const double gain = closes ? 1 : meeting.if_there / (meeting.if_there + meeting.usual + 1e-9);
    // The mean square of the delay over its mean. It is the whole delay if the incident outlasts
    // it.
    const double size = closes && !life.clearance
                            ? meeting.expected / there
                            : 1 / std::hypot(1 / meeting.if_there, 1 / (2 * gain * remains + 1e-9));
    summary.delays.add(there, meeting.expected,
                       meeting.expected * std::max(size, meeting.expected / there));
    // A trip that is slow all along loses more in the incident, and finds it less often. The first
    // goes with the variation of the incident's roads, and the second with that of those before.
    const double curvature = std::expm1(std::min(variance / (2 * remains * remains + 1e-9), 4.0));
    const double trip = meeting.on_arrival.spread.mean().trip;
    // It is also more often still in it when it clears.
    const double lives = closes ? 0 : (meeting.if_there + meeting.usual) / (remains + 1e-9);
    const double spared = lives > 0 ? std::pow(meeting.trip * lives, 2) / std::expm1(lives) / 2 : 0;
    summary.mean_bias += static_cast<float>(
        meeting.expected * (curvature - trip * meeting.trip * taken / (remains + 1e-9) - spared));
  }
  summary.mean_error += static_cast<float>(error);
  // A wait has no everyday variation, and takes up that of the roads before it.
  if (closes) summary.quantile_error += static_cast<float>(std::min(meeting.expected, 1e9));
  meeting.summary = summary;
  return summary;
}

PathEstimate Estimator::estimate(const Trail& trail, const Label& label) {
  Seconds mean = label.time - query_.departs_in;
  if (query_.algorithm == Algorithm::free_flow && !confidence_) return {mean, mean, true};
  const Seconds terminal = model_.speeds().terminal_delay(trail.first_edge, label.edge,
                                                          trail.driven, traffic::PathKind::planned);
  mean += terminal;
  Summary summary = summarize(trail.met);
  const Seconds by_incidents(summary.delays.mean_s);
  summary.delays += trail.tally.queues;
  // After a long delay the roads have the speeds of another hour. They change by up to a fifth.
  const double by_the_hour =
      std::min<double>(summary.delays.variance_s2 / 3600, trail.tally.spread.weight_s) / 5;
  double error = summary.mean_error + std::abs(summary.mean_bias) +
                 (speeds_.speeds().vary() ? by_the_hour : 0);
  const double budget = mean_budget * mean.count();
  PathEstimate found{mean, mean, error <= budget / 2, Seconds(budget - std::min(error, budget / 2)),
                     by_incidents};
  if (!confidence_ || !found.stands) return found;
  error += summary.quantile_error;
  // The terminal delay varies as the last road does.
  traffic::MeanSpread spread = trail.tally.spread;
  if (terminal > Seconds(0)) {
    const graph::Edge& last = model_.roads().edges[label.edge];
    spread.add(model_.speeds().spread(last, 0_m, last.length(), speeds_.at(label.time).paces),
               terminal);
  }
  found.quantile = quantile(mean.count(), spread.mean(), summary.delays, error);
  found.stands = error <= (quantile_budget - mean_budget) * found.quantile.count();
  return found;
}

/// The time is taken as a mixture of two lognormals: one for the trips that meet no queue or
/// incident, and one for those that do. It adds to `error` what that may be off by.
Seconds Estimator::quantile(double mean, traffic::Spread spread, RandomDelays delays,
                            double& error) const {
  constexpr double precision = 1e-3;  // of the time
  const double chance = -std::expm1(-double{delays.hazard});
  const double undelayed = std::max(0.0, mean - delays.mean_s);
  if (mean == 0) return Seconds(0);
  const Lognormal lucky(undelayed, log_variance(spread, Seconds(undelayed)));
  // A lognormal lacks a longer tail, by the square term of the factor's series.
  error += mean * spread.trip * (spread.bend() - spread.trip) * std::abs(normal_ * normal_ - 1) / 2;
  if (chance < 1e-6) return Seconds(std::exp(lucky.at_normal(normal_)));
  const double delay = delays.mean_s / chance;  // of those who meet any
  const double variance =
      std::max(0.0, (delays.variance_s2 + std::pow(delays.mean_s, 2)) / chance - delay * delay);
  const double delayed = undelayed + delay;
  const double blur = log_variance(spread, Seconds(delayed));
  const Lognormal unlucky(delayed, blur + std::log1p(variance / (delayed * delayed)));
  const auto below = [&](double value) {
    return std::lerp(lucky.probability_below(value), unlucky.probability_below(value), chance);
  };

  // A mixture's quantile lies between those of its parts.
  double low = std::min(lucky.at_normal(normal_), unlucky.at_normal(normal_));
  double high = std::max(lucky.at_normal(normal_), unlucky.at_normal(normal_));
  while (high - low > precision) {
    const double middle = (low + high) / 2;
    (below(middle) < *confidence_ ? low : high) = middle;
  }
  // The second lognormal is the further off, the less the variation hides the delays' own shape.
  const double shown = variance / (variance + blur * delayed * delayed + 1e-9);
  const double off = chance * (0.02 + 0.1 * shown) *
                     std::min(1.0, 4 * std::sqrt(*confidence_ * (1 - *confidence_)));
  constexpr double step = 0.02;
  const double density =
      std::min(below(high + step) - below(high), below(low) - below(low - step)) / step;
  const double found = std::exp((low + high) / 2);
  error += found * off / std::max(density, 1e-9);
  return Seconds(found);
}

}  // namespace edsger::routing
