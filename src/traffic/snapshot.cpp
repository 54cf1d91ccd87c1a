#include "edsger/traffic/snapshot.hpp"

namespace edsger::traffic {

IncidentSet::IncidentSet(const graph::RoadGraph& roads,
                         std::vector<std::shared_ptr<const Incident>> incidents)
    : incidents_(std::move(incidents)), covered_(incidents_.empty() ? 0 : 2 * roads.links.size()) {
  std::vector<Entry> entries;
  for (const auto& incident : incidents_) {
    for (const Cover& cover : incident->covers) entries.push_back({incident.get(), &cover});
  }
  const auto heading = [](const Entry& entry) { return entry.cover->stretch.heading; };
  std::ranges::stable_sort(entries, {}, [&](const Entry& entry) {
    return std::pair(heading(entry), entry.cover->speed.count());
  });
  for (std::size_t i = 0; i < entries.size(); ++i) {
    entries_.values.push_back(entries[i]);
    if (i + 1 < entries.size() && heading(entries[i + 1]) == heading(entries[i])) continue;
    covered_.append(heading(entries[i]).index());
    entries_.end_list();
  }
}

}  // namespace edsger::traffic
