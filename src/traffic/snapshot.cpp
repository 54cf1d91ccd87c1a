#include "edsger/traffic/snapshot.hpp"

#include <mutex>

// Readers hold a set of incidents while writers make the next, so a set never changes. To spare a
// small write the indexing of all incidents, the next set is a patch over the last whole one, as in
// a log-structured merge tree of two levels.

namespace edsger::traffic {
namespace {

using IncidentList = std::vector<std::shared_ptr<const Incident>>;

const std::string& id_of(const std::shared_ptr<const Incident>& incident) {
  return incident->report.id;
}

void add_entries(const Incident& incident, std::vector<IncidentSet::Entry>& entries) {
  for (const Cover& cover : incident.covers) entries.push_back({&incident, &cover});
}

}  // namespace

struct IncidentSet::Patch {
  IncidentList merge() const {
    IncidentList list;
    auto kept = base->incidents_.begin();
    for (const auto& [id, incident] : changes) {
      for (; kept != base->incidents_.end() && id_of(*kept) <= id; ++kept) {
        if (id_of(*kept) != id) list.push_back(*kept);
      }
      if (incident) list.push_back(incident);
    }
    list.insert(list.end(), kept, base->incidents_.end());
    return list;
  }

  std::shared_ptr<const IncidentSet> base;
  Changes changes;
  /// The whole list is made when somebody first asks for it.
  std::once_flag merged;
  IncidentList all;
};

IncidentSet::IncidentSet(const graph::RoadGraph& roads, IncidentList incidents)
    : incidents_(std::move(incidents)) {
  std::vector<Entry> entries;
  for (const auto& incident : incidents_) add_entries(*incident, entries);
  index(roads, std::move(entries), {});
}

std::span<const std::shared_ptr<const Incident>> IncidentSet::all() const {
  if (!patch_) return incidents_;
  std::call_once(patch_->merged, [&] { patch_->all = patch_->merge(); });
  return patch_->all;
}

std::shared_ptr<const IncidentSet> IncidentSet::changed(const graph::RoadGraph& roads,
                                                        std::shared_ptr<const IncidentSet> before,
                                                        Changes changes) {
  const auto patch = std::make_shared<Patch>();
  patch->changes = std::move(changes);
  if (before->patch_) {
    patch->changes.insert(before->patch_->changes.begin(), before->patch_->changes.end());
  }
  patch->base = before->patch_ ? before->patch_->base : std::move(before);
  // Each write makes the patch anew, and now and then one makes the base. Those costs balance when
  // the patch has the root of twice the base. A small base is quickly made, and quicker to read.
  constexpr std::size_t small_base = 128;
  const IncidentList& old = patch->base->incidents_;
  if (old.size() < small_base || patch->changes.size() * patch->changes.size() > 2 * old.size()) {
    return std::make_shared<const IncidentSet>(roads, patch->merge());
  }

  std::vector<Entry> entries;
  std::vector<graph::Heading> touched;
  for (const auto& [id, incident] : patch->changes) {
    if (incident) add_entries(*incident, entries);
    const auto replaced = std::ranges::lower_bound(old, id, {}, id_of);
    if (replaced == old.end() || id_of(*replaced) != id) continue;
    for (const Cover& cover : (*replaced)->covers) touched.push_back(cover.stretch.heading);
  }
  for (const Entry& entry : entries) touched.push_back(entry.cover->stretch.heading);
  std::ranges::sort(touched);
  touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
  for (const graph::Heading heading : touched) {
    for (const Entry& entry : patch->base->on(heading)) {
      if (!patch->changes.contains(entry.incident->report.id)) entries.push_back(entry);
    }
  }
  std::ranges::sort(entries, {}, [](const Entry& entry) {  // as a whole set has them
    return std::pair(std::string_view(entry.incident->report.id), entry.cover);
  });

  const auto set = std::make_shared<IncidentSet>();
  set->index(roads, std::move(entries), std::move(touched));
  set->base_ = patch->base.get();
  set->patch_ = patch;
  return set;
}

/// The headings of `emptied` are listed even if they have no entry, so that they hide the base's.
void IncidentSet::index(const graph::RoadGraph& roads, std::vector<Entry> entries,
                        std::vector<graph::Heading> emptied) {
  const auto heading_of = [](const Entry& entry) { return entry.cover->stretch.heading; };
  std::ranges::stable_sort(entries, {}, [&](const Entry& entry) {
    return std::pair(heading_of(entry), entry.cover->speed.count());
  });
  std::vector<graph::Heading> headings = std::move(emptied);
  std::ranges::transform(entries, std::back_inserter(headings), heading_of);
  std::ranges::sort(headings);
  headings.erase(std::unique(headings.begin(), headings.end()), headings.end());

  covered_ = SparseIndex(headings.empty() ? 0 : 2 * roads.links.size());
  auto next = entries.begin();
  for (const graph::Heading heading : headings) {
    for (; next != entries.end() && heading_of(*next) == heading; ++next) {
      entries_.values.push_back(*next);
    }
    covered_.append(heading.index());
    entries_.end_list();
  }
}

}  // namespace edsger::traffic
