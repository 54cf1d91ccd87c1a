#include "src/routing/distribution/empirical_law.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <utility>

#include "src/base/min_time.hpp"

namespace edsger::routing {
namespace {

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

}  // namespace

TravelTime EmpiricalLaw::of(std::span<const Seconds> times, Seconds origin,
                            std::size_t most_points) {
  constexpr float same_time = 1e-5F;  // sums in another order differ in their last digits
  const Seconds first = std::reduce(times.begin(), times.end(), forever,
                                    [](auto a, auto b) { return min_time(a, b); });
  delays_.resize(times.size());
  std::size_t later = 0;
  for (const Seconds time : times) {
    delays_[later] = static_cast<float>((time - first).count());
    later += delays_[later] > same_time ? 1 : 0;
  }
  delays_.resize(later);
  sort(delays_, spare_);

  const auto share = [&](std::size_t delayed) {
    return static_cast<double>(times.size() - later + delayed) / static_cast<double>(times.size());
  };
  const std::size_t stride = std::max<std::size_t>(1, times.size() / most_points);
  std::vector<TravelTime::Point> points;
  points.reserve(later / stride + 2);
  points.push_back({first - origin, share(0)});
  float before = 0;
  for (std::size_t start = 0; start < later; start += stride) {
    const std::size_t end = std::min(start + stride, later);
    const float delay = delays_[(start + end) / 2];
    if (delay > std::exchange(before, delay)) points.push_back({first - origin + Seconds(delay)});
    points.back().probability = share(end);
  }
  return TravelTime(std::move(points));
}

}  // namespace edsger::routing
