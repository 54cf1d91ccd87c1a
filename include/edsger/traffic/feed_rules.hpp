#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "edsger/base/value.hpp"
#include "edsger/traffic/profile.hpp"

namespace edsger::traffic {

/// What a type of record means, as far as the record's own figures do not say.
struct FeedRule {
  /// Reads the keys that are its own. Throws Error if one is wrong.
  static FeedRule read(const Value& table);

  IncidentKind kind = IncidentKind::other;
  std::optional<Speed> speed;
  std::optional<double> speed_factor;
  /// For a record that gives only a point.
  std::optional<Metres> length;
  std::optional<Seconds> mean_duration;

  bool closes() const {
    return speed ? *speed == 0_kmh : kind == IncidentKind::closure && !speed_factor;
  }
};

/// The table `feed` of a traffic profile, which docs/feed-meanings.md describes. Keys are in
/// lower case.
struct FeedRules {
  /// Throws Error if it is wrong.
  static FeedRules read(const Value& table);

  /// The speed over the free-flow speed when a share of the lanes is closed, but not all.
  double speed_factor(IncidentKind kind, double closed_share) const;

  /// By format and type. A rule is empty if such records do not slow traffic.
  std::map<std::string, std::map<std::string, std::optional<FeedRule>>, std::less<>> types;
  std::map<std::string, IncidentKind> causes;
  std::array<std::array<double, 4>, incident_kind_names.size()> lane_factors{};
  Metres radius;
  /// Stands for a closure whose side of the road is not known.
  Seconds unsure_closure_delay{0};
  /// The age past which a publication confirms nothing by being served again.
  Seconds stale_after{0};
  /// By format: the types that are known, and add nothing to a record's more general type.
  std::map<std::string, std::set<std::string>, std::less<>> plain_types;
  /// The probabilities that publishers' words for them stand for.
  double likely = 1;
  double possible = 1;
  /// Stands for a closure that may not hold for this vehicle, here or now.
  double doubtful_speed_factor = 1;
};

}  // namespace edsger::traffic
