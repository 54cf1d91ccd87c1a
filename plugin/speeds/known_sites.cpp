#include "plugin/speeds/known_sites.hpp"

#include <fmt/core.h>

#include "edsger/base/time.hpp"
#include "src/traffic/measured/measured_speeds.hpp"

namespace edsger::plugin::speeds {
namespace {

/// When a reading stops counting on a site's road.
Instant end_of_reading(const traffic::Model& model, const traffic::PlacedSite& placed,
                       const SourceSpeeds::Reading& reading) {
  if (placed.road.empty() || reading.is_stuck()) return Instant(-forever);
  traffic::Measurement measurement{placed.road.front(), reading.time, reading.speed};
  if (!reading.state.empty()) measurement.state = 0;  // all states last equally long
  return counts_until(model, measurement);
}

}  // namespace

SiteStatus::SiteStatus(const KnownSites& known, const SiteIndex::Listed& listed,
                       const traffic::Model& model, Instant now)
    : source(listed.source) {
  const auto& [site, placed] = *listed.entry;
  const auto rank = [&, &road = placed](const SourceSpeeds::Reading& one) {
    return std::pair(end_of_reading(model, road, one) > now, one.time);
  };
  for (const auto& [name, speeds] : known.sources) {
    const auto found = speeds->readings.find(site.id);
    if (found == speeds->readings.end()) continue;
    if (reading != nullptr && rank(found->second) < rank(*reading)) continue;
    reading = &found->second;
    source = name;
    is_restricted = speeds->is_restricted;
  }
  if (placed.road.empty()) {
    kind = Kind::unplaced;
    reason = placed.misfit;
    return;
  }
  const traffic::Paces paces = model.speeds().at(now).first;
  typical = placed.link.length / placed.time_at(model.roads(), model.speeds(), paces);
  free_flow = placed.link.length / placed.free_flow(model.roads());
  if (reading == nullptr) {
    reason = "no source has sent a reading of it lately";
  } else if (reading->is_stuck()) {
    kind = Kind::stuck;
    reason = fmt::format("it has given this speed since {}", format_instant(reading->same_since));
  } else if (const Instant end = end_of_reading(model, placed, *reading); end <= now) {
    kind = Kind::stale;
    reason = fmt::format("its reading is too old: it counted for {:g} minutes",
                         (end - reading->time) / std::chrono::minutes(1));
  } else {
    kind = Kind::live;
  }
}

}  // namespace edsger::plugin::speeds
