#include "plugin/store/ledger.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/log/log.hpp"

namespace edsger::plugin::store {
namespace {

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

template <class Edit>
auto Ledger::write(Instant now, const Edit& edit) {
  constexpr int most_attempts = 32;
  // Whoever holds the lock may be waiting for a store that is silent.
  if (const auto link = sharing(); link && !link->error.empty()) throw Unavailable(link->error);
  const std::scoped_lock lock(writing_);
  for (int attempt = 1;; ++attempt) {
    absorb_news(now);
    try {
      return edit();
    } catch (const Conflict&) {
      if (attempt == most_attempts) throw;
    }
  }
}

void Ledger::move_to(traffic::LiveState& state, Instant now, const std::function<void()>& moved) {
  const std::scoped_lock lock(writing_);
  Ledger next(state);
  traffic::LiveState::Update update;
  for (const auto& [id, old] : entries_) {
    StoredIncident stored = old.stored;
    stored.confirmed = last_confirmed(stored, old.incident->report);
    const Entry& entry = next.entries_[id] = next.restore(std::move(stored));
    if (entry.in_force(now)) update.placed.push_back(entry.incident);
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

Outcome Ledger::post(traffic::IncidentBatch batch, Instant now) {
  return write(now, [&] {
    Outcome outcome{batch.reports.size() + batch.skipped.size(), batch.skipped};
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
  });
}

bool Ledger::remove(const std::string& id, Instant now) {
  return write(now, [&] {
    if (!entries_.contains(id)) return state_->remove(id);
    Draft edits = draft(now);
    edits.end(id);
    commit(edits);
    publish_status(*feeds());
    return true;
  });
}

Outcome Ledger::take(const std::string& name, const feeds::Publication& publication, Instant now) {
  return write(now, [&] { return take_once(name, publication, now); });
}

Outcome Ledger::take_once(const std::string& name, const feeds::Publication& publication,
                          Instant now) {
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
  return write(now, [&] {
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
  });
}

void Ledger::note(const std::string& source, const std::string& error) {
  const std::scoped_lock lock(writing_);
  publish_status(noted(*feeds(), source, error));
}

void Ledger::set_conditions(const StoredConditions& conditions) {
  write(conditions.since, [&] {
    Draft edits = draft(conditions.since);
    commit(edits, {.put = {.conditions = conditions}});
  });
}

void Ledger::expire(Instant now) {
  end_conditions(now);
  try {
    write(now, [&] { expire_once(now); });
  } catch (const Unavailable&) {  // routes ignore what is over, so it can wait
  }
}

void Ledger::expire_once(Instant now) {
  constexpr std::chrono::hours pruned_every(1);
  // A shared store that has just come back may lack what another server is about to give it.
  constexpr Seconds time_to_rejoin(30);
  if (sharing() && std::chrono::abs(now - rejoined_) < time_to_rejoin) return;
  Draft edits = draft(now);
  for (const auto& [id, entry] : entries_) {
    if (entry.incident->lifetime.over(now)) edits.end(id);
  }
  Change change;
  if (now - history_pruned_ > pruned_every) change.history_from = now - retention_;
  const std::size_t before = entries_.size();
  commit(edits, change);
  if (change.history_from) history_pruned_ = now;
  if (entries_.size() < before) publish_status(*feeds());
}

/// The store has their end already, so this needs no write.
void Ledger::end_conditions(Instant now) {
  if (conditions().end > now) return;
  const std::scoped_lock lock(writing_);
  traffic::LiveState::Update update;
  if (const Instant end = conditions().end; end <= now) change_conditions({"", end}, update);
  state_->apply(update);
}

void Ledger::change_conditions(const StoredConditions& next, traffic::LiveState::Update& update) {
  if (next.state != conditions().state) {
    update.global_state = index_of(next);
    update.infer_global_state = !update.global_state;
  }
  conditions_.set(std::make_shared<const StoredConditions>(next));
}

void Ledger::commit(Draft& draft, Change change) {
  if (store_) {
    draft.describe(change);
    if (retention_ <= Seconds(0)) change.history.clear();
    if (!change.empty()) store_->commit(change);
  }
  traffic::LiveState::Update update = draft.merge_into(entries_);
  if (change.put.conditions) change_conditions(*change.put.conditions, update);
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
