#include <algorithm>

#include "edsger/base/units.hpp"
#include "src/routing/tour/cycle.hpp"

namespace edsger::routing {

std::vector<std::size_t> cheapest_cycle(const CostMatrix& costs) {
  // A set of the places but 0 is a number with a bit for each. `least` is the cost of going from
  // place 0 through all of a set and then on to a place outside it.
  const std::size_t count = costs.size();
  const std::size_t everywhere = (std::size_t{1} << (count - 1)) - 1;
  const auto bit = [](std::size_t place) { return (std::size_t{1} << place) >> 1; };
  std::vector<double> least((everywhere + 1) * count);
  const auto best_last = [&](std::size_t set, std::size_t next) {
    std::pair<double, std::size_t> best{set == 0 ? costs(0, next) : infinity, 0};
    for (std::size_t last = 1; last < count; ++last) {
      if ((set & bit(last)) == 0) continue;
      best = std::min(best, {least[(set - bit(last)) * count + last] + costs(last, next), last});
    }
    return best;
  };
  for (std::size_t set = 0; set < everywhere; ++set) {
    for (std::size_t next = 1; next < count; ++next) {
      if ((set & bit(next)) == 0) least[set * count + next] = best_last(set, next).first;
    }
  }
  std::vector<std::size_t> order(count, 0);
  for (std::size_t i = count - 1, set = everywhere; i > 0; set -= bit(order[i--])) {
    order[i] = best_last(set, order[(i + 1) % count]).second;
  }
  return order;
}

}  // namespace edsger::routing
