#include "src/routing/distribution/stratified_sampling.hpp"

#include <array>
#include <vector>

namespace edsger::routing {
namespace {

/// The generating vector of the lattice, by the component-by-component construction. Each stride
/// has the least worst-case error P2, with product weights of 0.06, among candidates that did well
/// for 2^10 points and then for each power of two up to 2^17. Powers of one generator (a Korobov
/// lattice) would not do: some four of them move together at any size. Any other vector serves that
/// passes the test "No four clearances move together".
constexpr auto strides = std::to_array<std::uint32_t>(
    {1,     11539, 49815, 9611,  24331, 33065, 37305, 39027, 4713,  55509, 40697, 65197,
     20355, 9063,  62271, 15917, 46533, 43619, 46327, 62855, 47017, 5287,  32863, 11303,
     21975, 11155, 43515, 8561,  50659, 63287, 51109, 5415,  42517, 20989, 50533, 14171,
     253,   28717, 18119, 27421, 62539, 62437, 14235, 785,   43105, 34687, 26693, 9007});

}  // namespace

Lattice::Lattice(std::uint32_t samples, std::size_t dimension)
    : mask_(samples - 1), stride_(strides[dimension % strides.size()]) {
  constexpr std::uint32_t golden = 0x9E3779B9;
  for (std::size_t turn = 0; turn < dimension / strides.size(); ++turn) stride_ *= golden;
  shift_ = static_cast<std::uint32_t>(dimension * dimension) * golden >>
           (32 - std::countr_zero(samples));
}

std::span<const double> hazards_of(Stratum strata) {
  thread_local std::array<std::vector<double>, 32> tables;
  std::vector<double>& table = tables.at(static_cast<std::size_t>(std::countr_zero(strata)));
  while (table.size() < strata) {
    table.push_back(hazard_at((static_cast<double>(table.size()) + 0.5) / strata));
  }
  return table;
}

}  // namespace edsger::routing
