#include "src/routing/evaluate/arrival_grid.hpp"

#include <numeric>
#include <tuple>

namespace edsger::routing {
namespace {

using traffic::normal_probability;
constexpr double local_memory = traffic::local_memory.count();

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

void Cell::vary(double usual, const RowVariation& variation) {
  const double mean = factor(variation);
  const double bend = variation.within;
  const double varying = mean - variation.steady;
  const double rise = usual * varying * bend;  // for each unit of the variate
  const double before = std::exchange(slope, slope + rise * variate_variance);
  time.variance = std::max(0.0, time.variance + rise * (slope + before) * (1 + bend * bend / 2));
  time.third += 3 * bend * rise * (slope * slope + slope * before + before * before) *
                traffic::skew_of_tail(variation.tail);

  const auto [variance, third] =
      traffic::local_cumulants(variation.local_s, driven, driven + usual);
  driven += usual;
  local_s = variation.local_s * mean * mean;
  const double spent = carried != 0 ? -carried * std::expm1(-usual / local_memory) : 0;
  time.mean += spent;
  carried -= spent;
  const double relative = bend * (varying / mean);
  const double added = variance * mean * mean * (1 + relative * relative);
  time.variance += added;
  // A slow trip has the wider local variation, which skews their sum.
  time.third += third * mean * mean * mean + 6 * relative * added * (slope + before);
}

/// Whatever goes with the time moves along its line of regression.
void Cell::narrow(double share, const Cumulants& picked) {
  const double later = (picked.mean - time.mean) / time.variance;
  const double kept = picked.variance / time.variance;
  const double cause = std::clamp(slope, -std::sqrt(time.variance * variate_variance),
                                  std::sqrt(time.variance * variate_variance));
  variate += cause * later;
  variate_variance -= cause * cause / time.variance * (1 - kept);
  slope = cause * kept;
  unfelt += unfelt_slope * later;
  unfelt_slope *= kept;
  for (Memory& memory : memories) {
    if (memory.lag == 0) continue;
    memory.share *= static_cast<float>(std::clamp(1 + memory.lag * later, 0.0, 2.0));
    memory.lag *= static_cast<float>(kept);
  }
  regime_time += picked.mean - time.mean;
  chance *= share;
  time = picked;
}

/// The local factor outlasts a stop, so a trip that has just been slow will be so for a while yet.
void Cell::carry_on_from(const Cell& all) {
  const double covariance = local_s * local_memory / 2 * driven / std::hypot(driven, local_memory);
  if (time.mean == all.time.mean) return;
  carried += covariance / all.time.variance * (time.mean - all.time.mean);
  driven = 0;
}

/// What is known of the shared variate is put together from both blends, and split up again.
void Cell::start_leg(const TripRows& rows) {
  const double felt = std::sqrt(rows.shared_within);
  const double other = std::sqrt(1 - rows.shared_within);
  const double mean = felt * variate + other * unfelt;
  const double covariance = felt * slope + other * unfelt_slope;
  variate_variance = 1 + rows.shared_within * rows.shared_within * (variate_variance - 1);
  variate = felt * mean;
  slope = felt * covariance;
  unfelt = other * mean;
  unfelt_slope = other * covariance;
}

void Cell::stretch(double by) {
  time = {time.mean, time.variance * by * by, time.third * by * by * by};
  slope *= by;
  unfelt_slope *= by;
  driven *= std::min(by, 1.0);
  for (Memory& memory : memories) memory.lag *= static_cast<float>(by);
}

void ArrivalGrid::reset(double time, const TripRows& rows, std::size_t memory_slots) {
  cells_.clear();
  for (std::uint8_t row = 0; row < rows.count; ++row)
    cells_.push_back({.chance = rows.chances[row], .time = {time}, .row = row});
  stranded_ = 0;
  rows_ = &rows;
  may_join_ = false;
  memory_slots_ = memory_slots;
}

void ArrivalGrid::cut(const Cell& cell, std::span<const double> times) {
  const auto reaches = [&](double time) {
    return std::pow(time - cell.time.mean, 2) < 36 * cell.time.variance;
  };
  if (cell.time.variance <= no_variance || std::ranges::none_of(times, reaches))
    return void(add(cell));
  slice_at(cell, times);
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
    add(cell).narrow(share, {law.origin + law.scale * mean, law.scale * law.scale * variance});
  }
}

void ArrivalGrid::join(Blur blur) {
  constexpr double tolerance = 0.00015;  // what one join may add to a row's distribution function
  constexpr double far_tail = 3e-4;
  if (!std::exchange(may_join_, false)) return;
  keys_.clear();
  for (const Cell& cell : cells_) {
    keys_.push_back({(cell.row * 256U + cell.regime) * 2 + (cell.missed_window ? 1 : 0),
                     static_cast<std::uint32_t>(keys_.size()), cell.time.mean});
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
      const double row = rows_->chances[next.row];
      const double lightest =
          std::min(row < 1 ? 2 * light * std::sqrt(row) : light, later + far_tail);
      // A cell that spans a gap in the law would fill it.
      const double gap = last.time.mean - next.time.mean;
      const bool touch = gap * gap <= 16 * (last.time.variance + next.time.variance);
      if (last.chance + next.chance <= (touch ? lightest : lightest / 4) ||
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
  const double apart = other.variate - into.variate;
  into.slope +=
      share * (other.slope - into.slope + (1 - share) * apart * (other.time.mean - into.time.mean));
  into.variate_variance +=
      share * (other.variate_variance - into.variate_variance + (1 - share) * apart * apart);
  into.variate += share * apart;
  const double unfelt_apart = other.unfelt - into.unfelt;
  into.unfelt_slope += share * (other.unfelt_slope - into.unfelt_slope +
                                (1 - share) * unfelt_apart * (other.time.mean - into.time.mean));
  into.unfelt += share * unfelt_apart;
  into.time = into.time.mixed_with(other.time, share);
  into.regime_time += share * (other.regime_time - into.regime_time);
  into.carried += share * (other.carried - into.carried);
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

/// A light cell is taken as uniform, and another as uniform between some of its quantiles. So is a
/// wide one among rows: many of those may have the shape of one service time.
void ArrivalGrid::add_knots(const Cell& cell, double whole_variance) {
  const double mean = cell.time.mean;
  if (cell.time.variance <= no_variance) return knots_.push_back({mean, 0, cell.chance});
  const bool is_wide = rows_->count > 1 && 8 * cell.time.variance > whole_variance;
  if (cell.chance <= 1.5 * light && !is_wide) {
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
  const std::size_t stride = rows_->count > 1 && cell.chance < 0.4 ? 3 : 1;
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
  const double variance = time().variance;
  for (const Cell& cell : cells_) add_knots(cell, variance);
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
  return TravelTime::along(std::move(points), strands() ? forever : Seconds(std::sqrt(variance)));
}

}  // namespace edsger::routing
