#include "plugin/store/other_map.hpp"

#include "plugin/speeds/live_speeds.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::store {

using traffic::LiveState;

void put_in_force(const StoredConditions& conditions, const traffic::Profile& profile,
                  LiveState::Update& update) {
  const std::vector<std::string>& names = profile.global_states;
  if (const auto found = std::ranges::find(names, conditions.state); found != names.end()) {
    const auto state = static_cast<std::size_t>(found - names.begin());
    if (conditions.since <= update.now) update.global_state = state;
    // What will be inferred after the end is not known yet, so such a chain just runs on.
    if (conditions.since > update.now || conditions.end < never)
      update.announced = {state, conditions.since, conditions.end, profile.busyness ? state : 0};
  }
  update.infer_global_state = !update.global_state;
}

OtherMap::OtherMap(LiveState& state, const Entries& stored, const LiveState& source,
                   const speeds::LiveSpeeds& measured, const StoredConditions& conditions,
                   Instant now)
    : state_(&state),
      segments_(std::make_unique<graph::SegmentIndex>(state.model().roads())),
      speeds_(std::make_unique<speeds::LiveSpeeds>(state.model(), *segments_, measured.listed())) {
  speeds_->add_fitted(measured.fitted());
  LiveState::Update all{.now = now};
  for (const auto& [id, entry] : stored) {
    if (auto incident = source.find(id)) all.placed.push_back(std::move(incident));
  }
  follow(all, measured.held(), stored, conditions);
}

OtherMap::OtherMap(OtherMap&&) noexcept = default;
OtherMap::~OtherMap() = default;

std::optional<traffic::Incident> OtherMap::place(const traffic::IncidentReport& report,
                                                 Instant now) const {
  try {
    traffic::Incident incident = place_incident(state_->model(), report, now, *segments_);
    if (!incident.covers.empty()) return incident;
  } catch (const Error&) {  // the repository's own map gives the reason, if no map takes it
  }
  return std::nullopt;
}

std::shared_ptr<const traffic::Incident> OtherMap::find(const std::string& id) const {
  auto incident = state_->find(id);
  return incident && !incident->covers.empty() ? incident : nullptr;
}

std::string OtherMap::misfit_of(const std::string& id) const {
  const auto entry = entries_.find(id);
  return entry != entries_.end() ? entry->second.misfit : "";
}

void OtherMap::follow(const LiveState::Update& update, const Change& change, const Entries& stored,
                      const StoredConditions& conditions) {
  const CancellationOverride to_the_end(nullptr);  // the write has been made
  Transaction transaction(*state_, *segments_, entries_, update.now);
  for (const std::string& id : update.removed) transaction.end(id);
  for (const auto* incidents : {&update.placed, &update.confirmed}) {
    for (const auto& incident : *incidents) {
      transaction.restore(stored.at(incident->report.id).stored, incident->lifetime.confirmed);
    }
  }
  FeedHealth::Counts uncounted;
  LiveState::Update own = transaction.merge_into(entries_, uncounted);
  put_in_force(conditions, profile(), own);
  own.measurements = speeds_->apply(change);
  state_->apply(own);
}

}  // namespace edsger::plugin::store
