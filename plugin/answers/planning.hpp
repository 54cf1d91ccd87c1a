#pragma once

#include "edsger/routing/plan.hpp"
#include "plugin/service.hpp"

// The options of the services that plan a trip. They may be taken in any order.

namespace edsger::plugin {

/// This thread's. `Call::router` is its router.
routing::Planner& thread_planner();

/// From `budget`, `arrive_by` and `confidence`.
routing::PlanOptions take_time_options(Call& call);
/// The same, and `objective`, `alternatives` and `corridor`, for a service that chooses the route.
routing::PlanOptions take_plan_options(Call& call, const routing::Query& query);
/// From `paths` and `detours`.
routing::CorridorOptions take_corridor_options(Options& options);

}  // namespace edsger::plugin
