#include "plugin/store/transaction.hpp"

#include <fmt/format.h>

#include "plugin/store/history.hpp"
#include "plugin/store/other_map.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::store {

using traffic::Incident;

Transaction::Current Transaction::current(const std::string& id) const {
  if (const auto edit = edits_.find(id); edit != edits_.end()) {
    return edit->second.incident ? Current{&edit->second.stored, edit->second.incident} : Current();
  }
  const auto entry = entries_.find(id);
  auto incident = entry != entries_.end() ? state_.find(id) : nullptr;
  return incident ? Current{&entry->second.stored, std::move(incident)} : Current();
}

std::string Transaction::misfit_of(const std::string& id) const {
  if (const auto edit = edits_.find(id); edit != edits_.end()) return edit->second.misfit;
  const auto entry = entries_.find(id);
  return entry != entries_.end() ? entry->second.misfit : "";
}

std::shared_ptr<const Incident> Transaction::confirmed(Incident incident,
                                                       const StoredIncident& stored,
                                                       Instant time) const {
  // Without a start of its own, it is as old as its first report.
  incident.lifetime.start = incident.report.start.value_or(stored.first_reported);
  return std::make_shared<const Incident>(
      confirm_incident(state_.model(), std::move(incident), time));
}

std::span<const OtherMap> Transaction::other_maps() const {
  return other_maps_ != nullptr ? *other_maps_ : std::span<const OtherMap>();
}

Incident Transaction::place(const traffic::IncidentReport& report,
                            std::optional<Queue>& queue) const {
  try {
    Incident incident = place_incident(state_.model(), report, now_, segments_);
    queue = queue_of(state_.model().roads(), incident);
    return incident;
  } catch (const Error&) {
    if (!fits_another_map(report, queue)) throw;
    return {report};
  }
}

bool Transaction::fits_another_map(const traffic::IncidentReport& report,
                                   std::optional<Queue>& queue) const {
  for (const OtherMap& map : other_maps()) {
    if (const std::optional<Incident> incident = map.place(report, now_)) {
      queue = queue_of(map.roads(), *incident);
      return true;
    }
  }
  return false;
}

traffic::Lifetime Transaction::lifetime_of(const Incident& incident) const {
  traffic::Lifetime lifetime = incident.lifetime;
  if (touches(incident.report.id)) return lifetime;  // the other maps have yet to follow
  bool on_a_map = !incident.covers.empty();
  for (const OtherMap& map : other_maps()) {
    const auto other = map.find(incident.report.id);
    if (!other || (on_a_map && !lifetime.over(now_))) continue;
    lifetime = other->lifetime;
    on_a_map = true;
  }
  return lifetime;
}

void Transaction::put(const traffic::IncidentReport& report, std::string json,
                      const Origin& origin) {
  cancellation_point();
  if (const Current old = current(report.id);
      old.incident && lifetime_of(*old.incident).over(now_)) {
    end(report.id);
  }
  const auto [old, placed] = current(report.id);
  if (placed && (old->origin.source != origin.source || old->origin.record != origin.record)) {
    const std::string& owner = old->origin.source;
    throw Error(fmt::format("the id '{}' belongs to {}", report.id,
                            owner.empty() ? "a posted incident" : "the feed " + owner));
  }

  const std::string exemption = exemption_from(state_.model(), report);
  const bool exempt = !exemption.empty();
  const auto has_it = [&](const OtherMap& map) { return map.find(report.id) != nullptr; };
  const bool same =
      placed && old->report == json &&
      (placed->covers.empty() ? exempt || std::ranges::any_of(other_maps(), has_it) : !exempt);
  const bool to_store = !same || origin.source.empty() || old->origin != origin;
  std::optional<Queue> queue = same ? old->queue : std::nullopt;
  Incident incident = same ? *placed : Incident{report};
  std::string misfit = same ? misfit_of(report.id) : "";
  try {
    if (!same && !exempt) incident = place(report, queue);
  } catch (const Error& error) {
    if (origin.source.empty() || !placed || misfit_of(report.id).empty()) throw;
    misfit = error.what();
    queue = old->queue;
  }
  const bool binds_none = exempt && !fits_another_map(report, queue);
  StoredIncident stored{.id = report.id,
                        .report = std::move(json),
                        .origin = origin,
                        .first_reported = placed ? old->first_reported : now_,
                        .confirmed = now_,
                        .queue = std::move(queue)};
  auto next = confirmed(std::move(incident), stored, now_);
  Edit& edit = edits_[report.id];
  edit = {std::move(stored), std::move(next), edit.matched || !same, edit.to_store || to_store,
          misfit};
  if (binds_none) throw Error(exemption);
  if (!same && !misfit.empty()) throw Error(misfit);
}

void Transaction::confirm(const std::string& id) {
  const auto [stored, incident] = current(id);
  if (!incident || touches(id)) return;
  if (lifetime_of(*incident).over(now_)) return end(id);
  auto next = confirmed(*incident, *stored, now_);
  edits_[id] = {.stored = *stored, .incident = std::move(next), .misfit = misfit_of(id)};
}

void Transaction::end(const std::string& id) {
  const auto [stored, incident] = current(id);
  if (incident && stored->queue && incident->lifetime.start <= now_) {
    history_.push_back({incident->lifetime.start, end_of(lifetime_of(*incident), now_),
                        incident->report.kind, *stored->queue});
  }
  edits_[id] = {.to_store = entries_.contains(id)};
}

void Transaction::expire(const std::string& id) {
  const auto incident = current(id).incident;
  if (!incident || lifetime_of(*incident).over(now_)) end(id);
}

void Transaction::restore(const StoredIncident& stored, Instant published) {
  const auto [old, placed] = current(stored.id);
  const bool same =
      placed && old->report == stored.report && old->first_reported == stored.first_reported;
  Incident incident =
      same ? *placed
           : Incident{traffic::read_report(Value::parse_json(stored.report, "a stored incident"))};
  // A clock that was set ahead may have confirmed it after its end.
  const Instant time = std::min(std::max(stored.confirmed, published),
                                incident.report.end.value_or(never) - Seconds(1e-3));
  std::string misfit = same ? misfit_of(stored.id) : "";
  try {
    if (!same && exemption_from(state_.model(), incident.report).empty())
      incident = place_incident(state_.model(), incident.report, time, segments_);
  } catch (const Error& error) {
    misfit = error.what();
  }
  auto next = confirmed(std::move(incident), stored, time);
  edits_[stored.id] = {stored, std::move(next), !same, false, std::move(misfit)};
}

void Transaction::bring_back(const Removal& removal) {
  StoredIncident stored = removal.incident;
  const traffic::IncidentReport report =
      traffic::read_report(Value::parse_json(stored.report, "its report"));
  stored.report = to_json(report);
  stored.queue.reset();
  Incident incident = exemption_from(state_.model(), report).empty() ? place(report, stored.queue)
                                                                     : Incident{report};
  auto as_it_was = confirmed(std::move(incident), stored, stored.confirmed);
  if (as_it_was->lifetime.over(now_)) throw Error("it would be over by now");
  if (const auto& queue = removal.incident.queue)
    recalled_ = PastIncident{as_it_was->lifetime.start, removal.time, report.kind, *queue};
  edits_[report.id] = {std::move(stored), std::move(as_it_was), true, true};
}

void Transaction::describe(Change& change) const {
  for (const auto& [id, edit] : edits_) {
    if (!edit.to_store) continue;
    edit.incident ? change.put.incidents.push_back(edit.stored)
                  : change.erased_incidents.push_back(id);
  }
  change.history = history_;
  change.recalled = recalled_;
}

traffic::LiveState::Update Transaction::merge_into(Entries& entries, FeedHealth::Counts& counts) {
  traffic::LiveState::Update update{.now = now_};
  const auto count_of = [&](const Entry& entry) {
    const std::string& source = entry.stored.origin.source;
    return entry.on_the_map && !source.empty() ? &counts[source] : nullptr;
  };
  for (auto& [id, edit] : edits_) {
    if (const auto old = entries.extract(id)) {
      if (std::size_t* count = count_of(old.mapped())) --*count;
    }
    if (!edit.incident) {
      update.removed.push_back(id);
      continue;
    }
    const Entry& entry = entries[id] = {std::move(edit.stored), !edit.incident->covers.empty(),
                                        std::move(edit.misfit)};
    if (std::size_t* count = count_of(entry)) ++*count;
    (edit.matched ? update.placed : update.confirmed).push_back(std::move(edit.incident));
  }
  return update;
}

}  // namespace edsger::plugin::store
