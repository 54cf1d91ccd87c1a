#pragma once

#include <array>
#include <span>
#include <vector>

#include "edsger/routing/distribution/travel_time.hpp"
#include "src/routing/evaluate/cumulants.hpp"
#include "src/routing/evaluate/trip_rows.hpp"

namespace edsger::routing {

/// Some of the trips along a route, which are at one point of it at about one time.
struct Cell {
  /// What the trips know of an incident that they may meet again.
  struct Memory {
    /// Of the trips that have not seen it gone: their chance over the cell's, and how much later
    /// than the cell's mean they are. Both are as if it could not clear, so that its chance of
    /// being there at a time completes them.
    float share = 1;
    float lag = 0;
  };
  static constexpr std::size_t memory_slots = 12;

  /// The mean trip factor of its trips.
  double factor(const RowVariation& variation) const {
    const double bend = variation.within;
    return variation.steady +
           variation.factors[row] *
               (1 + bend * (variate + bend * (variate * variate + variate_variance - 1) / 2));
  }
  /// Adds the everyday variation of some driving, whose mean, for a `usual` time, is added apart.
  void vary(double usual, const RowVariation& variation);
  /// Keeps a share of the trips, which were picked by their time and have this law of it.
  void narrow(double share, const Cumulants& picked);
  /// For a slice that was cut from a cell at a stop.
  void carry_on_from(const Cell& all);
  /// Draws afresh the part of the variate that the legs of a round do not share.
  void start_leg(const TripRows& rows);
  /// Multiplies each trip's distance from the mean. A wait for a fixed time does so by 0.
  void stretch(double by);

  double chance = 1;
  /// Since the query's `now`.
  Cumulants time;
  /// The mean and the variance of the trip factor's variate within the row, which start as 0 and 1,
  /// and its covariance with the time.
  double variate = 0;
  double variate_variance = 1;
  double slope = 0;
  /// In a round that variate is a blend of a shared one and the leg's own. These are the mean and
  /// the covariance with the time of the blend at right angles to it, which this leg does not feel.
  double unfelt = 0;
  double unfelt_slope = 0;
  /// For how long the local factor has been adding to the time.
  double driven = 0;
  double local_s = 0;  // of the last road
  double carried = 0;  // what the factor's present draw will still add on average
  /// When its regime was last brought up to date.
  double regime_time = 0;
  std::uint8_t row = 0;
  /// The global state, or 0 if the states are not told apart.
  std::uint8_t regime = 0;
  bool missed_window = false;
  std::array<Memory, memory_slots> memories{};
};

/// The everyday variation that is still to come before anything looks at the exact time.
struct Blur {
  /// The variance that hides the details of a cell's law by then: this, and that between the rows.
  double variance_for(const Cell& cell) const {
    const double coherent = std::max(cell.slope, 0.0) * per_slope + trip_deviation;
    return std::max(0.0, coherent * coherent - cell.slope * cell.slope) + local_variance;
  }

  /// The deviation over all rows, for each second of a slope.
  double per_slope = 1;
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

  /// At a certain time.
  void reset(double time, const TripRows& rows, std::size_t memory_slots);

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
  void add_knots(const Cell& cell, double whole_variance);

  std::vector<Cell> cells_;
  std::vector<Cell> before_;
  std::vector<Key> keys_;
  std::vector<Knot> knots_;
  std::vector<double> normals_;
  double stranded_ = 0;
  const TripRows* rows_ = &one_row;
  bool may_join_ = false;
  std::size_t memory_slots_ = 0;
};

}  // namespace edsger::routing
