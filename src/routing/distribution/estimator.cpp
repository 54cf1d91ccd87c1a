#include "src/routing/distribution/estimator.hpp"

#include <cmath>
#include <numeric>

namespace edsger::routing {
namespace {

constexpr std::uint32_t fewest_samples = 1U << 10;
constexpr std::uint32_t most_samples = 1U << 17;

/// The standard errors to aim for. The mean is promised within 0.5%, of which the slack takes a
/// third and three standard errors the rest. The distribution function is promised within 0.02 at
/// every point, which takes three and a half.
constexpr double mean_error = 0.0012;
constexpr double curve_error = 0.0056;

/// A lattice is nearly exact for one incident, and less so with each further one. With k further
/// incidents, the mean is off by about k standard deviations over the number of samples. The curve
/// is as far off as plain sampling leaves an event whose probability is k^2.5 times
/// `lattice_chance`. Both were fitted to the errors of real routes against 131,072 samples.
constexpr double lattice_error = 1;
constexpr double lattice_chance = 0.0005;
/// Under everyday variation the curve is smooth, and that probability stops growing here. With this
/// limit, 600 routes among 1,000 incidents were all within 0.015 of 65,536 samples. It does not
/// hold for a route with stops, where a wait for a window sharpens the curve again.
constexpr double blurred_lattice_chance = 0.04;

/// The search's estimate is smooth and often exact, so it stands if it lies within a slack of the
/// samples' mean. The slack is these shares of the free-flow time and of the standard deviation.
/// While the latter is below 1 / sqrt(most_samples), the mean plus or minus the slack rises with
/// the time in every sample (Samuelson's inequality). So a correction never makes a later trip end
/// earlier.
constexpr double slack_by_time = 0.0015;
constexpr double slack_by_spread = 0.0007;
constexpr double slack_of_chance = 0.004;  // four samples of the first round

struct Moments {
  Seconds mean_above_least;
  Seconds stddev;
};

template <class Time>
Moments moments_of(std::uint32_t samples, Time time) {
  const Seconds origin = time(0);
  double sum = 0;
  double squares = 0;
  double least = 0;
  for (Sample sample = 0; sample < samples; ++sample) {
    const double later = (time(sample) - origin).count();
    sum += later;
    squares += later * later;
    least = std::min(least, later);
  }
  const double mean = sum / samples;
  return {Seconds(mean - least), Seconds(std::sqrt(std::abs(squares / samples - mean * mean)))};
}

template <class Number>
Number within(Number estimate, Number found, Number slack) {
  return std::clamp(estimate, found - slack, found + slack);
}

}  // namespace

Outlook Estimator::assess(const Task& task, Outlook estimate) {
  const Query& query = task.query;
  estimate.travel_time = TravelTime(estimate.mean);
  if (!query.assessed) return estimate;
  route_.compress(task.model, task.route, task.pricing.speeds, query);
  if (!route_.is_random()) return estimate;

  sampler_.reset(task.model, task.snapshot.conditions, task.pricing, route_, query.now);
  departure_ = query.departs_in;
  sampler_.drive(departure_, fewest_samples);
  const std::uint32_t for_the_curve = std::min(samples_for_the_curve(), affordable_samples());
  find_means(estimate.free_flow, longest_rare_delay(task.model, query.now));
  // A trip that only may run into a closure with no end keeps the estimate, as a client needs one.
  const bool finite = estimate.mean < forever && leg_ends_.back() < forever;
  if (finite) {
    estimate.mean = within(estimate.mean, leg_ends_.back(), slack_);
    for (std::size_t leg = 0; leg < estimate.arrivals.size(); ++leg)
      estimate.arrivals[leg].mean = within(estimate.arrivals[leg].mean, leg_ends_[leg], slack_);
    correct(task.legs);
  }
  Seconds weight(0);
  for (const Leg& leg : task.legs) weight += leg.stay + leg.weight;
  if (task.weight_to_beat < forever && weight >= task.weight_to_beat) return estimate;
  if (query.stops.empty()) {
    gather_times(for_the_curve);
    estimate.travel_time = law_.of(times_, departure_, times_.size());
  } else {
    find_arrivals(query.now, for_the_curve, estimate);
  }
  if (finite) correct(estimate.encounters);
  return estimate;
}

/// Drives more samples if the first call for it. Just past a power of two it blends two rounds, so
/// that the mean does not jump between one departure and the next.
void Estimator::find_means(Seconds free_flow, Seconds rare_delay) {
  constexpr double blended = 0.2;  // the share past a power of two in which both rounds count
  const auto time = [&](Sample sample) { return sampler_.time(sample); };
  const bool finite = sampler_.mean_leg_ends().back() < forever;
  const Moments first = moments_of(sampler_.samples(), time);
  const double for_the_mean =
      finite ? samples_for_the_mean(mean_error * (free_flow + first.mean_above_least), first.stddev,
                                    rare_delay)
             : 0;
  const double wanted = std::clamp<double>(for_the_mean, fewest_samples, affordable_samples());
  const std::uint32_t fewer = std::bit_floor(static_cast<std::uint32_t>(wanted));
  const double more = std::min(1.0, (wanted / fewer - 1) / blended);

  slack_ = slack_by_time * free_flow;
  leg_ends_.assign(sampler_.mean_leg_ends().size(), Seconds(0));
  leg_starts_ = leg_ends_;
  for (const auto& [samples, weight] : {std::pair(fewer, 1 - more), std::pair(2 * fewer, more)}) {
    if (weight == 0) continue;
    if (samples > fewest_samples) sampler_.drive(departure_, samples);
    for (std::size_t leg = 0; leg < leg_ends_.size(); ++leg) {
      leg_starts_[leg] += weight * (sampler_.mean_leg_starts()[leg] - departure_);
      leg_ends_[leg] += weight * (sampler_.mean_leg_ends()[leg] - departure_);
    }
    const Seconds stddev =
        samples > fewest_samples ? moments_of(samples, time).stddev : first.stddev;
    slack_ += weight * slack_by_spread * stddev;
  }
}

/// Each incident has a time in each sample, so very many incidents get fewer samples.
std::uint32_t Estimator::affordable_samples() const {
  constexpr std::size_t most_times = 1U << 23;
  const std::size_t each = most_times / std::max<std::size_t>(route_.incidents().size(), 1);
  return std::clamp(std::bit_floor(static_cast<std::uint32_t>(each)), fewest_samples, most_samples);
}

/// How many incidents after the first have a real chance of being met.
double Estimator::further_incidents() const {
  double count = 0;
  for (std::size_t i = 0; i < route_.incidents().size(); ++i) {
    if (!route_.incidents()[i].incident->lifetime.is_random()) continue;
    count += std::min(1.0, 4 * sampler_.chances_on_arrival()[i]);
  }
  return std::max(0.0, count - 1);
}

Seconds Estimator::deviation_of_losses() const {
  return moments_of(sampler_.samples(), [&](Sample sample) { return sampler_.losses()[sample]; })
      .stddev;
}

/// The error has a part that falls as the root of the samples, and two that fall in proportion:
/// that of the lattice, and that of something rare which every sample has missed.
double Estimator::samples_for_the_mean(Seconds error, Seconds stddev, Seconds rare_delay) const {
  const double slow = std::pow(deviation_of_losses() / error, 2);
  const double fast =
      std::hypot(lattice_error * further_incidents() * stddev / error, rare_delay / error);
  return slow / 2 + std::hypot(slow / 2, fast);
}

std::uint32_t Estimator::samples_for_the_curve() const {
  // Rare disruptions get just their share of the samples, which spares a third of the variance.
  const double disturbed = sampler_.disturbed_share();
  const double dimensions =
      further_incidents() + static_cast<double>(VariationSampler::dimensions(route_));
  const bool blurred = route_.phase_count() > 0 && route_.stops().empty();
  const double of_the_lattice =
      std::min(lattice_chance * std::pow(dimensions, 2.5), blurred ? blurred_lattice_chance : 1);
  const double chance = std::min(0.5, disturbed * std::min(1.0, 0.65 + disturbed) + of_the_lattice);
  // The factors of several phases move every sample, which the first round resolves only to 0.02.
  return std::max(static_cast<std::uint32_t>(chance * (1 - chance) / std::pow(curve_error, 2)),
                  route_.phase_count() > 1 ? 2 * fewest_samples : 0);
}

/// What one disrupted section may cost, or one incident that is yet to start.
Seconds Estimator::longest_rare_delay(const traffic::Model& model, Instant now) const {
  Seconds longest(0);
  for (const CompressedRoute::Block& block : route_.blocks()) {
    if (!block.section.valid()) continue;
    const Seconds whole(model.roads().sections[block.section].free_flow_s);
    const Seconds delay = model.sections().slowest_crossing(block.section) - whole;
    longest = std::max(longest, delay * std::min(1.0, block.free_flow / whole));
  }
  for (const CompressedRoute::Block& block : route_.blocks()) {
    for (const CompressedRoute::Limit& limit : route_.limits(block)) {
      const traffic::Lifetime& life = route_.incidents()[limit.incident].incident->lifetime;
      if (life.start <= now) continue;
      const Seconds delay = std::min(limit.crossing, life.expected_presence(now, never));
      if (delay < forever) longest = std::max(longest, delay);
    }
  }
  return longest;
}

/// Everyday variation blurs what queues do, and is far cheaper to draw. So a route of one phase can
/// drive fewer samples, and use each with several factors. A loss then moves the curve by at most
/// itself times the density of the variation. Returns false if that would spare no driving.
bool Estimator::gather_copies(std::uint32_t wanted) {
  constexpr double highest_density = 0.4;  // of the standard normal law
  if (route_.phase_count() != 1 || further_incidents() > 0 || leg_ends_.back() == forever)
    return false;
  const double moved =
      highest_density * deviation_of_losses() / sampler_.variation().deviation(leg_ends_.back());
  const double needed = std::pow(moved / curve_error, 2);
  if (!(2 * needed < wanted)) return false;
  if (needed > sampler_.samples())
    sampler_.drive(departure_, std::bit_ceil(static_cast<std::uint32_t>(needed)));
  sampler_.append_arrivals(times_, wanted / sampler_.samples() + 1);
  return true;
}

/// Rounds come in powers of two, so the last one may spare half of the next.
void Estimator::gather_times(std::uint32_t wanted) {
  times_.clear();
  if (const std::uint32_t driven = sampler_.samples(); wanted > driven) {
    if (gather_copies(wanted)) return;
    const std::uint32_t fewer = std::bit_floor(wanted - 1);
    const bool together = fewer > driven && fewer + driven >= wanted;
    if (together) sampler_.append_arrivals(times_);
    sampler_.drive(departure_, together ? fewer : 2 * fewer);
  }
  sampler_.append_arrivals(times_);
}

/// Drives the route once more, and looks at the samples at each stop.
void Estimator::find_arrivals(Instant now, std::uint32_t wanted, Outlook& outlook) {
  constexpr std::size_t points_at_a_stop = 512;  // a route may have 500 stops
  const std::uint32_t samples = std::bit_ceil(std::max(wanted, fewest_samples));
  const std::span<const Stop> stops = route_.stops();
  std::vector<bool> missed(samples, now + departure_ > stops.front().closes);
  sampler_.drive(departure_, samples, [&](std::size_t leg, std::span<const Seconds> times) {
    const Stop& stop = stops[leg + 1];
    Seconds waits(0);
    double late = 0;
    for (Sample sample = 0; sample < samples; ++sample) {
      const Instant time = now + times[sample];
      waits += stop.stay(time) - stop.service;
      if (time <= stop.closes) continue;
      missed[sample] = true;
      ++late;
    }
    Arrival& arrival = outlook.arrivals[leg];
    arrival.time = law_.of(times, departure_, leg + 2 < stops.size() ? points_at_a_stop : samples);
    arrival.wait = waits / samples;
    arrival.on_time = 1 - late / samples;
  });
  outlook.all_on_time = static_cast<double>(std::ranges::count(missed, false)) / samples;
  outlook.travel_time = outlook.arrivals.back().time;
}

void Estimator::correct(std::vector<Encounter>& encounters) const {
  const auto incidents = route_.incidents();
  for (Encounter& encounter : encounters) {
    const auto met =
        std::ranges::find(incidents, encounter.incident, &CompressedRoute::Met::incident);
    if (met == incidents.end()) continue;
    const auto index = static_cast<std::size_t>(met - incidents.begin());
    encounter.probability_on_arrival = within(
        encounter.probability_on_arrival, sampler_.chances_on_arrival()[index], slack_of_chance);
    encounter.expected_delay = within(encounter.expected_delay, sampler_.mean_delay(index), slack_);
  }
}

void Estimator::correct(std::span<Leg> legs) const {
  Seconds estimated(0);
  Seconds corrected(0);
  for (std::size_t i = 0; i < legs.size(); ++i) {
    estimated += legs[i].stay + legs[i].duration;
    // A vehicle that is early on average may still be late, so the mean stay is the samples'.
    legs[i].stay = leg_starts_[i] - (i > 0 ? leg_ends_[i - 1] : Seconds(0));
    const Seconds start = corrected + legs[i].stay;
    corrected = std::max(start, within(estimated, leg_ends_[i], slack_));
    legs[i].weight += corrected - start - legs[i].duration;
    legs[i].duration = corrected - start;
  }
}

}  // namespace edsger::routing
