#include "src/routing/distribution/strata.hpp"

#include <array>
#include <vector>

namespace edsger::routing {

std::span<const double> hazards_of(Rank ranks) {
  thread_local std::array<std::vector<double>, 32> tables;
  std::vector<double>& table = tables.at(static_cast<std::size_t>(std::countr_zero(ranks)));
  while (table.size() < ranks) {
    table.push_back(hazard_at((static_cast<double>(table.size()) + 0.5) / ranks));
  }
  return table;
}

}  // namespace edsger::routing
