#include "plugin/speeds/live_speeds.hpp"

#include <fmt/core.h>

#include "plugin/speeds/seen_states.hpp"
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

LiveSpeeds::Measurements share_measurements(std::vector<traffic::Measurement> measurements) {
  return std::make_shared<const std::vector<traffic::Measurement>>(std::move(measurements));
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

Sites sites_of(const traffic::Profile& profile) {
  return std::make_shared<const std::vector<Site>>(
      profile.typical ? profile.typical->measured.site_list() : std::vector<Site>());
}

LiveSpeeds::LiveSpeeds(const traffic::Model& model, const graph::SegmentIndex& segments,
                       Sites listed)
    : model_(model),
      segments_(segments),
      fitted_{sites_of(model.profile())},
      listed_(std::move(listed)),
      sites_(model.dataset()) {}

void LiveSpeeds::add_fitted(std::span<const Sites> lists) {
  for (const Sites& list : lists) {
    if (std::ranges::none_of(fitted_, [&](const Sites& known) { return *known == *list; }))
      fitted_.insert(fitted_.begin(), list);
  }
}

void LiveSpeeds::index_sites(const std::string& source, const SourceSpeeds* speeds) {
  std::map<std::string_view, const SourceSpeeds*> sources;
  for (const auto& [name, held] : held_) sources[name] = held.get();
  if (speeds != nullptr) sources[source] = speeds;
  using enum SiteIndex::Origin;
  std::vector<SiteIndex::List> lists;
  for (const Sites& list : fitted_) lists.push_back({list, profile});
  lists.push_back({woken_sites(fitted_, sources), profile});
  if (listed_) lists.push_back({listed_, sites});
  for (const auto& [name, own] : sources) {
    lists.push_back({own->table, table, std::string(name)});
    lists.push_back({own->places, reading, std::string(name)});
  }
  sites_.set(std::move(lists));
}

KnownSites LiveSpeeds::known_sites() {
  index_sites();
  return {sites_.all(), held_};
}

store::Change LiveSpeeds::held() const {
  store::Change all;
  for (const auto& [name, speeds] : held_)
    all.put.sources.push_back({.name = name, .speeds = speeds});
  return all;
}

std::optional<graph::Stretch> LiveSpeeds::find(const SegmentSpeed& segment) const {
  const std::optional<graph::Stretch> stretch = segments_.find(segment.from, segment.to);
  return stretch && stretch->length() > 0_m ? stretch : std::nullopt;
}

bool LiveSpeeds::place(const SegmentSpeed& segment,
                       std::vector<traffic::Measurement>& placed) const {
  const std::optional<graph::Stretch> stretch = find(segment);
  if (!stretch) return false;
  if (!segment.state.empty())
    return SeenSections(model_, std::array{*stretch}).measure(segment.state, segment.time, placed);
  placed.push_back({*stretch, segment.time, segment.speed, {}, segment.earlier});
  return true;
}

std::string LiveSpeeds::misfit_of(const SegmentSpeed& segment, std::span<LiveSpeeds* const> maps) {
  bool has_road = false;
  std::vector<std::string> states;
  for (const LiveSpeeds* map : maps) {
    const std::optional<graph::Stretch> stretch = map->find(segment);
    if (stretch) SeenSections(map->model_, std::array{*stretch}).list_states(states);
    has_road = has_road || stretch;
  }
  if (has_road) return misfit_of_state(segment.state, states);
  return fmt::format("no road of this dataset leads from node {} straight to node {}",
                     static_cast<std::int64_t>(segment.from),
                     static_cast<std::int64_t>(segment.to));
}

std::shared_ptr<const SourceSpeeds> LiveSpeeds::take(std::span<LiveSpeeds* const> maps,
                                                     const std::string& source,
                                                     const feeds::Publication& publication,
                                                     Instant now, store::Outcome& outcome,
                                                     std::vector<TakenReading>* applied) {
  const LiveSpeeds& any = *maps.front();  // all have the same sources
  const auto known = any.held_.find(source);
  Held before = known != any.held_.end() ? known->second : nullptr;
  const bool is_snapshot = publication.scope == feeds::Publication::Scope::snapshot;
  if (!publication.speeds) return is_snapshot ? nullptr : before;
  const Batch& batch = *publication.speeds;
  const Instant published = publication.published.value_or(publication.first_read.value_or(now));
  Seconds max_age(0);  // each model drops what is too old for itself
  for (const LiveSpeeds* map : maps)
    max_age = std::max(max_age, map->model_.speeds().fading().max_age);
  outcome.records += batch.size();
  outcome.skipped.insert(outcome.skipped.end(), batch.skipped.begin(), batch.skipped.end());

  SourceSpeeds next = before ? *before : SourceSpeeds();
  if (batch.is_restricted && !batch.records.empty()) next.is_restricted = true;
  std::vector<SegmentSpeed> given;
  std::vector<std::vector<traffic::Measurement>> placed(maps.size());
  const auto place_on_all = [&](const SegmentSpeed& segment) {
    bool fits = false;
    for (std::size_t i = 0; i < maps.size(); ++i) fits = maps[i]->place(segment, placed[i]) || fits;
    return fits;
  };
  for (SegmentSpeed& segment : last_speeds(batch.segments, outcome.skipped)) {
    segment.time = std::min(published, now);
    const auto held =
        std::ranges::lower_bound(next.segments, segment.nodes(), {}, &SegmentSpeed::nodes);
    if (held != next.segments.end() && held->nodes() == segment.nodes())
      segment.earlier = earlier_after(*held, segment.time);
    if (place_on_all(segment)) {
      given.push_back(std::move(segment));
    } else {
      outcome.skipped.push_back({segment.id(), misfit_of(segment, maps)});
    }
  }
  std::erase_if(next.segments, [&](const SegmentSpeed& earlier) {
    return is_snapshot || now - earlier.time >= max_age ||
           std::ranges::binary_search(given, earlier.nodes(), {}, &SegmentSpeed::nodes);
  });
  std::ranges::for_each(next.segments, place_on_all);
  const auto first_given = next.segments.insert(next.segments.end(), given.begin(), given.end());
  std::ranges::inplace_merge(next.segments, first_given, {}, &SegmentSpeed::nodes);

  // A reading is kept past its age, so that a detector that is stuck does not start afresh.
  std::erase_if(next.readings, [&](const auto& one) {
    return is_snapshot || now - one.second.time >= 2 * max_age;
  });
  if (batch.is_site_table) next.table = share_sites(batch.sites, next.table);
  next.places = share_sites(places_after(batch, next), next.places);
  SiteIntake intake{.published = published, .now = now, .max_age = max_age};
  for (LiveSpeeds* map : maps) {
    map->index_sites(source, &next);
    intake.maps.push_back({&map->model_, &map->sites_});
  }
  // A jam is reported only while its road is slow, so it would spoil a fit of typical speeds.
  if (applied != nullptr && publication.format != feeds::Format::waze) {
    intake.on_applied = [&](const std::string& site, Instant stated,
                            const SourceSpeeds::Reading& reading) {
      applied->push_back({any.sites_.share(site), stated, reading.speed, reading.state});
    };
  }
  take_site_records(batch, intake, next.readings, outcome);
  if (is_snapshot && before) {  // the readings that it has replaced still give the trend
    for (auto& [id, reading] : next.readings) {
      if (const auto held = before->readings.find(id); held != before->readings.end())
        reading.earlier = earlier_after(held->second, reading.time);
    }
  }

  if (before && next == *before) return before;
  Held taken = std::make_shared<const SourceSpeeds>(std::move(next));
  for (std::size_t i = 0; i < maps.size(); ++i)
    maps[i]->placed_segments_[taken] = share_measurements(std::move(placed[i]));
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
      std::vector<traffic::Measurement> own;
      for (const SegmentSpeed& segment : speeds->segments) place(segment, own);
      placed->second = share_measurements(std::move(own));
    }
    if (held_.size() == 1 && speeds->readings.empty()) return placed->second;  // spares a copy
    all.insert(all.end(), placed->second->begin(), placed->second->end());
    for (const auto& [id, reading] : speeds->readings) {
      const SiteIndex::Entry* site = sites_.find(id);
      if (site == nullptr || reading.is_stuck()) continue;
      if (!reading.state.empty()) {
        SeenSections(model_, *site).measure(reading.state, reading.time, all);
        continue;
      }
      for (const graph::Stretch& stretch : site->placed.road)
        all.push_back({stretch, reading.time, reading.speed, {}, reading.earlier});
    }
  }
  return share_measurements(std::move(all));
}

}  // namespace edsger::plugin::speeds
