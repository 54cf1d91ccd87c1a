#pragma once

#include <array>
#include <span>
#include <vector>

#include "edsger/routing/distribution/travel_time.hpp"
#include "src/routing/evaluate/cumulants.hpp"
#include "src/traffic/pace/variation.hpp"

namespace edsger::routing {

/// The trip factor of everyday variation has a standard normal variate behind it. A grid has a row
/// for each of a few values, and within a row the variate still has a small deviation. Together the
/// rows are within 0.002 of the normal distribution function.
struct TripRows {
  static constexpr std::size_t count = 7;
  static constexpr double spacing = 0.85;
  static constexpr double deviation_within = 0.5;
  static constexpr std::array<double, count> chances{0.005239, 0.057483, 0.241952, 0.390652,
                                                     0.241952, 0.057483, 0.005239};

  /// The mean factor of each row, on roads whose Spread::trip has this mean and variance.
  static std::array<double, count> factors(double trip, double variance);
};

/// Some of the trips along a route, which are at one point of it at about one time.
struct Cell {
  /// What the trips know of something that they may meet again, such as an incident.
  struct Memory {
    /// Of the trips for which it may still hold: their chance over the cell's, and how much later
    /// than the cell's mean they are. For an incident both are as if it could not clear, so that
    /// its chance of being there at a time completes them.
    float share = 1;
    float lag = 0;
  };
  static constexpr std::size_t memory_slots = 12;

  /// Adds the everyday variation of some driving, whose mean the time has already. `usual` is what
  /// it takes with none, and `factor` the mean trip factor of the row.
  void vary(double usual, double factor, traffic::Spread spread);
  /// Multiplies each trip's distance from the mean. A wait for a fixed time does so by 0.
  void stretch(double by);

  double chance = 1;
  /// Since the query's `now`.
  Cumulants time;
  /// What one standard deviation of the trip factor within the row has added to the time.
  double slope = 0;
  /// For how long the local factor has been adding to the time.
  double driven = 0;
  std::uint8_t row = 0;
  /// The global state, or 0 if the states are not told apart.
  std::uint8_t regime = 0;
  std::array<Memory, memory_slots> memories{};
};

/// The everyday variation that is still to come before anything looks at the exact time.
struct Blur {
  /// The variance that hides the details of a cell's law by then: this, and that between the rows.
  double variance_for(const Cell& cell) const {
    const double coherent = cell.slope / TripRows::deviation_within + trip_deviation;
    return coherent * coherent - cell.slope * cell.slope + local_variance;
  }

  double trip_deviation = 0;
  double local_variance = 0;
};

/// The law of the time at which a vehicle is at one point of its route, as a mixture of cells. Each
/// thing on the way splits them, and then those that cannot be told apart are joined. That keeps
/// the first three cumulants exactly. So a smooth law takes a cell or two in each row, and one with
/// spikes and long waits a few hundred.
class ArrivalGrid {
 public:
  /// Nothing is known of the shape of a cell, so one that may be off has at most this chance.
  static constexpr double light = 0.012;

  /// At a certain time. With no `rows`, the trip factor has no effect on the route.
  void reset(double time, bool rows, std::size_t memory_slots);

  std::span<Cell> cells() { return cells_; }
  /// Replaces each cell by those that `step(cell)` adds.
  template <class Step>
  void advance(Step&& step) {
    cells_.swap(before_);
    cells_.clear();
    for (const Cell& cell : before_) step(cell);
    may_join_ = may_join_ || cells_.size() > before_.size();
  }
  Cell& add(const Cell& cell) { return cells_.emplace_back(cell); }
  /// Trips that have met a closure with no end.
  void add_stranded(double chance) { stranded_ += chance; }

  /// Cuts the cells that reach any of these times, there and into narrow slices.
  void cut(const Cell& cell, std::span<const double> times);
  /// Cuts a cell into narrow slices.
  void slice(const Cell& cell) { slice_at(cell, {}); }
  void join(Blur blur);

  /// Of the trips that get here.
  Cumulants time() const;
  /// Whether a real share of the trips never gets here.
  bool strands() const { return stranded_ > 1e-4; }
  /// The law of the time since `origin`.
  TravelTime law(double origin);

 private:
  struct Key {
    std::uint32_t group;
    std::uint32_t position;
    double time;
  };
  /// Where the density of the law changes, or where the law jumps.
  struct Knot {
    double time;
    double density;
    double jump;
  };

  void slice_at(const Cell& cell, std::span<const double> times);
  void absorb(Cell& into, const Cell& other) const;
  void add_knots(const Cell& cell);

  std::vector<Cell> cells_;
  std::vector<Cell> before_;
  std::vector<Key> keys_;
  std::vector<Knot> knots_;
  std::vector<double> normals_;
  double stranded_ = 0;
  bool has_rows_ = false;
  bool may_join_ = false;
  std::size_t memory_slots_ = 0;
};

}  // namespace edsger::routing
