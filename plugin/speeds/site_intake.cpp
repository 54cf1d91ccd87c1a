#include "plugin/speeds/site_intake.hpp"

#include <fmt/core.h>

#include "edsger/base/time.hpp"
#include "src/traffic/measured/site_table.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::plugin::speeds {
namespace {

using Reading = SourceSpeeds::Reading;

/// The mean over the vehicles. Empty if no channel counts.
std::optional<Speed> speed_of_record(const SiteRecord& record, const SiteIndex::Entry& entry) {
  const std::vector<int>& wanted = entry.site.channels;
  Speed sum;
  double weights = 0;
  for (const auto& [index, value, weight] : record.channels) {
    const Seconds* time = std::get_if<Seconds>(&value);
    if (index != 0 && !wanted.empty() && std::ranges::count(wanted, index) == 0) continue;
    if (time != nullptr && entry.site.is_point()) continue;
    // A line may run off the map, and then its time is for more than the road that it has here.
    const Metres length = std::max(entry.placed.link.length, graph::length_of(entry.site.line));
    sum += (time != nullptr ? length / *time : std::get<Speed>(value)) * weight;
    weights += weight;
  }
  return weights > 0 ? std::optional(sum / weights) : std::nullopt;
}

/// Returns why the record does not count, or nothing.
std::string take_site_record(const SiteRecord& record, const SiteIntake& intake,
                             std::map<std::string, Reading>& readings) {
  constexpr std::chrono::minutes clocks_differ(5);
  // Standing traffic still creeps, and a speed of 0 would close the road.
  constexpr Speed standstill = 3_kmh;
  const SiteIndex::Entry* entry = intake.sites.find(record.site);
  if (entry == nullptr)
    return "the site is unknown: it is in neither the profile, --sites nor a site table";
  if (!entry->placed.misfit.empty()) return entry->placed.misfit;
  const std::optional<Speed> speed = speed_of_record(record, *entry);
  if (!speed) return "it has no speed of all vehicles on a driving lane, and no time for a line";
  if (*speed > traffic::fastest_reading)
    return fmt::format("{:.0f} km/h is an impossible speed", in_kmh(*speed));
  const Instant stated = record.time.value_or(intake.published);
  if (stated > intake.now + clocks_differ)
    return fmt::format("its time, {}, is in the future", format_instant(stated));

  const Instant time = std::min(stated, intake.now);
  Reading next{time, *speed < 1_kmh ? standstill : *speed, time};
  Reading& held = readings.try_emplace(record.site, next).first->second;
  if (held.time > time) return "a later reading of the site is in force";
  if (held.speed == next.speed)
    next = {time, held.speed, held.same_since, held.repeats + (time > held.time ? 1 : 0)};
  held = next;
  if (held.is_stuck())
    return fmt::format("the detector seems stuck: it has given this speed since {}",
                       format_instant(held.same_since));
  const Seconds max_age = intake.model.speeds().fading().max_age;
  if (intake.now - time < max_age) return {};
  return fmt::format("its time, {}, is too old: a measurement counts for {:g} minutes",
                     format_instant(time), max_age.count() / 60);
}

/// Queues leave some roads free, so if none is, miles were probably taken for kilometres. Empty if
/// nothing is odd.
std::string doubt_about_unit(std::vector<double> of_typical) {
  constexpr std::size_t least_sites = 20;
  if (of_typical.size() < least_sites) return {};
  std::ranges::sort(of_typical);
  const double low = of_typical[of_typical.size() / 4];
  const double high = of_typical[of_typical.size() * 3 / 4];
  if (low > 0.45 && high < 0.72)
    return "nearly all speeds are about 60% of typical: is their unit mph?";
  return low > 1.4 ? "nearly all speeds are far above typical: is their unit right?" : "";
}

}  // namespace

void take_site_records(const Batch& batch, const SiteIntake& intake,
                       std::map<std::string, Reading>& readings, store::Outcome& outcome) {
  for (const traffic::Site& site : batch.sites) {
    const std::string& misfit = intake.sites.find(site.id)->placed.misfit;
    if (batch.is_site_table && !misfit.empty()) outcome.skipped.push_back({site.id, misfit});
  }
  const graph::RoadGraph& roads = intake.model.roads();
  const traffic::Paces paces = intake.model.speeds().at(intake.now).first;
  std::vector<double> of_typical;
  const std::string* last_point = nullptr;
  for (const SiteRecord& record : batch.records) {
    std::string reason = take_site_record(record, intake, readings);
    if (!reason.empty()) {
      outcome.skipped.push_back({record.site, std::move(reason)});
    } else if (const auto& [site, placed] = *intake.sites.find(record.site); site.is_point()) {
      const auto [heading, from, to] = placed.road.front();
      const graph::Edge& edge = roads.edges[roads.edge_of(heading)];
      const Seconds typical = edge.free_flow * intake.model.speeds().pace(edge, from, to, paces);
      of_typical.push_back(readings.at(record.site).speed * typical / edge.length());
      last_point = &record.site;
    }
  }
  if (std::string doubt = doubt_about_unit(std::move(of_typical));
      !doubt.empty() && last_point != nullptr)
    outcome.warnings.push_back({*last_point, std::move(doubt)});
}

}  // namespace edsger::plugin::speeds
