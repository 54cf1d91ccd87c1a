#include "plugin/store/ledger.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/log.hpp"

namespace edsger::plugin::store {
namespace {

using traffic::Incident;

FeedStatuses noted(FeedStatuses statuses, const std::string& source, const std::string& error) {
  FeedStatus& status = statuses[source];
  status.error = valid_utf8(error);
  status.failures = error.empty() ? 0 : status.failures + 1;
  return statuses;
}

}  // namespace

Ledger::Ledger(traffic::LiveState& state)
    : state_(&state), segments_(std::make_unique<graph::SegmentIndex>(state.model().roads())) {
  feeds_.set(std::make_shared<const FeedStatuses>());
  conditions_.set(std::make_shared<const StoredConditions>());
}

void Ledger::attach(std::shared_ptr<Store> store, Seconds retention, Instant now) {
  const std::scoped_lock lock(writing_);
  Contents contents = store->load();
  store_ = std::move(store);
  retention_ = retention;
  FeedStatuses statuses = *feeds();
  for (const StoredSource& source : contents.sources) {
    sources_[source.name].stored = source;
    statuses[source.name].source = source;
  }

  traffic::LiveState::Update update;
  for (StoredIncident& stored : contents.incidents) {
    if (const auto source = sources_.find(stored.origin.source); source != sources_.end()) {
      stored.confirmed = std::max(stored.confirmed, source->second.stored.confirmed);
    }
    Entry entry = restore(std::move(stored));
    if (entry.on_the_map() && !entry.incident->lifetime.over(now)) {
      update.placed.push_back(entry.incident);
    }
    entries_.emplace(entry.incident->report.id, std::move(entry));
  }
  if (const auto& conditions = contents.conditions;
      conditions && !conditions->state.empty() && conditions->end > now) {
    update.global_state = index_of(*conditions);
    if (update.global_state) {
      conditions_.set(std::make_shared<const StoredConditions>(*conditions));
    } else {
      log_error(fmt::format("The profile lacks the stored global state '{}'", conditions->state));
    }
  }
  state_->apply(update);
  publish_status(std::move(statuses));
}

void Ledger::move_to(traffic::LiveState& state, Instant now, const std::function<void()>& moved) {
  const std::scoped_lock lock(writing_);
  Ledger next(state);
  traffic::LiveState::Update update;
  for (const auto& [id, old] : entries_) {
    StoredIncident stored = old.stored;
    if (const auto source = sources_.find(stored.origin.source); source != sources_.end()) {
      stored.confirmed = std::max(stored.confirmed, source->second.stored.confirmed);
    }
    const Entry& entry = next.entries_[id] = next.restore(std::move(stored));
    if (entry.on_the_map() && !entry.incident->lifetime.over(now)) {
      update.placed.push_back(entry.incident);
    }
  }
  const StoredConditions given = conditions();
  update.global_state = next.index_of(given);
  state.apply(update);
  moved();

  state_ = &state;
  segments_.swap(next.segments_);
  entries_.swap(next.entries_);
  for (auto& [name, source] : sources_) source.misfits.clear();
  if (!update.global_state && !given.state.empty()) {
    log_error(fmt::format("The new profile lacks the global state '{}'", given.state));
    conditions_.set(std::make_shared<const StoredConditions>());
  }
  publish_status(*feeds());
}

Entry Ledger::restore(StoredIncident stored) const {
  Incident incident{traffic::read_report(Value::parse_json(stored.report, "a stored incident"))};
  // A clock that was set ahead may have confirmed it after its end.
  const Instant confirmed =
      std::min(stored.confirmed, incident.report.end.value_or(never) - Seconds(1e-3));
  try {
    incident = place_incident(state_->model(), incident.report, confirmed, *segments_);
  } catch (const Error& error) {
    log_info(
        fmt::format("The stored incident {:?} is kept off this map: {}", stored.id, error.what()));
  }
  incident.lifetime.start = incident.report.start.value_or(stored.first_reported);
  return {std::move(stored), std::make_shared<const Incident>(confirm_incident(
                                 state_->model(), std::move(incident), confirmed))};
}

Outcome Ledger::post(traffic::IncidentBatch batch, Instant now) {
  Outcome outcome{batch.reports.size() + batch.skipped.size(), std::move(batch.skipped)};
  const std::scoped_lock lock(writing_);
  Draft edits = draft(now);
  for (const traffic::IncidentReport& report : batch.reports) {
    try {
      edits.put(report, to_json(report), {});
    } catch (const Error& error) {
      outcome.skipped.push_back({report.id, error.what()});
    }
  }
  commit(edits);
  return outcome;
}

bool Ledger::remove(const std::string& id, Instant now) {
  const std::scoped_lock lock(writing_);
  if (!entries_.contains(id)) return state_->remove(id);
  Draft edits = draft(now);
  edits.end(id);
  commit(edits);
  publish_status(*feeds());
  return true;
}

Outcome Ledger::take(const std::string& name, const feeds::Publication& publication, Instant now) {
  const std::scoped_lock lock(writing_);
  const auto known = sources_.find(name);
  Source source = known != sources_.end() ? known->second : Source{{name}};
  if (is_outdated(publication, source.stored)) {
    const std::string reason = "the source has already sent a later publication";
    Outcome outcome{publication.records.size()};
    for (const feeds::Record& record : publication.records) {
      outcome.skipped.push_back({record.id, reason});
    }
    publish_status(noted(*feeds(), name, reason));
    return outcome;
  }

  Draft edits = draft(now);
  Outcome outcome = take_in(publication, state_->model(), entries_, source, edits, now);
  commit(edits, {.put = {.sources = {source.stored}}});
  FeedStatuses statuses = *feeds();
  statuses[name] = {source.stored, std::make_shared<const Outcome>(outcome)};
  sources_[name] = std::move(source);
  publish_status(std::move(statuses));
  return outcome;
}

bool Ledger::drop(const std::string& source, Instant now) {
  const std::scoped_lock lock(writing_);
  FeedStatuses statuses = *feeds();
  if (statuses.erase(source) == 0) return false;
  Draft edits = draft(now);
  for (const auto& [id, entry] : entries_) {
    if (entry.stored.origin.source == source) edits.end(id);
  }
  commit(edits, {.erased_sources = {source}});
  sources_.erase(source);
  publish_status(std::move(statuses));
  return true;
}

void Ledger::note(const std::string& source, const std::string& error) {
  const std::scoped_lock lock(writing_);
  publish_status(noted(*feeds(), source, error));
}

void Ledger::set_conditions(const StoredConditions& conditions) {
  const std::scoped_lock lock(writing_);
  Draft edits = draft(conditions.since);
  commit(edits, {.put = {.conditions = conditions}});
}

void Ledger::expire(Instant now) {
  constexpr std::chrono::hours pruned_every(1);
  const std::scoped_lock lock(writing_);
  Draft edits = draft(now);
  for (const auto& [id, entry] : entries_) {
    if (entry.incident->lifetime.over(now)) edits.end(id);
  }
  Change change;
  if (now - history_pruned_ > pruned_every) change.history_from = now - retention_;
  if (const Instant end = conditions().end; end <= now) {
    change.put.conditions = {"", end};
  }
  const std::size_t before = entries_.size();
  commit(edits, change);
  if (change.history_from) history_pruned_ = now;
  if (entries_.size() < before) publish_status(*feeds());
}

void Ledger::commit(Draft& draft, Change change) {
  if (store_) {
    draft.describe(change);
    if (retention_ <= Seconds(0)) change.history.clear();
    if (!change.empty()) store_->commit(change);
  }
  traffic::LiveState::Update update = draft.merge_into(entries_);
  if (const auto& next = change.put.conditions) {
    if (next->state != conditions().state) {
      update.global_state = index_of(*next);
      update.infer_global_state = !update.global_state;
    }
    conditions_.set(std::make_shared<const StoredConditions>(*next));
  }
  state_->apply(update);
}

void Ledger::publish_status(FeedStatuses statuses) {
  for (auto& [name, status] : statuses) status.incidents = 0;
  for (const auto& [id, entry] : entries_) {
    const auto status = statuses.find(entry.stored.origin.source);
    if (status != statuses.end() && entry.on_the_map()) ++status->second.incidents;
  }
  feeds_.set(std::make_shared<const FeedStatuses>(std::move(statuses)));
}

std::optional<std::size_t> Ledger::index_of(const StoredConditions& conditions) const {
  const std::vector<std::string>& names = state_->model().profile().global_states;
  const auto found = std::ranges::find(names, conditions.state);
  if (found == names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names.begin());
}

}  // namespace edsger::plugin::store
