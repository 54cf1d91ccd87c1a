#pragma once

#include "edsger/routing/plan.hpp"

namespace edsger::routing {

/// Throws Error unless the positions are those of PlanOptions::waypoints for this query.
void check_waypoints(const Query& query, std::span<const std::size_t> kept);

/// Leaves a plan only these waypoints, and evaluates its routes as if it had never had others. The
/// grid's error depends on where a route is cut, and the same roads must get the same figures.
void drop_shaping_points(const traffic::Model& model, const traffic::Snapshot& snapshot,
                         std::span<const std::size_t> kept, Plan& plan);

}  // namespace edsger::routing
