#pragma once

#include <cstddef>
#include <span>
#include <vector>

// The asymmetric travelling salesman problem.

namespace edsger::routing {

/// The finite cost from each place to each other.
class CostMatrix {
 public:
  explicit CostMatrix(std::size_t size) : size_(size), costs_(size * size) {}

  std::size_t size() const { return size_; }
  double& operator()(std::size_t from, std::size_t to) { return costs_[from * size_ + to]; }
  double operator()(std::size_t from, std::size_t to) const { return costs_[from * size_ + to]; }

  double of_cycle(std::span<const std::size_t> order) const {
    double sum = (*this)(order.back(), order.front());
    for (std::size_t i = 1; i < order.size(); ++i) sum += (*this)(order[i - 1], order[i]);
    return sum;
  }

 private:
  std::size_t size_;
  std::vector<double> costs_;
};

/// Both give an order of all the places, of which there are at least two, that begins with place 0.

/// The cheapest cycle, by Held and Karp's dynamic program. Time and memory double with each place.
std::vector<std::size_t> cheapest_cycle(const CostMatrix& costs);

/// A cheap cycle, by iterated local search. The same costs always give the same one.
std::vector<std::size_t> search_cycle(const CostMatrix& costs);

}  // namespace edsger::routing
