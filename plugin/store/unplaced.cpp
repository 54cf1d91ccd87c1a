#include "plugin/store/unplaced.hpp"

#include "plugin/log/log.hpp"
#include "plugin/speeds/source_speeds.hpp"

namespace edsger::plugin::store {
namespace {

/// Empty if it lies on a map, or binds none of their vehicles.
std::string why_unplaced(const Entry& entry, std::span<const OtherMap> other_maps) {
  if (entry.on_the_map) return {};
  std::string reason = entry.misfit;
  for (const OtherMap& map : other_maps) {
    if (reason.empty()) reason = map.misfit_of(entry.stored.id);
  }
  return valid_utf8(reason);
}

}  // namespace

void Unplaced::follow(const traffic::LiveState::Update& update, const Entries& entries,
                      std::span<const OtherMap> other_maps) {
  const auto before = incidents();
  std::shared_ptr<UnplacedIncidents> after;  // most writes need no copy
  const auto edited = [&]() -> UnplacedIncidents& {
    if (!after) after = std::make_shared<UnplacedIncidents>(*before);
    return *after;
  };
  for (const std::string& id : update.removed) {
    if (before->contains(id)) edited().erase(id);
  }
  for (const auto* changed : {&update.placed, &update.confirmed}) {
    for (const auto& incident : *changed) {
      const std::string& id = incident->report.id;
      const Entry& entry = entries.at(id);
      const std::string reason = why_unplaced(entry, other_maps);
      if (reason.empty()) {
        if (before->contains(id)) edited().erase(id);
        continue;
      }
      if (!before->contains(id)) {
        log_warning("An incident fits no road of the map, and is listed as unplaced",
                    {{"incident", id}, {"reason", reason}});
      }
      edited()[id] = {incident, reason, entry.stored.origin.source};
    }
  }
  if (after) published_.set(std::move(after));
}

void log_unplaced_speeds(std::span<const StoredSource> sources, const graph::SegmentIndex& segments,
                         std::span<const OtherMap> other_maps) {
  const auto fits_none = [&](const speeds::SegmentSpeed& speed) {
    const auto has_it = [&](const OtherMap& map) {
      return map.segments().find(speed.from, speed.to).has_value();
    };
    return !segments.find(speed.from, speed.to) && std::ranges::none_of(other_maps, has_it);
  };
  for (const StoredSource& source : sources) {
    const std::int64_t count =
        source.speeds ? std::ranges::count_if(source.speeds->segments, fits_none) : 0;
    if (count == 0) continue;
    log_warning("Measured speeds fit no road of the map",
                {{"feed", source.name}, {"segments", count}});
  }
}

}  // namespace edsger::plugin::store
