#include "plugin/speeds/seen_states.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "src/traffic/measured/site_table.hpp"

namespace edsger::plugin::speeds {
namespace {

std::vector<graph::SectionPart> parts_of_most_sections(const graph::RoadGraph& roads,
                                                       std::span<const graph::Stretch> road) {
  std::vector<graph::SectionPart> parts;
  std::map<graph::SectionId, Metres> overlaps;
  Metres length;
  for (const graph::Stretch& stretch : road) {
    length += stretch.length();
    for (const graph::SectionPart& part : section_parts(roads, stretch)) {
      overlaps[part.section] += part.stretch.length();
      parts.push_back(part);
    }
  }
  // Each part lies wholly in its section, so the library would count even the last metre of a line.
  std::erase_if(parts, [&](const graph::SectionPart& part) {
    return overlaps.at(part.section) * 2 < std::min(length, roads.sections[part.section].length());
  });
  return parts;
}

/// Empty on a road without sections. At the border of two, it is the one ahead.
std::vector<graph::SectionPart> part_at_point(const graph::RoadGraph& roads,
                                              const traffic::PlacedSite& site) {
  Metres ahead = site.behind;  // the point, from the start of the stretch
  std::span<const graph::Stretch> road = site.road;
  for (; road.size() > 1 && ahead >= road.front().length(); road = road.subspan(1))
    ahead -= road.front().length();
  const std::vector<graph::SectionPart> parts = section_parts(roads, road.front());
  for (const graph::SectionPart& part : parts) {
    if (road.front().from + ahead < part.stretch.to || &part == &parts.back()) return {part};
  }
  return {};
}

}  // namespace

SeenSections::SeenSections(const traffic::Model& model, std::span<const graph::Stretch> road)
    : model_(model), parts_(parts_of_most_sections(model.roads(), road)) {}

SeenSections::SeenSections(const traffic::Model& model, const SiteIndex::Entry& site)
    : model_(model),
      parts_(site.site.is_point() && !site.placed.road.empty()
                 ? part_at_point(model.roads(), site.placed)
                 : parts_of_most_sections(model.roads(), site.placed.road)) {}

bool SeenSections::measure(std::string_view state, Instant time,
                           std::vector<traffic::Measurement>& measurements) const {
  const std::size_t before = measurements.size();
  for (const auto& [section, stretch] : parts_) {
    const traffic::SectionChain* chain = model_.sections().chain(section);
    if (chain == nullptr) continue;
    const std::vector<std::string>& names = chain->state_names;
    auto found = std::ranges::find(names, state);  // letter case may tell two states apart
    if (found == names.end()) found = std::ranges::find(names, lower_case(state), lower_case);
    if (found == names.end()) continue;
    // The speed is not read, but every measurement must have one above 0.
    measurements.push_back({stretch, time, traffic::fastest_reading,
                            static_cast<std::uint8_t>(found - names.begin())});
  }
  return measurements.size() > before;
}

void SeenSections::list_states(std::vector<std::string>& names) const {
  for (const graph::SectionPart& part : parts_) {
    const traffic::SectionChain* chain = model_.sections().chain(part.section);
    if (chain == nullptr) continue;
    for (const std::string& name : chain->state_names) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
}

std::string misfit_of_state(std::string_view state, std::span<const std::string> states) {
  if (states.empty())
    return "it gives a state, and the traffic profile has no chain of states for its road";
  return fmt::format("its road has no state '{}'; the states are {}", state,
                     fmt::join(states, ", "));
}

}  // namespace edsger::plugin::speeds
