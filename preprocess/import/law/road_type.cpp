#include "preprocess/import/law/road_type.hpp"

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

namespace edsger::preprocess {
namespace {

using graph::RoadClass;

/// The rules that a way's tags name, in lower case and without their country.
std::vector<std::string> rules_named(const Tags& tags) {
  std::vector<std::string> words;
  for (const std::string_view key : rule_keys) {
    const std::string_view value = trim(tags[key]);
    if (!value.empty()) words.push_back(lower_case(value.substr(value.find(':') + 1)));
  }
  return words;
}

bool has_sidewalk(const Tags& tags) {
  return std::ranges::any_of(tags, [](const auto& tag) {
    return among(tag.first, {"sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right"}) &&
           among(tag.second, {"yes", "both", "left", "right", "separate"});
  });
}

bool is_link_road(RoadClass road_class) {
  return graph::road_class_names.at(static_cast<std::size_t>(road_class)).ends_with("_link");
}

}  // namespace

LegalRoad::LegalRoad(const Tags& tags, RoadClass road_class, Posted posted) {
  const std::vector<std::string> rules = rules_named(tags);
  const auto names = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(rules, [&](const std::string& rule) { return among(rule, words); });
  };

  motorway_ = road_class <= RoadClass::motorway_link;
  motorroad_ = tags["motorroad"] == "yes" ||
               (tags["motorroad"] != "no" && names({"motorroad", "trunk", "expressway"}));
  const bool major =
      road_class <= RoadClass::trunk_link || motorroad_ || tags["expressway"] == "yes";

  const bool one_way = among(tags["oneway"], {"yes", "1", "true", "-1"});
  const std::optional<double> lanes = parse_number(tags["lanes"]);
  one_lane_ = lanes ? *lanes <= (one_way ? 1 : 2) : road_class >= RoadClass::unclassified;
  const bool looks_dual = one_way && !is_link_road(road_class) &&
                          !among(tags["junction"], {"roundabout", "circular"}) &&
                          (lanes ? *lanes >= 2 : major || posted == Posted::above_rural);
  dual_ = tags["dual_carriageway"] == "yes" || names({"nsl_dual"}) ||
          (looks_dual && tags["dual_carriageway"] != "no" && !names({"nsl_single"}));

  // Major roads have lamps and low limits outside towns too.
  const bool looks_urban = posted != Posted::nothing
                               ? posted == Posted::as_in_town
                               : road_class == RoadClass::residential || has_sidewalk(tags) ||
                                     !among(tags["lit"], {"", "no", "disused"});
  urban_ = looks_urban && !major;
  for (const std::string& rule : rules) {
    const std::optional<RoadType> named = type_named(rule);
    if (!named && !rule.starts_with("zone")) continue;
    urban_ = !named || *named <= RoadType::urban_motorway;
    break;
  }

  if (road_class == RoadClass::living_street || tags["living_street"] == "yes") {
    calmed_ = RoadType::living_street;
  } else if (tags["bicycle_road"] == "yes" || tags["cyclestreet"] == "yes") {
    calmed_ = RoadType::cycle_street;
  }
}

RoadType LegalRoad::out_of_town() const {
  if (motorway_) return RoadType::motorway;
  if (motorroad_) return as_motorroad();
  return dual_ ? RoadType::dual : RoadType::rural;
}

RoadType LegalRoad::type() const {
  if (calmed_) return *calmed_;
  if (!urban_) return out_of_town();
  return motorway_ ? RoadType::urban_motorway : in_town();
}

std::optional<RoadType> LegalRoad::type_named(std::string_view word) const {
  if (among(word, {"living_street", "pedestrian_zone"})) return RoadType::living_street;
  if (among(word, {"bicycle_road", "cyclestreet"})) return RoadType::cycle_street;
  if (among(word, {"urban", "nsl_restricted"})) return in_town();
  if (among(word, {"urban_motorway", "urban_trunk"})) return RoadType::urban_motorway;
  if (among(word, {"rural", "nsl_single"})) return RoadType::rural;
  if (word == "nsl_dual") return RoadType::dual;
  if (word == "national") return out_of_town();
  if (among(word, {"motorroad", "trunk", "expressway"})) return as_motorroad();
  if (word == "motorway") return RoadType::motorway;
  return std::nullopt;
}

}  // namespace edsger::preprocess
