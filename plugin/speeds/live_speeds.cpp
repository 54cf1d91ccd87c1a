#include "plugin/speeds/live_speeds.hpp"

#include <fmt/core.h>

#include "plugin/speeds/site_intake.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::plugin::speeds {

using traffic::Site;

namespace {

/// The old list if nothing has changed, so that no site is matched again.
Sites share_sites(std::vector<Site> sites, const Sites& before) {
  return sites == *before ? before : std::make_shared<const std::vector<Site>>(std::move(sites));
}

/// The places that the batch gives, and the earlier ones that still have a reading.
std::vector<Site> places_after(const Batch& batch, const SourceSpeeds& speeds) {
  std::map<std::string_view, const Site*> by_id;
  for (const Site& site : *speeds.places) {
    if (speeds.readings.contains(site.id)) by_id[site.id] = &site;
  }
  for (const Site& site : batch.sites) {
    if (!batch.is_site_table) by_id[site.id] = &site;
  }
  std::vector<Site> places;
  places.reserve(by_id.size());
  for (const auto& [id, site] : by_id) places.push_back(*site);
  return places;
}

/// The last speed of each segment, in order of their nodes.
std::vector<SegmentSpeed> last_speeds(std::vector<SegmentSpeed> segments,
                                      std::vector<traffic::Skipped>& skipped) {
  std::ranges::stable_sort(segments, {}, &SegmentSpeed::nodes);
  for (std::size_t i = 1; i < segments.size(); ++i) {
    if (segments[i - 1].nodes() == segments[i].nodes())
      skipped.push_back({segments[i].id(), "a later record has the same id"});
  }
  const auto same = [](const SegmentSpeed& a, const SegmentSpeed& b) {
    return a.nodes() == b.nodes();
  };
  segments.erase(segments.begin(), std::unique(segments.rbegin(), segments.rend(), same).base());
  return segments;
}

}  // namespace

LiveSpeeds::LiveSpeeds(const traffic::Model& model, const graph::SegmentIndex& segments,
                       Sites listed)
    : model_(model),
      segments_(segments),
      fitted_(std::make_shared<const std::vector<Site>>(
          model.profile().typical ? model.profile().typical->measured.site_list()
                                  : std::vector<Site>())),
      listed_(std::move(listed)),
      sites_(model.dataset()) {}

void LiveSpeeds::index_sites(const std::string& source, const SourceSpeeds* speeds) {
  std::map<std::string_view, const SourceSpeeds*> sources;
  for (const auto& [name, held] : held_) sources[name] = held.get();
  if (speeds != nullptr) sources[source] = speeds;
  std::vector<Sites> lists{fitted_};
  if (listed_) lists.push_back(listed_);
  for (const auto& [name, own] : sources) lists.insert(lists.end(), {own->table, own->places});
  sites_.set(std::move(lists));
}

store::Change LiveSpeeds::held() const {
  store::Change all;
  for (const auto& [name, speeds] : held_)
    all.put.sources.push_back({.name = name, .speeds = speeds});
  return all;
}

LiveSpeeds::Measurements LiveSpeeds::place(std::span<const SegmentSpeed> segments,
                                           std::vector<bool>& fits) const {
  std::vector<traffic::Measurement> placed;
  placed.reserve(segments.size());
  for (std::size_t i = 0; i < segments.size(); ++i) {
    const SegmentSpeed& segment = segments[i];
    const std::optional<graph::Stretch> stretch = segments_.find(segment.from, segment.to);
    if (!stretch || stretch->length() <= 0_m) continue;
    placed.push_back({*stretch, segment.time, segment.speed});
    fits[i] = true;
  }
  return std::make_shared<const std::vector<traffic::Measurement>>(std::move(placed));
}

std::string LiveSpeeds::misfit_of(const SegmentSpeed& segment, std::span<LiveSpeeds* const>) {
  return fmt::format("no road of this dataset leads from node {} straight to node {}",
                     static_cast<std::int64_t>(segment.from),
                     static_cast<std::int64_t>(segment.to));
}

std::shared_ptr<const SourceSpeeds> LiveSpeeds::take(std::span<LiveSpeeds* const> maps,
                                                     const std::string& source,
                                                     const feeds::Publication& publication,
                                                     Instant now, store::Outcome& outcome) {
  const LiveSpeeds& any = *maps.front();  // all have the same sources and the same profile
  const auto known = any.held_.find(source);
  Held before = known != any.held_.end() ? known->second : nullptr;
  const bool is_snapshot = publication.scope == feeds::Publication::Scope::snapshot;
  if (!publication.speeds) return is_snapshot ? nullptr : before;
  const Batch& batch = *publication.speeds;
  const Instant published = publication.published.value_or(publication.first_read.value_or(now));
  const Seconds max_age = any.model_.speeds().fading().max_age;
  outcome.records += batch.size();
  outcome.skipped.insert(outcome.skipped.end(), batch.skipped.begin(), batch.skipped.end());

  SourceSpeeds next = before ? *before : SourceSpeeds();
  std::erase_if(next.segments,
                [&](const SegmentSpeed& one) { return is_snapshot || now - one.time >= max_age; });
  std::vector<SegmentSpeed> given = last_speeds(batch.segments, outcome.skipped);
  for (SegmentSpeed& segment : given) segment.time = std::min(published, now);
  std::vector<SegmentSpeed> segments;
  std::ranges::set_union(given, next.segments, std::back_inserter(segments), {},
                         &SegmentSpeed::nodes, &SegmentSpeed::nodes);
  std::vector<bool> fits(segments.size());
  std::vector<Measurements> placed;
  for (const LiveSpeeds* map : maps) placed.push_back(map->place(segments, fits));
  next.segments.clear();
  for (std::size_t i = 0; i < segments.size(); ++i) {
    if (fits[i]) {
      next.segments.push_back(std::move(segments[i]));
    } else if (std::ranges::binary_search(given, segments[i].nodes(), {}, &SegmentSpeed::nodes)) {
      outcome.skipped.push_back({segments[i].id(), misfit_of(segments[i], maps)});
    }
  }

  // A reading is kept past its age, so that a detector that is stuck does not start afresh.
  std::erase_if(next.readings, [&](const auto& one) {
    return is_snapshot || now - one.second.time >= 2 * max_age;
  });
  if (batch.is_site_table) next.table = share_sites(batch.sites, next.table);
  next.places = share_sites(places_after(batch, next), next.places);
  SiteIntake intake{.published = published, .now = now};
  for (LiveSpeeds* map : maps) {
    map->index_sites(source, &next);
    intake.maps.push_back({&map->model_, &map->sites_});
  }
  take_site_records(batch, intake, next.readings, outcome);

  if (before && next == *before) return before;
  Held taken = std::make_shared<const SourceSpeeds>(std::move(next));
  for (std::size_t i = 0; i < maps.size(); ++i)
    maps[i]->placed_segments_[taken] = std::move(placed[i]);
  return taken;
}

LiveSpeeds::Measurements LiveSpeeds::apply(const store::Change& change) {
  const auto before = held_;
  for (const std::string& name : change.erased_sources) held_.erase(name);
  for (const store::StoredSource& source : change.put.sources) {
    held_.erase(source.name);
    if (source.speeds) held_[source.name] = source.speeds;
  }
  std::erase_if(placed_segments_, [&](const auto& placed) {
    return std::ranges::none_of(held_,
                                [&](const auto& held) { return held.second == placed.first; });
  });
  if (held_ == before) return nullptr;

  const CancellationOverride to_the_end(nullptr);  // the store has the change already
  index_sites();
  std::vector<traffic::Measurement> all;
  for (const auto& [name, speeds] : held_) {
    const auto [placed, is_new] = placed_segments_.try_emplace(speeds);
    if (is_new) {
      std::vector<bool> fits(speeds->segments.size());
      placed->second = place(speeds->segments, fits);
    }
    if (held_.size() == 1 && speeds->readings.empty()) return placed->second;  // spares a copy
    all.insert(all.end(), placed->second->begin(), placed->second->end());
    for (const auto& [id, reading] : speeds->readings) {
      const SiteIndex::Entry* site = sites_.find(id);
      if (site == nullptr || reading.is_stuck()) continue;
      for (const graph::Stretch& stretch : site->placed.road)
        all.push_back({stretch, reading.time, reading.speed});
    }
  }
  return std::make_shared<const std::vector<traffic::Measurement>>(std::move(all));
}

}  // namespace edsger::plugin::speeds
