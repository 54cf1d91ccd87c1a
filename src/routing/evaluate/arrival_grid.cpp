#include "src/routing/evaluate/arrival_grid.hpp"

#include <numeric>
#include <tuple>

namespace edsger::routing {
namespace {

using traffic::normal_probability;

/// A cell with less variance than this is one time, in s².
constexpr double no_variance = 1e-6;

/// About the error in the distribution function that joining two cells leaves. Three cumulants are
/// kept, so it goes with what the join adds to the fourth (Edgeworth's expansion).
double error_of_joining(const Cell& a, const Cell& b, Blur blur) {
  const double chance = a.chance + b.chance;
  const double both = a.chance * b.chance / (chance * chance);
  const double gap = (b.time.mean - a.time.mean) * (b.time.mean - a.time.mean);
  const double unlike = b.time.variance - a.time.variance;
  const double hidden = no_variance + std::min(a.time.variance + blur.variance_for(a),
                                               b.time.variance + blur.variance_for(b));
  return 0.02 * chance * both * ((1 - 3 * both) * gap * gap + 3 * unlike * unlike) /
         (hidden * hidden);
}

}  // namespace

std::array<double, TripRows::count> TripRows::factors(double trip, double variance) {
  constexpr double between = 1 - deviation_within * deviation_within;
  const double step = std::exp(trip * spacing);
  std::array<double, count> found{};
  double power = 1;
  double mean = 0;
  for (std::size_t row = 0; row < count; ++row, power *= step) {
    // A mean of lognormal factors bends more than the factor of their mean spread does.
    const double off = (static_cast<double>(row) - (count - 1) / 2.0) * spacing - trip * between;
    found[row] = power * (1 + variance * (off * off - between) / 2);
    mean += chances[row] * found[row];
  }
  for (double& factor : found) factor /= mean;
  return found;
}

void Cell::vary(double usual, double factor, traffic::Spread spread) {
  const double bend = spread.trip * TripRows::deviation_within;
  const double before = slope;
  slope += usual * factor * bend;
  time.variance += (slope * slope - before * before) * (1 + bend * bend / 2);
  time.third += 3 * bend * (slope * slope * slope - before * before * before);

  const auto [variance_before, third_before] = traffic::local_cumulants(spread.local_s, driven);
  const auto [variance, third] = traffic::local_cumulants(spread.local_s, driven += usual);
  const double added = (variance - variance_before) * factor * factor * (1 + bend * bend);
  time.variance += added;
  // A slow trip has the wider local variation, which skews their sum.
  time.third +=
      (third - third_before) * factor * factor * factor + 6 * bend * added * (slope + before);
}

void Cell::stretch(double by) {
  time = {time.mean, time.variance * by * by, time.third * by * by * by};
  slope *= by;
  driven *= std::min(by, 1.0);
  for (Memory& memory : memories) memory.lag *= static_cast<float>(by);
}

void ArrivalGrid::reset(double time, bool rows, std::size_t memory_slots) {
  cells_.assign(rows ? TripRows::count : 1, {.time = {time}});
  for (std::uint8_t row = 0; rows && row < TripRows::count; ++row) {
    cells_[row].row = row;
    cells_[row].chance = TripRows::chances[row];
  }
  stranded_ = 0;
  has_rows_ = rows;
  may_join_ = false;
  memory_slots_ = memory_slots;
}

void ArrivalGrid::cut(const Cell& cell, std::span<const double> times) {
  const auto reaches = [&](double time) {
    const double off = time - cell.time.mean;
    return off * off < 36 * cell.time.variance;
  };
  if (cell.time.variance > no_variance && std::ranges::any_of(times, reaches))
    return slice_at(cell, times);
  add(cell);
}

void ArrivalGrid::slice_at(const Cell& cell, std::span<const double> times) {
  constexpr double furthest = 4.5;  // standard deviations
  const ShiftedLognormal law(cell.time);
  normals_.assign({-infinity, infinity});
  for (const double time : times) {
    if (const double normal = law.normal_at(time); std::abs(normal) < furthest)
      normals_.push_back(normal);
  }
  if (!times.empty() && normals_.size() == 2) return void(add(cell));
  // A slice has a sharp edge that its law will not have, so a heavy cell needs more of them.
  const double width = std::clamp(4 * light / cell.chance, 0.25, 2.0);
  for (int i = -static_cast<int>(2.5 / width); i * width <= 2.5; ++i) normals_.push_back(i * width);
  std::ranges::sort(normals_);

  // The moments of the lognormal factor up to a normal are shifted normal probabilities.
  const double bend = law.log_deviation;
  std::array<double, 3> below{};
  for (const double normal : std::span(normals_).subspan(1)) {
    const std::array up_to{normal_probability(normal), normal_probability(normal - bend),
                           normal_probability(normal - 2 * bend) * std::exp(bend * bend)};
    const double share = up_to[0] - below[0];
    if (share < 1e-7) continue;
    const double mean = (up_to[1] - below[1]) / share;
    const double variance = std::max(0.0, (up_to[2] - below[2]) / share - mean * mean);
    below = up_to;
    Cell& slice = add(cell);
    slice.chance *= share;
    slice.time = {law.origin + law.scale * mean, law.scale * law.scale * variance};
    for (Cell::Memory& memory : std::span(slice.memories).first(memory_slots_)) {
      // The trips that remember are a copy of the cell that lies later by their lag.
      const double lag = memory.lag / std::sqrt(cell.time.variance);
      const double at = (slice.time.mean - cell.time.mean) / std::sqrt(cell.time.variance);
      memory.share *= static_cast<float>(std::clamp(1 + lag * at, 0.0, 2.0));
      memory.lag *= static_cast<float>(slice.time.variance / cell.time.variance);
    }
  }
}

void ArrivalGrid::join(Blur blur) {
  constexpr double tolerance = 0.002;  // of a row's distribution function
  constexpr double far_tail = 3e-4;
  if (!std::exchange(may_join_, false)) return;
  keys_.clear();
  for (const Cell& cell : cells_) {
    keys_.push_back(
        {cell.row * 256U + cell.regime, static_cast<std::uint32_t>(keys_.size()), cell.time.mean});
  }
  std::ranges::sort(keys_, [](const Key& a, const Key& b) {
    return a.group != b.group ? a.group < b.group : a.time > b.time;
  });
  cells_.swap(before_);
  cells_.clear();
  double later = 0;  // the chance of the group's cells that are complete
  for (std::uint32_t group = UINT32_MAX; const Key& key : keys_) {
    const Cell& next = before_[key.position];
    if (std::exchange(group, key.group) != key.group) {
      later = 0;
    } else {
      Cell& last = cells_.back();
      // The errors of the rows partly cancel, and a far tail needs light cells to keep its shape.
      const double row = has_rows_ ? TripRows::chances[next.row] : 1;
      const double lightest =
          std::min(has_rows_ ? 2 * light * std::sqrt(row) : light, later + far_tail);
      if (last.chance + next.chance <= lightest ||
          error_of_joining(last, next, blur) <= tolerance * row) {
        absorb(last, next);
        continue;
      }
      later += last.chance;
    }
    cells_.push_back(next);
  }
}

void ArrivalGrid::absorb(Cell& into, const Cell& other) const {
  into.chance += other.chance;
  const double share = other.chance / into.chance;
  const auto gap = static_cast<float>(other.time.mean - into.time.mean);
  const auto theirs = static_cast<float>(share);
  for (std::size_t slot = 0; slot < memory_slots_; ++slot) {
    Cell::Memory& memory = into.memories[slot];
    const float own = (1 - theirs) * memory.share;
    const float added = theirs * other.memories[slot].share;
    const float lags = own * memory.lag + added * (other.memories[slot].lag + gap);
    memory = {own + added, own + added > 0 ? lags / (own + added) - theirs * gap : 0};
  }
  into.time = into.time.mixed_with(other.time, share);
  into.slope += share * (other.slope - into.slope);
  into.driven += share * (other.driven - into.driven);
}

Cumulants ArrivalGrid::time() const {
  Cumulants all;
  for (double chance = 0; const Cell& cell : cells_) {
    chance += cell.chance;
    all = all.mixed_with(cell.time, cell.chance / chance);
  }
  return all;
}

/// A light cell is taken as uniform, and another as uniform between some of its quantiles.
void ArrivalGrid::add_knots(const Cell& cell) {
  const double mean = cell.time.mean;
  if (cell.time.variance <= no_variance) return knots_.push_back({mean, 0, cell.chance});
  if (cell.chance <= light) {
    const double half = std::sqrt(3 * cell.time.variance);
    knots_.push_back({mean - half, cell.chance / (2 * half), 0});
    knots_.push_back({mean + half, -cell.chance / (2 * half), 0});
    return;
  }
  constexpr std::size_t steps = 27;
  constexpr double step = 0.25;
  static const auto probabilities = [] {
    std::array<double, steps + 1> found{};
    for (std::size_t i = 1; i < steps; ++i)
      found[i] = normal_probability((static_cast<double>(i) - steps / 2.0) * step);
    found.back() = 1;
    return found;
  }();
  const std::size_t stride = has_rows_ ? 3 : 1;
  const double width = static_cast<double>(stride) * step;
  // Straight lines between the quantiles add this much variance, which is taken off first.
  const double narrower = 1 / std::sqrt(1 + width * width / 6);
  const ShiftedLognormal law(cell.time);
  const double growth = std::exp(law.log_deviation * width * narrower);
  double time = law.at(-step * steps / 2 * narrower);
  double density = 0;
  for (std::size_t i = 0; i < steps; i += stride) {
    const double next = law.origin + (time - law.origin) * growth;
    const double here =
        cell.chance * (probabilities[i + stride] - probabilities[i]) / (next - time);
    knots_.push_back({std::exchange(time, next), here - std::exchange(density, here), 0});
  }
  knots_.push_back({time, -density, 0});
}

TravelTime ArrivalGrid::law(double origin) {
  knots_.clear();
  for (const Cell& cell : cells_) add_knots(cell);
  std::ranges::sort(knots_, [](const Knot& a, const Knot& b) { return a.time < b.time; });
  std::vector<TravelTime::Point> points;
  points.reserve(knots_.size() + 2);
  double probability = 0;
  double density = 0;
  for (double time = 0; const Knot& knot : knots_) {
    probability += std::max(density, 0.0) * (knot.time - std::exchange(time, knot.time));
    const Seconds since(std::max(0.0, time - origin));
    points.push_back({since, probability});
    if (knot.jump > 0) points.push_back({since, probability += knot.jump});
    density += knot.density;
  }
  const double arriving = strands() ? 1 - stranded_ : 1;
  for (TravelTime::Point& point : points)
    point.probability = arriving * (point.probability / probability);
  if (strands()) points.push_back({forever, 1});
  return TravelTime::along(std::move(points),
                           strands() ? forever : Seconds(std::sqrt(time().variance)));
}

}  // namespace edsger::routing
