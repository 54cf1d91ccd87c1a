#include "preprocess/calibrate/speeds/curve_catalogue.hpp"

#include "edsger/markov/sampling.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::size_t most_curves = 256;
constexpr int lloyd_rounds = 6;

/// A road's mean pace in each period over its level, and a last figure that keeps fast roads apart.
using Shape = std::array<float, PaceFit::periods + 1>;

float squared_distance(const Shape& a, const Shape& b) {
  float sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

/// By k-means++: each is drawn in proportion to its weight and its squared distance from those
/// before.
std::vector<Shape> first_centres(std::span<const Shape> shapes, std::span<const double> weights) {
  constexpr float same = 1e-5F;
  markov::Random random(1);
  std::vector<Shape> centres;
  std::vector<float> nearest(shapes.size(), 1e3);
  std::vector<double> sums(shapes.size());
  while (centres.size() < most_curves) {
    double total = 0;
    for (std::size_t i = 0; i < shapes.size(); ++i)
      sums[i] = total += nearest[i] > same ? weights[i] * nearest[i] : 0;
    if (total == 0) break;
    const auto drawn =
        std::upper_bound(sums.begin(), sums.end() - 1, markov::draw_uniform(random) * total);
    centres.push_back(shapes[static_cast<std::size_t>(drawn - sums.begin())]);
    for (std::size_t i = 0; i < shapes.size(); ++i)
      nearest[i] = std::min(nearest[i], squared_distance(shapes[i], centres.back()));
  }
  return centres;
}

/// The cluster of each shape, by Lloyd's algorithm.
std::vector<std::size_t> cluster(std::span<const Shape> shapes, std::span<const double> weights) {
  std::vector<Shape> centres = first_centres(shapes, weights);
  std::vector<std::size_t> clusters(shapes.size());
  for (int round = 0; round < lloyd_rounds; ++round) {
    std::vector<Shape> means(centres.size());
    std::vector<double> totals(centres.size());
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      float least = HUGE_VALF;
      for (std::size_t centre = 0; centre < centres.size(); ++centre) {
        const float distance = squared_distance(shapes[i], centres[centre]);
        if (distance < least) std::tie(least, clusters[i]) = std::pair(distance, centre);
      }
      const auto share = static_cast<float>(weights[i] / (totals[clusters[i]] += weights[i]));
      for (std::size_t j = 0; float& mean : means[clusters[i]])
        mean += share * (shapes[i][j++] - mean);
    }
    centres = std::move(means);
  }
  return clusters;
}

}  // namespace

CurveCatalogue::CurveCatalogue(const PaceFit& fit) {
  const FittedArea& area = fit.area();
  std::array<float, PaceFit::periods> lengths{};
  for (std::size_t half_hour = 0; half_hour < half_hours_per_week; ++half_hour)
    ++lengths[PaceFit::period_of(half_hour)];

  std::vector<Shape> shapes(area.roads.size());
  std::vector<double> weights;
  for (std::size_t road = 0; road < shapes.size(); ++road) {
    Shape& shape = shapes[road];
    for (std::size_t half_hour = 0; half_hour < half_hours_per_week; ++half_hour)
      shape[PaceFit::period_of(half_hour)] += static_cast<float>(fit.pace(road, half_hour));
    const float level = std::reduce(shape.begin(), shape.end()) / half_hours_per_week;
    for (std::size_t period = 0; period < lengths.size(); ++period)
      shape[period] /= level * lengths[period];
    shape.back() = area.roads[road].is_fast() ? 10 : 0;
    levels.push_back(level);
    // Roads on which much time is spent get the curves that fit best.
    const Seconds once = area.assumed.roads().edges[area.roads[road].edge].free_flow;
    weights.push_back((1 + fit.traversals(road)) * (once.count() * level + 1e-3));
  }

  std::vector<traffic::CurveId> curve_of_cluster(most_curves);
  IdVector<traffic::CurveId, double> totals;
  for (std::size_t road = 0; const std::size_t found : cluster(shapes, weights)) {
    traffic::CurveId& id = curve_of_cluster[found];
    if (!id.valid()) {
      id = curves.add({});
      totals.add(0);
    }
    const double share = weights[road] / (totals[id] += weights[road]);
    for (std::size_t half_hour = 0; half_hour < half_hours_per_week; ++half_hour) {
      float& mean = curves[id][2 * half_hour];
      curves[id][2 * half_hour + 1] = mean +=
          static_cast<float>(share * (fit.pace(road, half_hour) / levels[road] - mean));
    }
    curve_of_road.push_back(id);
    ++road;
  }
}

}  // namespace edsger::preprocess
