#pragma once

#include "plugin/journeys/positions.hpp"
#include "plugin/journeys/registry.hpp"

namespace edsger::plugin::journeys {

/// The fixes of one vehicle in one request, and what they do to its journeys.
class VehicleFixes {
 public:
  /// Sorts the fixes, which must outlive the result.
  static std::vector<VehicleFixes> group(std::vector<VehicleFix>& fixes);

  const std::string& name() const { return fixes_.front().vehicle; }
  /// Gives each fix to one of the vehicle's journeys, and returns the edits. They are worked out
  /// again only if the journeys are other versions than at the last call.
  std::vector<Edit*> follow(const std::vector<FollowedPointer>& journeys);

  std::vector<traffic::Skipped> skipped;

 private:
  explicit VehicleFixes(std::span<const VehicleFix> fixes) : fixes_(fixes) {}

  /// Null if none takes a fix at that time.
  Edit* journey_at(Instant time);
  /// Returns why the fix is skipped, or nothing.
  std::string apply(const VehicleFix& fix);

  std::span<const VehicleFix> fixes_;
  std::optional<std::vector<FollowedPointer>> followed_;
  std::vector<Edit> edits_;
};

}  // namespace edsger::plugin::journeys
