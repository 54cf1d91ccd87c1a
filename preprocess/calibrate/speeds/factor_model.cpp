#include "preprocess/calibrate/speeds/factor_model.hpp"

#include <unordered_map>
#include <utility>

namespace edsger::preprocess {

void FactorModel::add_factor(const GroupOf& group_of, double prior_s, bool by_period) {
  Factor& factor = factors_.emplace_back(Factor{{}, by_period, prior_s});
  std::unordered_map<std::uint64_t, std::uint32_t> groups;
  for (std::size_t row = 0; row < rows_; ++row) {
    factor.group_of_row.push_back(
        groups.try_emplace(group_of(row), static_cast<std::uint32_t>(groups.size())).first->second);
  }
  factor.values.assign(groups.size() * (by_period ? periods_ : 1), 1);
}

double FactorModel::expected_s(std::size_t row) const {
  double sum = 0;
  for (std::size_t period = 0; period < periods_; ++period) sum += at(row, period).expected_s;
  return sum;
}

void FactorModel::clear_times() {
  for (Cell& cell : cells_) cell.spent_s = cell.expected_s = 0;
}

void FactorModel::update() {
  std::vector<double> spent;
  std::vector<double> expected;
  std::vector<float> changes;
  for (Factor& factor : factors_) {
    const auto for_each_cell = [&](auto&& visit) {
      const std::size_t stride = factor.by_period ? 1 : 0;
      for (std::size_t row = 0; row < rows_; ++row) {
        const std::size_t first = factor.group_of_row[row] * (factor.by_period ? periods_ : 1);
        for (std::size_t period = 0; period < periods_; ++period)
          visit(at(row, period), first + stride * period);
      }
    };
    spent.assign(factor.values.size(), 0);
    expected.assign(factor.values.size(), 0);
    for_each_cell([&](const Cell& cell, std::size_t group) {
      spent[group] += cell.spent_s;
      expected[group] += cell.expected_s * cell.value;
    });
    changes.resize(factor.values.size());
    for (std::size_t group = 0; float& value : factor.values) {
      const auto fitted = static_cast<float>((spent[group] + factor.prior_s) /
                                             (expected[group] / value + factor.prior_s));
      changes[group++] = fitted / std::exchange(value, fitted);
    }
    for_each_cell([&](Cell& cell, std::size_t group) { cell.value *= changes[group]; });
  }
}

}  // namespace edsger::preprocess
