#pragma once

#include "preprocess/import/law/speed_laws.hpp"

namespace edsger::preprocess {

/// What the law says of one road and one vehicle. All that it is given must outlive it.
class RoadLimits {
 public:
  RoadLimits(const Tags& tags, graph::RoadClass road_class, const SpeedLaw& law,
             const VehicleProfile& vehicle);

  /// The value of a tag such as maxspeed, in lower case. The profile's names count before the
  /// law's. Empty if it is no limit.
  std::optional<Speed> parse(std::string_view value) const;
  /// A limit that is tagged only by lane, or by the rule that sets it.
  std::optional<Speed> implied() const;
  /// What holds for all traffic if nothing is posted.
  Speed by_default() const;
  /// What binds the vehicle whatever is posted.
  Speed own() const { return is_ferry_ ? unlimited : law_.own_limit(vehicle_, road_.type()); }
  bool tags_may_raise() const { return law_.tags_may_raise; }
  /// A living street or a cycle street, whose limit holds whatever zone it lies in.
  bool is_calmed() const { return road_.type() <= RoadType::cycle_street; }

 private:
  std::optional<Speed> named(std::string_view name) const;

  const Tags& tags_;
  const SpeedLaw& law_;
  const VehicleProfile& vehicle_;
  LegalRoad road_;
  bool is_ferry_;
};

}  // namespace edsger::preprocess
