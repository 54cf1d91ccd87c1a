#include "plugin/store/other_map.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::store {

using traffic::LiveState;

OtherMap::OtherMap(LiveState& state, const Entries& stored, const LiveState& source,
                   LiveState::Update conditions)
    : state_(&state), segments_(std::make_unique<graph::SegmentIndex>(state.model().roads())) {
  for (const auto& [id, entry] : stored) {
    if (auto incident = source.find(id)) conditions.placed.push_back(std::move(incident));
  }
  follow(conditions, stored);
}

bool OtherMap::takes(const traffic::IncidentReport& report, Instant now) const {
  if (!exemption_from(state_->model(), report).empty()) return false;
  try {
    return !place_incident(state_->model(), report, now, *segments_).covers.empty();
  } catch (const Error&) {
    return false;
  }
}

void OtherMap::follow(const LiveState::Update& change, const Entries& stored) {
  const CancellationOverride to_the_end(nullptr);  // the write has been made
  Transaction transaction(*state_, *segments_, entries_, change.now);
  for (const std::string& id : change.removed) transaction.end(id);
  for (const auto* incidents : {&change.placed, &change.confirmed}) {
    for (const auto& incident : *incidents) {
      transaction.restore(stored.at(incident->report.id).stored, incident->lifetime.confirmed);
    }
  }
  FeedHealth::Counts uncounted;
  LiveState::Update update = transaction.merge_into(entries_, uncounted);
  update.global_state = change.global_state;
  update.infer_global_state = change.infer_global_state;
  state_->apply(update);
}

}  // namespace edsger::plugin::store
