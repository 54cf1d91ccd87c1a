#include "plugin/speeds/site_index.hpp"

namespace edsger::plugin::speeds {

using traffic::Site;

void SiteIndex::set(std::vector<Sites> lists) {
  std::erase_if(lists, [](const Sites& list) { return list->empty(); });
  if (lists == lists_) return;
  std::map<std::string_view, const Site*> wanted;
  for (const Sites& list : lists) {
    for (const Site& site : *list) wanted[site.id] = &site;
  }
  const auto is_known = [&](const Site& site) {
    const Entry* entry = find(site.id);
    return entry != nullptr && entry->site == site;
  };
  const auto is_gone = [&](const auto& entry) {
    const auto found = wanted.find(entry.first);
    return found == wanted.end() || *found->second != entry.second.site;
  };
  const bool points_changed =
      std::ranges::any_of(
          wanted,
          [&](const auto& one) { return one.second->is_point() && !is_known(*one.second); }) ||
      std::ranges::any_of(entries_, [&](const auto& entry) {
        return entry.second.site.is_point() && is_gone(entry);
      });
  std::vector<Site> to_place;
  for (const auto& [id, site] : wanted) {
    if (site->is_point() ? points_changed : !is_known(*site)) to_place.push_back(*site);
  }
  std::vector<traffic::PlacedSite> placed = place_sites(dataset_, to_place);  // it may be cancelled

  std::erase_if(entries_, is_gone);
  for (std::size_t i = 0; i < placed.size(); ++i) {
    Entry& entry = entries_[to_place[i].id];
    entry = {std::move(to_place[i]), std::move(placed[i])};
  }
  lists_ = std::move(lists);
}

Sites woken_sites(std::span<const Sites> fitted,
                  const std::map<std::string_view, const SourceSpeeds*>& sources) {
  std::vector<Site> woken;
  for (const Sites& list : fitted) {
    for (const Site& site : *list) {
      const auto has_read_it = [&](const auto& source) {
        return source.second->readings.contains(site.id);
      };
      if (site.silent && std::ranges::any_of(sources, has_read_it))
        woken.emplace_back(site).silent = false;
    }
  }
  return std::make_shared<const std::vector<Site>>(std::move(woken));
}

}  // namespace edsger::plugin::speeds
