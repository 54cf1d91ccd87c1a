#include <fmt/format.h>

#include "plugin/log/log.hpp"
#include "plugin/store/ledger.hpp"

// The ledger's other direction: what a store holds, or what other servers put there, is made live.

namespace edsger::plugin::store {

using traffic::Incident;

void Ledger::attach(std::shared_ptr<Store> store, Seconds retention, Instant now) {
  {
    const std::scoped_lock lock(writing_);
    Contents contents = store->load();
    store_ = std::move(store);
    retention_ = retention;
    absorb({.put = std::move(contents)}, now);
    if (store_->shared()) sharing_.set(std::make_shared<const Sharing>());
  }
  catch_up(now);
}

void Ledger::catch_up(Instant now) {
  if (!sharing()) return;
  const std::scoped_lock lock(writing_);
  try {
    absorb_news(now);
  } catch (const Unavailable&) {  // sharing() tells
  }
}

void Ledger::absorb_news(Instant now) {
  const auto before = sharing();
  if (!before) return;
  try {
    absorb(store_->catch_up(), now);
  } catch (const Failure& failure) {
    if (before->error != failure.what()) {
      log_error("Serving without the shared state", {{"error", failure.what()}});
    }
    sharing_.set(std::make_shared<const Sharing>(Sharing{before->caught_up, failure.what()}));
    throw Unavailable(failure.what());
  }
  if (!before->error.empty()) log_info("Caught up with the shared state");
  if (!before->error.empty() || !before->caught_up) rejoined_ = now;
  sharing_.set(std::make_shared<const Sharing>(Sharing{now}));
}

void Ledger::absorb(Change news, Instant now) {
  if (news.empty()) return;
  traffic::LiveState::Update update;
  FeedStatuses statuses = *feeds();
  for (const std::string& id : news.erased_incidents) entries_.erase(id);
  update.removed = std::move(news.erased_incidents);
  for (const std::string& name : news.erased_sources) {
    sources_.erase(name);
    statuses.erase(name);
  }
  for (const StoredSource& source : news.put.sources) {
    sources_[source.name].stored = source;
    statuses[source.name].source = source;
  }
  for (StoredIncident& stored : news.put.incidents) absorb(std::move(stored), now, update);
  if (!news.put.sources.empty()) absorb_confirmations(now, update);
  if (std::optional<StoredConditions>& next = news.put.conditions) {
    if (next->end <= now) {
      next = {"", next->end};
    } else if (!next->state.empty() && !index_of(*next)) {
      log_error(fmt::format("The profile lacks the stored global state '{}'", next->state));
      next = StoredConditions();
    }
    change_conditions(*next, update);
  }
  state_->apply(update);
  publish_status(std::move(statuses));
}

void Ledger::absorb(StoredIncident stored, Instant now, traffic::LiveState::Update& update) {
  const std::string id = stored.id;
  const auto old = entries_.find(id);
  const bool same = old != entries_.end() && old->second.stored.report == stored.report &&
                    old->second.stored.first_reported == stored.first_reported;
  Entry entry = restore(std::move(stored), same ? old->second.incident.get() : nullptr);
  if (entry.in_force(now)) {
    (same ? update.confirmed : update.placed).push_back(entry.incident);
  } else {
    update.removed.push_back(id);
  }
  entries_[id] = std::move(entry);
}

/// A publication confirms all of its source's incidents, and only the source's row tells of it.
void Ledger::absorb_confirmations(Instant now, traffic::LiveState::Update& update) {
  for (auto& [id, entry] : entries_) {
    const Instant confirmed = last_confirmed(entry.stored, entry.incident->report);
    if (confirmed <= entry.incident->reported) continue;
    entry.incident = std::make_shared<const Incident>(
        confirm_incident(state_->model(), *entry.incident, confirmed));
    if (entry.in_force(now)) update.confirmed.push_back(entry.incident);
  }
}

Entry Ledger::restore(StoredIncident stored, const Incident* placed) const {
  const traffic::Model& model = state_->model();
  Incident incident{traffic::read_report(Value::parse_json(stored.report, "a stored incident"))};
  const Instant confirmed = last_confirmed(stored, incident.report);
  try {
    incident =
        placed != nullptr ? *placed : place_incident(model, incident.report, confirmed, *segments_);
  } catch (const Error& error) {
    log_info(
        fmt::format("The stored incident {:?} is kept off this map: {}", stored.id, error.what()));
  }
  incident.lifetime.start = incident.report.start.value_or(stored.first_reported);
  return {std::move(stored), std::make_shared<const Incident>(
                                 confirm_incident(model, std::move(incident), confirmed))};
}

Instant Ledger::last_confirmed(const StoredIncident& stored,
                               const traffic::IncidentReport& report) const {
  Instant confirmed = stored.confirmed;
  if (const auto source = sources_.find(stored.origin.source); source != sources_.end()) {
    confirmed = std::max(confirmed, source->second.stored.confirmed);
  }
  // A clock that was set ahead may have confirmed it after its end.
  return std::min(confirmed, report.end.value_or(never) - Seconds(1e-3));
}

}  // namespace edsger::plugin::store
