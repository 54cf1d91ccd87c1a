#pragma once

#include "edsger/routing/plan.hpp"
#include "src/routing/tour/tour.hpp"

namespace edsger::routing {

struct TourPlan {
  /// Positions among the query's locations, with the return to the first if it is a round trip.
  std::vector<std::size_t> order;
  Plan plan;
};

/// Visits the query's locations in the quickest order. If its stops have windows, it takes the
/// order that most probably meets them. Throws NoSegment or NoTour.
TourPlan plan_tour(Planner& planner, const traffic::Model& model, const traffic::Snapshot& snapshot,
                   const Query& query, const TourOptions& tour, const PlanOptions& options);

}  // namespace edsger::routing
