#pragma once

#include "edsger/routing/plan.hpp"
#include "src/graph/match/match.hpp"

namespace edsger::routing {

/// The fixes of each unbroken part of a match.
std::vector<std::span<const graph::MatchedFix>> unbroken_parts(const graph::Match& match);

/// Where a matched fix lies, as the snap of the point that was reported.
graph::Snap snap_of(const graph::RoadGraph& roads, const graph::Match& match,
                    const graph::MatchedFix& fix, graph::Coordinate reported);

/// The plan that Planner::plan_along() gives for the path from the first of `stops` to the last,
/// but with a leg between each two. They are fixes of one unbroken part, and include both its ends.
Plan plan_along_match(Planner& planner, const traffic::Model& model,
                      const traffic::Snapshot& snapshot, const Query& query,
                      const PlanOptions& options, const graph::Match& match,
                      std::span<const graph::MatchedFix> stops, std::span<const graph::Fix> trace);

/// From 0 to 1: how well an unbroken part explains its fixes. It is the mean over them of a score
/// that falls as the fix lies further from the road than its accuracy allows, or as the path to it
/// is longer than a way round one corner. An outlier scores 0.
double match_confidence(const graph::RoadGraph& roads, const graph::Match& match,
                        std::span<const graph::MatchedFix> part, std::span<const graph::Fix> trace,
                        std::span<const graph::FixHint> hints);

}  // namespace edsger::routing
