#pragma once

#include <map>
#include <vector>

#include "preprocess/import/law/road_type.hpp"
#include "preprocess/import/law/territory.hpp"
#include "preprocess/import/vehicle_profile.hpp"

namespace edsger::preprocess {

inline constexpr Speed unlimited(infinity);

/// The legal speed limits of one territory. profiles/law/default.toml says what they mean.
struct SpeedLaw {
  using Limits = std::array<std::optional<Speed>, road_type_names.size()>;
  /// Limits for the vehicles that fit all its fields.
  struct VehicleRule {
    bool goods = false;
    bool trailer = false;
    bool hazmat = false;
    std::optional<double> over_t;
    Limits limits;
  };

  /// What holds where no sign says otherwise. Empty if the law does not say.
  std::optional<Speed> default_on(RoadType type) const;
  /// What a tag that names the type stands for, which is the usual figure if the law has none.
  Speed named(RoadType type) const;
  /// What binds the vehicle whatever the signs say.
  Speed own_limit(const VehicleProfile& vehicle, RoadType type) const;

  Limits defaults;
  Limits usual;
  std::vector<VehicleRule> vehicle_rules;
  /// A limit that is tagged for the vehicle holds even if it is above its own.
  bool tags_may_raise = false;
};

/// The table of those laws.
class SpeedLaws {
 public:
  /// Takes "default" or the path of a file. Throws Error if it is wrong.
  static SpeedLaws load(const std::string& name_or_path);

  /// Takes a code of ISO 3166-1 or -2 in any letter case. A region with no law of its own gives
  /// the territory that it lies in. Empty if there is no such country.
  std::optional<Territory> territory(std::string_view code) const;
  /// The same for a code that a user typed. Throws Error, naming `option`, if there is no such
  /// country, or if the table divides the country into regions and lacks this one.
  Territory chosen_territory(std::string_view code, std::string_view option) const;
  /// The codes of those regions.
  std::vector<std::string_view> regions_of(const Territory& country) const;

  /// One that sets no limit, if the table lacks the territory or it is empty.
  const SpeedLaw& of(const std::optional<Territory>& territory) const;

 private:
  std::map<Territory, SpeedLaw> laws_;
  std::map<Territory, Territory> parts_;  // of the regions in `laws_`
  SpeedLaw elsewhere_;
};

}  // namespace edsger::preprocess
