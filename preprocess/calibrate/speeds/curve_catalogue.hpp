#pragma once

#include "preprocess/calibrate/speeds/pace_fit.hpp"

namespace edsger::preprocess {

/// A few curves through the week that stand for those of all fitted roads, found by k-means. So a
/// road takes a few bytes in the server, and not a number for each half hour.
struct CurveCatalogue {
  explicit CurveCatalogue(const PaceFit& fit);

  /// Each has a mean of about 1.
  IdVector<traffic::CurveId, traffic::RoadPaces::Curve> curves;
  /// Both by the area's rows: a road's pace is its level times its curve.
  std::vector<traffic::CurveId> curve_of_road;
  std::vector<double> levels;
};

}  // namespace edsger::preprocess
