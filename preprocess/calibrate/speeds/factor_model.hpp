#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace edsger::preprocess {

/// A table of values, by row and period, each of which is a product of factors that rows share.
///
/// It is Poisson regression with a gamma prior of mean 1 on each factor (empirical Bayes). A factor
/// is the time that was spent in its cells over the time that the other factors expect there, with
/// some seconds added to both. So a group with little data stays near 1, and its rows have the
/// values of the wider groups that they belong to.
class FactorModel {
 public:
  struct Cell {
    float spent_s = 0;
    float expected_s = 0;  // at a value of 1
    float value = 1;
  };
  using GroupOf = std::function<std::uint64_t(std::size_t row)>;

  FactorModel(std::size_t rows, std::size_t periods)
      : rows_(rows), periods_(periods), cells_(rows * periods) {}

  /// Rows with the same key share a factor, or with `by_period` one for each period. `prior_s` is
  /// the time that a group needs for its own data to count half.
  void add_factor(const GroupOf& group_of, double prior_s, bool by_period = false);

  Cell& at(std::size_t row, std::size_t period = 0) { return cells_[row * periods_ + period]; }
  const Cell& at(std::size_t row, std::size_t period = 0) const {
    return cells_[row * periods_ + period];
  }
  /// Over all periods.
  double expected_s(std::size_t row) const;

  void clear_times();
  /// Fits each factor in turn to the cells' times, given the others.
  void update();

 private:
  struct Factor {
    std::vector<std::uint32_t> group_of_row;
    bool by_period;
    double prior_s;
    std::vector<float> values;
  };

  std::size_t rows_;
  std::size_t periods_;
  std::vector<Cell> cells_;
  std::vector<Factor> factors_;
};

}  // namespace edsger::preprocess
