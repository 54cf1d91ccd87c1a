#include "src/traffic/measured/section_states.hpp"

#include "edsger/graph/section_parts.hpp"
#include "src/traffic/measured/measured_speeds.hpp"
#include "src/traffic/pace/effect.hpp"

namespace edsger::traffic {

IdVector<graph::SectionId, std::uint8_t> measured_states(const Model& model,
                                                         std::span<const Measurement> measurements,
                                                         const IncidentSet& incidents,
                                                         Instant now) {
  std::vector<const Measurement*> named;
  for (const Measurement& one : measurements) {
    if (one.state && now < counts_until(model, one)) named.push_back(&one);
  }
  std::ranges::stable_sort(named, {}, &Measurement::time);

  const graph::RoadGraph& roads = model.roads();
  IdVector<graph::SectionId, std::uint8_t> states(named.empty() ? 0 : roads.sections.size());
  for (const Measurement* one : named) {
    for (const auto& [section, part] : section_parts(roads, one->stretch)) {
      const SectionChain* chain = model.sections().chain(section);
      const Metres enough = std::min(one->stretch.length(), roads.sections[section].length()) / 2;
      if (chain == nullptr || *one->state >= chain->size() || part.length() < enough) continue;
      // An incident whose effect would come on top of the queue is the cause of that queue.
      const auto causes_it = [&, seen = part](const IncidentSet::Entry& entry) {
        return shows_in_measurements(entry, now) && adds_to_queues(*entry.cover) &&
               entry.cover->stretch.from < seen.to && seen.from < entry.cover->stretch.to;
      };
      states[section] =
          std::ranges::any_of(incidents.on(part.heading), causes_it) ? 0 : *one->state;
    }
  }
  if (std::ranges::all_of(states, std::logical_not())) states.clear();
  return states;
}

}  // namespace edsger::traffic
