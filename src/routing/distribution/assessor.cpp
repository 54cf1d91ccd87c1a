#include "src/routing/distribution/assessor.hpp"

#include <cmath>
#include <numeric>

namespace edsger::routing {
namespace {

constexpr std::uint32_t fewest_futures = 1U << 10;
constexpr std::uint32_t most_futures = 1U << 17;
/// The standard errors to aim for: of the mean as a share of it, and of the distribution function.
constexpr double mean_error = 0.0012;
constexpr double curve_error = 0.0056;
/// What k incidents after the first add to those, as measured against far more futures: k times
/// this many standard deviations over the futures, and as much as a chance of k^2.5 times this.
constexpr double lattice_error = 1;
constexpr double lattice_chance = 0.0005;
/// The slack of an estimate, as shares of the free-flow time and of the standard deviation. While
/// the latter is below 1 / sqrt(most_futures), the mean plus or minus the slack rises with the time
/// in every future (Samuelson's inequality), so a correction never makes a later trip end earlier.
constexpr double slack_by_time = 0.0015;
constexpr double slack_by_spread = 0.0007;
constexpr double slack_of_chance = 0.004;

struct Moments {
  Seconds mean_above_least;
  Seconds stddev;
};

template <class Time>
Moments moments_of(std::uint32_t futures, Time time) {
  const Seconds origin = time(0);
  double sum = 0;
  double squares = 0;
  double least = 0;
  for (Future future = 0; future < futures; ++future) {
    const double later = (time(future) - origin).count();
    sum += later;
    squares += later * later;
    least = std::min(least, later);
  }
  const double mean = sum / futures;
  return {Seconds(mean - least), Seconds(std::sqrt(std::abs(squares / futures - mean * mean)))};
}

/// A radix sort: floats that are not negative are in the order of their bits.
void sort(std::vector<float>& numbers, std::vector<float>& spare) {
  const auto digit = [](float number, std::size_t place) {
    return std::bit_cast<std::uint32_t>(number) >> 8 * place & 0xFF;
  };
  std::array<std::array<std::uint32_t, 256>, 4> starts{};
  for (const float number : numbers) {
#pragma GCC unroll 4
    for (std::size_t place = 0; place < starts.size(); ++place)
      ++starts[place][digit(number, place)];
  }
  spare.resize(numbers.size());
  for (std::size_t place = 0; auto& next : starts) {
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
    for (const float number : numbers) spare[next[digit(number, place)]++] = number;
    numbers.swap(spare);
    ++place;
  }
}

template <class Number>
Number within(Number estimate, Number found, Number slack) {
  return std::clamp(estimate, found - slack, found + slack);
}

}  // namespace

void Assessor::assess(const traffic::Model& model, const traffic::Snapshot& snapshot,
                      const Query& query, traffic::Forecast& forecast, std::span<const Leg> legs,
                      Outlook& outlook) {
  leg_ends_.clear();
  for_the_curve_.reset();
  outlook.travel_time = TravelTime(outlook.mean);
  if (!query.assessed) return;
  course_.lay(model, *snapshot.incidents, query.now, legs);
  const auto has_chain = [](const Course::Step& step) { return step.section.valid(); };
  const auto fades = [](const Course::Met& met) {
    return met.incident->lifetime.clearance.has_value();
  };
  if (std::ranges::none_of(course_.steps(), has_chain) &&
      std::ranges::none_of(course_.incidents(), fades)) {
    return;
  }

  convoy_.reset(model, snapshot.conditions, forecast, course_, query.now);
  departure_ = query.departs_in;
  convoy_.drive(departure_, fewest_futures);
  for_the_curve_ = std::min(futures_for_the_curve(), affordable_futures());
  find_means(outlook.free_flow, longest_rare_delay(model, query.now));
  // A trip that only may run into a closure with no end keeps the estimate, as a client needs one.
  if (outlook.mean == forever || leg_ends_.back() == forever) return leg_ends_.clear();
  outlook.mean = within(outlook.mean, leg_ends_.back(), slack_);
}

void Assessor::complete(Outlook& outlook) {
  if (!for_the_curve_) return;
  outlook.travel_time = travel_time(*for_the_curve_);
  if (!leg_ends_.empty()) correct(outlook.encounters);
}

/// Drives more futures if the first call for it. Just past a power of two it blends two rounds, so
/// that the mean does not jump between one departure and the next.
void Assessor::find_means(Seconds free_flow, Seconds rare_delay) {
  constexpr double blended = 0.2;
  const auto time = [&](Future future) { return convoy_.time(future); };
  const bool finite = convoy_.mean_leg_ends().back() < forever;
  const Moments first = moments_of(convoy_.futures(), time);
  const double for_the_mean =
      finite ? futures_for_the_mean(mean_error * (free_flow + first.mean_above_least), first.stddev,
                                    rare_delay)
             : 0;
  const double wanted = std::clamp<double>(for_the_mean, fewest_futures, affordable_futures());
  const std::uint32_t fewer = std::bit_floor(static_cast<std::uint32_t>(wanted));
  const double more = std::min(1.0, (wanted / fewer - 1) / blended);

  slack_ = slack_by_time * free_flow;
  leg_ends_.assign(convoy_.mean_leg_ends().size(), Seconds(0));
  for (const auto& [futures, weight] : {std::pair(fewer, 1 - more), std::pair(2 * fewer, more)}) {
    if (weight == 0) continue;
    if (futures > fewest_futures) convoy_.drive(departure_, futures);
    for (std::size_t leg = 0; leg < leg_ends_.size(); ++leg) {
      leg_ends_[leg] += weight * (convoy_.mean_leg_ends()[leg] - departure_);
    }
    const Seconds stddev =
        futures > fewest_futures ? moments_of(futures, time).stddev : first.stddev;
    slack_ += weight * slack_by_spread * stddev;
  }
}

/// Each incident has a time in each future, so very many incidents get fewer futures.
std::uint32_t Assessor::affordable_futures() const {
  constexpr std::size_t most_times = 1U << 23;
  const std::size_t each = most_times / std::max<std::size_t>(course_.incidents().size(), 1);
  return std::clamp(std::bit_floor(static_cast<std::uint32_t>(each)), fewest_futures, most_futures);
}

/// How many incidents after the first have a real chance of being met.
double Assessor::further_incidents() const {
  double count = 0;
  for (std::size_t i = 0; i < course_.incidents().size(); ++i) {
    if (!course_.incidents()[i].incident->lifetime.clearance) continue;
    count += std::min(1.0, 4 * convoy_.chances_on_arrival()[i]);
  }
  return std::max(0.0, count - 1);
}

/// The error has a part that falls as the root of the futures, and two that fall in proportion:
/// that of the lattice, and that of something rare which every future has missed.
double Assessor::futures_for_the_mean(Seconds error, Seconds stddev, Seconds rare_delay) const {
  const Seconds of_losses =
      moments_of(convoy_.futures(), [&](Future future) { return convoy_.losses()[future]; }).stddev;
  const double slow = std::pow(of_losses / error, 2);
  const double fast =
      std::hypot(lattice_error * further_incidents() * stddev / error, rare_delay / error);
  return slow / 2 + std::hypot(slow / 2, fast);
}

std::uint32_t Assessor::futures_for_the_curve() const {
  // Rare disruptions get just their share of the futures, which spares a third of the variance.
  const double disturbed = convoy_.disturbed_share();
  const double chance = std::min(0.5, disturbed * std::min(1.0, 0.65 + disturbed) +
                                          lattice_chance * std::pow(further_incidents(), 2.5));
  return static_cast<std::uint32_t>(chance * (1 - chance) / std::pow(curve_error, 2));
}

/// What one disrupted section may cost, or one incident that is yet to start.
Seconds Assessor::longest_rare_delay(const traffic::Model& model, Instant now) const {
  Seconds longest(0);
  for (const Course::Step& step : course_.steps()) {
    if (!step.section.valid()) continue;
    const Seconds whole(model.roads().sections[step.section].free_flow_s);
    const Seconds delay = model.sections().slowest_crossing(step.section) - whole;
    longest = std::max(longest, delay * std::min(1.0, step.free_flow / whole));
  }
  for (const Course::Step& step : course_.steps()) {
    for (const Course::Limit& limit : course_.limits(step)) {
      const traffic::Lifetime& life = course_.incidents()[limit.incident].incident->lifetime;
      if (life.start <= now) continue;
      const Seconds delay = std::min(limit.crossing, life.expected_presence(now, never));
      if (delay < forever) longest = std::max(longest, delay);
    }
  }
  return longest;
}

/// Rounds come in powers of two, so the last one may spare half of the next.
void Assessor::gather_times(std::uint32_t wanted) {
  const auto keep = [&] {
    for (Future future = 0; future < convoy_.futures(); ++future) {
      times_.push_back(convoy_.time(future));
    }
  };
  times_.clear();
  if (const std::uint32_t driven = convoy_.futures(); wanted > driven) {
    const std::uint32_t fewer = std::bit_floor(wanted - 1);
    const bool together = fewer > driven && fewer + driven >= wanted;
    if (together) keep();
    convoy_.drive(departure_, together ? fewer : 2 * fewer);
  }
  keep();
}

TravelTime Assessor::travel_time(std::uint32_t wanted) {
  constexpr float same_time = 1e-5F;  // sums in another order differ in their last digits
  gather_times(wanted);
  const Seconds first = std::reduce(times_.begin(), times_.end(), forever,
                                    [](auto a, auto b) { return min_time(a, b); });
  delays_.resize(times_.size());
  std::size_t later = 0;
  for (const Seconds time : times_) {
    delays_[later] = static_cast<float>((time - first).count());
    later += delays_[later] > same_time ? 1 : 0;
  }
  delays_.resize(later);
  sort(delays_, spare_);

  const auto futures = static_cast<double>(times_.size());
  double so_far = futures - static_cast<double>(later);
  std::vector<TravelTime::Point> points;
  points.reserve(later + 1);
  points.push_back({first - departure_, so_far / futures});
  for (float before = 0; const float delay : delays_) {
    if (delay > std::exchange(before, delay))
      points.push_back({first - departure_ + Seconds(delay)});
    points.back().probability = ++so_far / futures;
  }
  return TravelTime(std::move(points));
}

void Assessor::correct(std::vector<Encounter>& encounters) const {
  const auto incidents = course_.incidents();
  for (Encounter& encounter : encounters) {
    const auto met = std::ranges::find(incidents, encounter.incident, &Course::Met::incident);
    if (met == incidents.end()) continue;
    const auto index = static_cast<std::size_t>(met - incidents.begin());
    encounter.probability_on_arrival = within(encounter.probability_on_arrival,
                                              convoy_.chances_on_arrival()[index], slack_of_chance);
    encounter.expected_delay = within(encounter.expected_delay, convoy_.mean_delay(index), slack_);
  }
}

void Assessor::correct(std::span<Leg> legs) const {
  Seconds estimated(0);
  Seconds moved(0);  // the end of the leg before
  for (std::size_t i = 0; i < leg_ends_.size(); ++i) {
    estimated += legs[i].duration;
    const Seconds shift = within(estimated, leg_ends_[i], slack_) - estimated;
    const Seconds change = shift - std::exchange(moved, shift);
    legs[i].duration += change;
    legs[i].weight += change;
  }
}

}  // namespace edsger::routing
