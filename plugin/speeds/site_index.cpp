#include "plugin/speeds/site_index.hpp"

namespace edsger::plugin::speeds {

using traffic::Site;

void SiteIndex::set(std::vector<List> lists) {
  std::erase_if(lists, [](const List& list) { return list.sites->empty(); });
  if (lists == lists_) return;
  struct Wanted {
    const Site* site;
    const List* list;
  };
  std::map<std::string_view, Wanted> wanted;
  for (const List& list : lists) {
    for (const Site& site : *list.sites) wanted[site.id] = {&site, &list};
  }
  const auto is_known = [&](const Site& site) {
    const Entry* entry = find(site.id);
    return entry != nullptr && entry->site == site;
  };
  const auto is_gone = [&](const auto& entry) {
    const auto found = wanted.find(entry.first);
    return found == wanted.end() || *found->second.site != entry.second->site;
  };
  const bool points_changed =
      std::ranges::any_of(wanted,
                          [&](const auto& one) {
                            return one.second.site->is_point() && !is_known(*one.second.site);
                          }) ||
      std::ranges::any_of(entries_, [&](const auto& entry) {
        return entry.second->site.is_point() && is_gone(entry);
      });
  std::vector<Site> to_place;
  for (const auto& [id, one] : wanted) {
    if (one.site->is_point() ? points_changed : !is_known(*one.site)) to_place.push_back(*one.site);
  }
  std::vector<traffic::PlacedSite> placed = place_sites(dataset_, to_place);  // it may be cancelled

  std::erase_if(entries_, is_gone);
  for (std::size_t i = 0; i < placed.size(); ++i) {
    auto& entry = entries_[to_place[i].id];
    entry = std::make_shared<const Entry>(Entry{std::move(to_place[i]), std::move(placed[i])});
  }
  const auto all = std::make_shared<std::vector<Listed>>();
  all->reserve(wanted.size());
  for (const auto& [id, one] : wanted)
    all->push_back({entries_.at(one.site->id), one.list->origin, one.list->source});
  all_ = all;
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
