#pragma once

#include "plugin/runtime/engine.hpp"
#include "src/routing/journey/navigator.hpp"

namespace edsger::plugin::journeys {

/// What a server knows of a journey beside its plan. It never changes.
struct Booking {
  std::string id;
  std::string vehicle;
  /// The word that chooses its dataset.
  std::string profile;
  /// The vehicle's size and the roads that it keeps off, as the options of /route.
  std::string limits;
  /// One secret for each stop: first the driver's, and then those of the customers.
  std::vector<std::string> links;
  /// One for each stop, which may be empty. A customer's link never shows them.
  std::vector<std::string> names;
};

/// One version of a journey that a server follows. It is immutable once others can see it.
struct Followed {
  const std::string& id() const { return booking->id; }

  std::shared_ptr<const Booking> booking;
  /// Whose dataset the roads are on.
  std::shared_ptr<Engine> engine;
  routing::Journey journey;
  /// The journey's roads have to be stored if they are not these.
  std::shared_ptr<const routing::JourneyRoads> stored_roads;
};

using FollowedPointer = std::shared_ptr<const Followed>;

/// A Navigator in the traffic that an engine has now, with this thread's workspace.
class LiveNavigator {
 public:
  explicit LiveNavigator(const Engine& engine) : LiveNavigator(engine, engine.state.snapshot()) {}
  LiveNavigator(const Engine& engine, std::shared_ptr<const traffic::Snapshot> snapshot);

  const routing::Navigator& operator*() const { return navigator_; }
  const routing::Navigator* operator->() const { return &navigator_; }

 private:
  std::shared_ptr<const traffic::Snapshot> snapshot_;
  routing::Navigator navigator_;
};

/// Gives a plan the limits of a booking. Throws ApiError if they are wrong for the dataset.
void apply_limits(const Booking& booking, const graph::Dataset& dataset,
                  routing::JourneyPlan& plan);

}  // namespace edsger::plugin::journeys
