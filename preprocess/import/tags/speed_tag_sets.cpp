#include "preprocess/import/tags/speed_tag_sets.hpp"

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

namespace edsger::preprocess {
namespace {

/// Whether speed_tags.cpp, road_type.cpp or country_finder.cpp read a key of a road.
bool bears_on_speed(std::string_view key) {
  return among(key, {"source:maxspeed", "oneway", "lanes", "lit", "junction", "motorroad",
                     "expressway", "dual_carriageway", "living_street", "bicycle_road",
                     "cyclestreet", "addr:country"}) ||
         among(key.substr(0, key.find(':')),
               {"maxspeed", "zone", "surface", "smoothness", "tracktype", "sidewalk"}) ||
         key.starts_with("is_in:country");
}

}  // namespace

SpeedTagSets::SetId SpeedTagSets::add(const Tags& tags) {
  std::string text;
  for (const auto& [key, value] : tags) {
    if (bears_on_speed(key)) text.append(key).append(1, '\0').append(value).append(1, '\0');
  }
  const auto [set, added] = ids_.try_emplace(std::move(text), texts_.size());
  if (added) texts_.add(&set->first);
  return set->second;
}

Tags SpeedTagSets::operator[](SetId id) const {
  const auto parts = split(*texts_[id], '\0');
  Tags tags;
  for (std::size_t i = 0; i + 1 < parts.size(); i += 2) tags.add(parts[i], parts[i + 1]);
  return tags;
}

}  // namespace edsger::preprocess
