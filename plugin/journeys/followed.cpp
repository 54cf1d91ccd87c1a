#include "plugin/journeys/followed.hpp"

#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/vehicle_options.hpp"

namespace edsger::plugin::journeys {
namespace {

/// It starts anew for an engine that is newer than all before, so that nothing is kept of an old
/// dataset after a reload.
routing::Navigator::Workspace& workspace_for(const Engine& engine) {
  thread_local routing::Navigator::Workspace workspace;
  thread_local std::uint64_t newest = engine.serial;
  if (engine.serial > newest) {
    newest = engine.serial;
    workspace = {};
  }
  return workspace;
}

}  // namespace

LiveNavigator::LiveNavigator(const Engine& engine,
                             std::shared_ptr<const traffic::Snapshot> snapshot)
    : snapshot_(std::move(snapshot)),
      navigator_(workspace_for(engine), engine.model, *snapshot_, engine.clock.now()) {}

void apply_limits(const Booking& booking, const graph::Dataset& dataset,
                  routing::JourneyPlan& plan) {
  Options options(booking.limits);
  plan.excluded = take_excluded(options);
  plan.vehicle = take_vehicle(options, dataset);
}

}  // namespace edsger::plugin::journeys
