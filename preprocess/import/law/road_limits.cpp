#include "preprocess/import/law/road_limits.hpp"

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/quantities.hpp"

namespace edsger::preprocess {
namespace {

LegalRoad::Posted posted_on(const Tags& tags, const SpeedLaw& law) {
  using enum LegalRoad::Posted;
  const auto number = parse_speed_limit(lower_case(tags["maxspeed"]), [](std::string_view name) {
    return name == "none" ? std::optional(unlimited) : std::nullopt;
  });
  if (!number) return nothing;
  if (*number <= law.named(RoadType::urban)) return as_in_town;
  return *number <= law.named(RoadType::rural) ? above_town : above_rural;
}

}  // namespace

RoadLimits::RoadLimits(const Tags& tags, graph::RoadClass road_class, const SpeedLaw& law,
                       const VehicleProfile& vehicle)
    : tags_(tags),
      law_(law),
      vehicle_(vehicle),
      road_(tags, road_class, posted_on(tags, law)),
      is_ferry_(road_class == graph::RoadClass::ferry) {}

std::optional<Speed> RoadLimits::named(std::string_view name) const {
  const std::string_view word = name.substr(name.find(':') + 1);
  const std::optional<RoadType> type = road_.type_named(word);
  const ByWord<Speed>& own_names = vehicle_.named_limits;
  // A living street in a town is still a living street.
  if (type && is_calmed() && *type > road_.type()) return law_.named(road_.type());
  for (const std::string_view each : {name, word}) {
    if (const auto found = own_names.find(each); found != own_names.end()) return found->second;
  }
  if (!type) return std::nullopt;
  if (const Speed limit = law_.named(*type); limit < unlimited) return limit;
  const auto none = own_names.find("none");
  return none != own_names.end() ? none->second : unlimited;
}

std::optional<Speed> RoadLimits::parse(std::string_view value) const {
  return parse_speed_limit(value, [this](std::string_view name) { return named(name); });
}

std::optional<Speed> RoadLimits::implied() const {
  for (const std::string_view key :
       {"maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic"}) {
    if (tags_[key].find(':') == std::string_view::npos) continue;  // they often say only "sign"
    // A motorway has its own limit, in a town or not.
    const bool on_motorway =
        road_.type() == RoadType::motorway || road_.type() == RoadType::urban_motorway;
    if (key == "zone:traffic" && on_motorway && !tags_[key].ends_with("motorway")) continue;
    if (const auto limit = parse(lower_case(tags_[key]))) return limit;
  }
  return parse(lower_case(tags_["maxspeed:lanes"]));
}

Speed RoadLimits::by_default() const {
  return is_ferry_ ? unlimited : law_.default_on(road_.type()).value_or(unlimited);
}

}  // namespace edsger::preprocess
