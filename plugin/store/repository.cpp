#include "plugin/store/repository.hpp"

#include <fmt/format.h>

#include "plugin/log/log.hpp"
#include "plugin/speeds/live_speeds.hpp"
#include "plugin/store/schedules.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::store {
namespace {

using traffic::LiveState;

/// Conditions as they hold: those that have ended, or that no profile knows, leave the global state
/// to the incidents.
std::shared_ptr<const StoredConditions> as_they_hold(
    StoredConditions conditions, std::span<const traffic::Profile* const> profiles, Instant now) {
  if (conditions.end <= now) conditions = {"", conditions.end};
  const auto knows_it = [&](const traffic::Profile* profile) {
    return std::ranges::count(profile->global_states, conditions.state) > 0;
  };
  if (!conditions.state.empty() && std::ranges::none_of(profiles, knows_it)) {
    log_error(fmt::format("The profile lacks the stored global state '{}'", conditions.state));
    conditions = {};
  }
  return std::make_shared<const StoredConditions>(std::move(conditions));
}

/// Adds the incidents that lie only on further datasets to the counts of their feeds.
void count_on_other_maps(std::span<const OtherMap> maps, Entries& entries,
                         FeedHealth::Counts& counts) {
  for (const OtherMap& map : maps) {
    for (auto& [id, entry] : entries) {
      if (entry.on_the_map || !map.find(id)) continue;
      entry.on_the_map = true;
      if (!entry.stored.origin.source.empty()) ++counts[entry.stored.origin.source];
    }
  }
}

}  // namespace

Repository::Repository(LiveState& state)
    : state_(&state),
      segments_(std::make_unique<graph::SegmentIndex>(state.model().roads())),
      speeds_(std::make_unique<speeds::LiveSpeeds>(state.model(), *segments_)) {
  conditions_.set(std::make_shared<const StoredConditions>());
}

Repository::~Repository() = default;

void Repository::list_sites(speeds::Sites sites) {
  const std::scoped_lock lock(writing_);
  for (const OtherMap& map : other_maps_) map.speeds().list(sites);
  speeds_->list(std::move(sites));
  known_sites_.set(nullptr);
}

std::vector<speeds::LiveSpeeds*> Repository::all_speeds() const {
  std::vector<speeds::LiveSpeeds*> maps{speeds_.get()};
  for (const OtherMap& map : other_maps_) maps.push_back(&map.speeds());
  return maps;
}

void Repository::publish_sites() {
  const auto known = std::make_shared<std::vector<speeds::KnownSites>>();
  for (speeds::LiveSpeeds* map : all_speeds()) known->push_back(map->known_sites());
  known_sites_.set(known);
}

std::shared_ptr<const std::vector<speeds::KnownSites>> Repository::known_sites() {
  if (auto known = known_sites_.get()) return known;
  const std::scoped_lock lock(writing_);
  publish_sites();
  return known_sites_.get();
}

template <class Edit>
auto Repository::write(Instant now, const Edit& edit) {
  constexpr int most_attempts = 32;
  // Whoever holds the lock may be waiting for a store that is silent.
  if (const auto link = sharing(); link && !link->error.empty()) throw Unavailable(link->error);
  const std::scoped_lock lock(writing_);
  for (int attempt = 1;; ++attempt) {
    if (sharing()) replay(link_.fetch(*store_, now), now);
    try {
      Transaction transaction(*state_, *segments_, entries_, now, &other_maps_);
      return edit(transaction);
    } catch (const Conflict&) {
      if (attempt == most_attempts) throw;
    }
  }
}

void Repository::attach(std::shared_ptr<Store> store, Seconds retention, Instant now) {
  {
    const std::scoped_lock lock(writing_);
    replay({.put = store->load()}, now);
    log_unplaced_speeds(speeds_->held().put.sources, *segments_, other_maps_);
    store_ = std::move(store);
    retention_ = retention;
    if (store_->shared()) link_.open();
  }
  catch_up(now);
}

void Repository::catch_up(Instant now) {
  if (!sharing()) return;
  const std::scoped_lock lock(writing_);
  try {
    replay(link_.fetch(*store_, now), now);
  } catch (const Unavailable&) {  // sharing() tells
  }
}

void Repository::look_after_store(const std::function<JourneyRows()>& journeys) {
  if (!store_) return;
  store_->look_after([&] {
    Remembered all{.journeys = journeys()};
    const std::scoped_lock lock(writing_);
    for (const auto& [id, entry] : entries_) all.contents.incidents.push_back(entry.stored);
    for (const auto& [name, source] : sources_) all.contents.sources.push_back(source.stored);
    all.contents.conditions = conditions();
    return all;
  });
}

std::string Repository::store_trouble() const {
  if (const auto link = sharing()) return link->error;
  return store_ ? store_->trouble() : "";
}

void Repository::share_with(LiveState& state, Instant now) {
  const std::scoped_lock lock(writing_);
  speeds_->add_fitted(std::array{speeds::sites_of(state.model().profile())});
  for (const OtherMap& map : other_maps_) map.speeds().add_fitted(speeds_->fitted());
  other_maps_.emplace_back(state, entries_, *state_, *speeds_, conditions(), now);
  known_sites_.set(nullptr);
  for (auto& [name, source] : sources_) source.misfits.clear();
  count_on_other_maps(other_maps_, entries_, health_.incidents);
  LiveState::Update all;
  for (const auto& [id, unplaced] : *unplaced_.incidents())
    all.confirmed.push_back(unplaced.incident);
  unplaced_.follow(all, entries_, other_maps_);
  health_.publish();
}

void Repository::move_to(LiveState& state, Instant now, const std::function<void()>& moved,
                         std::span<LiveState* const> others) {
  const std::scoped_lock lock(writing_);
  auto segments = std::make_unique<const graph::SegmentIndex>(state.model().roads());
  Entries entries;
  Transaction transaction(state, *segments, entries, now);
  for (const auto& [id, entry] : entries_) {
    transaction.restore(entry.stored, last_publication(entry.stored.origin.source));
  }
  FeedHealth::Counts counts;
  LiveState::Update update = transaction.merge_into(entries, counts);
  auto measured = std::make_unique<speeds::LiveSpeeds>(state.model(), *segments, speeds_->listed());
  std::vector profiles{&state.model().profile()};
  for (const LiveState* other : others) {
    profiles.push_back(&other->model().profile());
    measured->add_fitted(std::array{speeds::sites_of(*profiles.back())});
  }
  auto given = as_they_hold(conditions(), profiles, now);
  put_in_force(*given, state.model().profile(), update);
  update.measurements = measured->apply(speeds_->held());
  state.apply(update);
  std::vector<OtherMap> other_maps;
  other_maps.reserve(others.size());
  for (LiveState* other : others)
    other_maps.emplace_back(*other, entries, state, *measured, *given, now);
  count_on_other_maps(other_maps, entries, counts);
  moved();

  state_ = &state;
  speeds_ = std::move(measured);
  segments_ = std::move(segments);
  entries_ = std::move(entries);
  other_maps_ = std::move(other_maps);
  unplaced_.follow(update, entries_, other_maps_);
  log_unplaced_speeds(speeds_->held().put.sources, *segments_, other_maps_);
  known_sites_.set(nullptr);
  conditions_.set(std::move(given));
  for (auto& [name, source] : sources_) source.misfits.clear();
  health_.incidents = std::move(counts);
  health_.publish();
}

Outcome Repository::post(traffic::IncidentBatch batch, Instant now) {
  return write(now, [&](Transaction& transaction) {
    Outcome outcome{batch.reports.size() + batch.skipped.size(), batch.skipped};
    for (const traffic::IncidentReport& report : batch.reports) {
      try {
        transaction.put(report, to_json(report), {});
      } catch (const Error& error) {
        outcome.skipped.push_back({report.id, error.what()});
      }
    }
    commit(transaction);
    return outcome;
  });
}

std::optional<Removal> Repository::take_out(const std::string& id, Instant now) {
  return write(now, [&](Transaction& transaction) -> std::optional<Removal> {
    const auto entry = entries_.find(id);
    if (entry == entries_.end()) {  // a service may have given it straight to the live state
      const auto incident = state_->find(id);
      if (!incident || !state_->remove(id)) return std::nullopt;
      return Removal{{id, to_json(incident->report), {}, incident->reported, incident->reported},
                     now};
    }
    Removal removal{entry->second.stored, now};
    if (const std::string& source = removal.incident.origin.source; !source.empty())
      removal.incident.confirmed = last_publication(source);
    transaction.end(id);
    commit(transaction);
    return removal;
  });
}

Outcome Repository::put_back(const Removal& removal, Instant now) {
  const StoredIncident& incident = removal.incident;
  const auto skipped = [&](std::string reason) {
    return Outcome{1, {{incident.id, std::move(reason)}}};
  };
  return write(now, [&](Transaction& transaction) {
    if (state_->find(incident.id))
      return skipped("it has been reported anew or brought back since");
    Change change;
    if (const std::string& name = incident.origin.source; !name.empty()) {
      const auto source = sources_.find(name);
      if (source == sources_.end())
        return skipped(fmt::format("there is no feed {} any more", name));
      if (source->second.stored.confirmed != incident.confirmed)
        return skipped(fmt::format("the feed {} has since published without it", name));
      // So it conflicts with a publication that another replica takes meanwhile.
      change.put.sources = {source->second.stored};
    }
    try {
      transaction.bring_back(removal);
    } catch (const Error& error) {
      return skipped(error.what());
    }
    commit(transaction, std::move(change));
    return Outcome{1};
  });
}

Outcome Repository::take(const std::string& name, const feeds::Publication& publication,
                         Instant now) {
  return write(now, [&](Transaction& transaction) {
    const auto known = sources_.find(name);
    Source source = known != sources_.end() ? known->second : Source{{name}};
    Outcome outcome{.records = publication.records.size(), .notes = publication.notes};
    if (is_outdated(publication, source.stored)) {
      const std::string reason = "the source has already sent a later publication";
      for (const feeds::Record& record : publication.records) {
        outcome.skipped.push_back({record.id, reason});
      }
      if (publication.speeds) publication.speeds->skip_all(reason, outcome.skipped);
      outcome.records = outcome.skipped.size();
      health_.note(name, reason);
    } else {
      outcome = take_in(publication, state_->model(), entries_, source, transaction, now);
      std::vector<speeds::TakenReading> readings;
      source.stored.speeds = speeds::LiveSpeeds::take(all_speeds(), name, publication, now, outcome,
                                                      reading_listener_ ? &readings : nullptr);
      commit(transaction, {.put = {.sources = {source.stored}}});
      if (reading_listener_) reading_listener_(std::move(readings), now);
      health_.feeds[name].source = source.stored;
      health_.feeds[name].outcome = std::make_shared<const Outcome>(outcome);
      health_.note(name, publication.fault);
      sources_[name] = std::move(source);
    }
    health_.publish();
    return outcome;
  });
}

bool Repository::drop(const std::string& source, Instant now) {
  return write(now, [&](Transaction& transaction) {
    if (!health_.feeds.contains(source)) return false;
    for (const auto& [id, entry] : entries_) {
      if (entry.stored.origin.source == source) transaction.end(id);
    }
    commit(transaction, {.erased_sources = {source}});
    return true;
  });
}

void Repository::note(const std::string& source, const std::string& error) {
  const std::scoped_lock lock(writing_);
  health_.note(source, error);
  health_.publish();
}

void Repository::set_conditions(const StoredConditions& conditions, Instant now) {
  write(now, [&](Transaction& transaction) {
    commit(transaction, {.put = {.conditions = conditions}});
  });
}

void Repository::expire(Instant now) {
  constexpr std::chrono::hours pruned_every(1);
  if (conditions().end <= now) {  // the store has their end already
    const std::scoped_lock lock(writing_);
    replay({.put = {.conditions = conditions()}}, now);
  }
  try {
    write(now, [&](Transaction& transaction) {
      const std::vector<std::string> ended = state_->expire(now);
      const bool waits = link_.just_rejoined(now);
      Change change;
      if (!waits) {
        for (const std::string& id : ended) transaction.expire(id);
        if (now - history_pruned_ > pruned_every) change.history_from = now - retention_;
      }
      // A schedule can wait for a day before any trip misses it.
      lay_out_schedules(transaction, change, now, now - std::chrono::days(waits ? 1 : 0));
      commit(transaction, change);
      if (change.history_from) history_pruned_ = now;
      for (const StoredSource& source : change.put.sources)
        health_.feeds[source.name].source = sources_[source.name].stored = source;
      if (!change.put.sources.empty()) health_.publish();
    });
  } catch (const Unavailable&) {  // routes no longer see what has ended, so it can wait
  }
}

void Repository::lay_out_schedules(Transaction& transaction, Change& change, Instant now,
                                   Instant due_by) {
  for (const auto& [name, source] : sources_) {
    const auto& held = source.stored.schedules;
    if (held && !held->is_due(due_by)) continue;
    change.put.sources.emplace_back(source.stored).schedules = std::make_shared<const Schedules>(
        held ? held->laid_out_further(state_->model(), entries_, transaction, now)
             : Schedules::lost_by(name, entries_));
  }
}

void Repository::commit(Transaction& transaction, Change change) {
  if (store_) {
    transaction.describe(change);
    if (retention_ <= Seconds(0)) change.history.clear();
    if (!change.empty()) store_->commit(change);
  }
  apply(transaction, change);
}

void Repository::apply(Transaction& transaction, const Change& change) {
  const FeedHealth::Counts before = health_.incidents;
  LiveState::Update update = transaction.merge_into(entries_, health_.incidents);
  if (change.put.conditions) {
    std::vector profiles{&state_->model().profile()};
    for (const OtherMap& map : other_maps_) profiles.push_back(&map.profile());
    conditions_.set(as_they_hold(*change.put.conditions, profiles, update.now));
    put_in_force(conditions(), *profiles.front(), update);
  }
  update.measurements = speeds_->apply(change);
  owners_.follow(update, entries_);
  state_->apply(update);
  for (OtherMap& map : other_maps_) map.follow(update, change, entries_, conditions());
  if (update.measurements) publish_sites();
  count_on_other_maps(other_maps_, entries_, health_.incidents);
  unplaced_.follow(update, entries_, other_maps_);
  for (const std::string& name : change.erased_sources) {
    sources_.erase(name);
    health_.feeds.erase(name);
  }
  if (health_.incidents != before || !change.erased_sources.empty()) health_.publish();
}

void Repository::replay(const Change& stored, Instant now) {
  if (stored.empty()) return;
  const CancellationOverride to_the_end(nullptr);  // the store will not tell of it again
  Transaction transaction(*state_, *segments_, entries_, now);
  for (const std::string& id : stored.erased_incidents) transaction.end(id);
  for (const StoredSource& source : stored.put.sources) {
    sources_[source.name].stored = source;
    health_.feeds[source.name].source = source;
  }
  for (const StoredIncident& incident : stored.put.incidents) {
    transaction.restore(incident, last_publication(incident.origin.source));
  }
  // A publication confirms all of its source's incidents, and only the source's row tells of it.
  for (const StoredSource& source : stored.put.sources) {
    for (const auto& [id, entry] : entries_) {
      if (entry.stored.origin.source != source.name || transaction.touches(id)) continue;
      transaction.restore(entry.stored, source.confirmed);
    }
  }
  apply(transaction, stored);
  health_.publish();
}

/// The start of the epoch for a source that is unknown, as that of posted incidents is.
Instant Repository::last_publication(const std::string& source) const {
  const auto found = sources_.find(source);
  return found != sources_.end() ? found->second.stored.confirmed : Instant();
}

}  // namespace edsger::plugin::store
