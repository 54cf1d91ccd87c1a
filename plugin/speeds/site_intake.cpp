#include "plugin/speeds/site_intake.hpp"

#include <fmt/core.h>

#include "edsger/base/time.hpp"
#include "plugin/speeds/seen_states.hpp"
#include "src/traffic/measured/site_table.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::plugin::speeds {
namespace {

using Reading = SourceSpeeds::Reading;

/// A reading may be dated this far ahead.
constexpr std::chrono::minutes clocks_differ(5);

/// A site on a road of one dataset.
struct SiteOnMap {
  const traffic::Model* model;
  const SiteIndex::Entry* entry;
};

/// The maps on which a site has a road. If there are none, `misfit` says why.
struct FoundSite {
  std::vector<SiteOnMap> on;
  std::string misfit;
};

FoundSite find_site(const std::string& id, const SiteIntake& intake) {
  FoundSite found;
  for (const auto& [model, sites] : intake.maps) {
    const SiteIndex::Entry* entry = sites->find(id);
    if (entry == nullptr) continue;
    if (entry->placed.misfit.empty()) found.on.push_back({model, entry});
    if (found.misfit.empty()) found.misfit = entry->placed.misfit;
  }
  if (found.on.empty() && found.misfit.empty())
    found.misfit = "the site is unknown: it is in neither the profile, --sites nor a site table";
  return found;
}

/// The mean over the vehicles. Empty if no channel counts.
std::optional<Speed> speed_of_record(const SiteRecord& record, std::span<const SiteOnMap> on) {
  const traffic::Site& site = on.front().entry->site;
  // A line may run off the map, and then its time is for more than the road that it has here.
  Metres length = graph::length_of(site.line);
  for (const SiteOnMap& one : on) length = std::max(length, one.entry->placed.link.length);
  const std::vector<int>& wanted = site.channels;
  Speed sum;
  double weights = 0;
  for (const auto& [index, value, weight] : record.channels) {
    const Seconds* time = std::get_if<Seconds>(&value);
    if (index != 0 && !wanted.empty() && std::ranges::count(wanted, index) == 0) continue;
    if (time != nullptr && site.is_point()) continue;
    sum += (time != nullptr ? length / *time : std::get<Speed>(value)) * weight;
    weights += weight;
  }
  return weights > 0 ? std::optional(sum / weights) : std::nullopt;
}

/// Empty if the site's sections have the state on some map.
std::string why_state_misfits(std::string_view state, std::span<const SiteOnMap> on) {
  std::vector<std::string> states;
  std::vector<traffic::Measurement> unused;
  for (const auto& [model, entry] : on) {
    const SeenSections sections(*model, *entry);
    if (sections.measure(state, {}, unused)) return {};
    sections.list_states(states);
  }
  return misfit_of_state(state, states);
}

/// Of the times that a record may mean, the latest that has come. It is the first if none has.
Instant stated_time(const SiteRecord& record, const SiteIntake& intake) {
  const Instant latest = intake.now + clocks_differ;
  Instant stated = record.time.value_or(intake.published);
  for (const Instant other : record.other_times) {
    if (other <= latest && (other > stated || stated > latest)) stated = other;
  }
  return stated;
}

/// Returns why the record does not count, or nothing.
std::string take_site_record(const SiteRecord& record, std::span<const SiteOnMap> on,
                             const SiteIntake& intake, std::map<std::string, Reading>& readings) {
  // Standing traffic still creeps, and a speed of 0 would close the road.
  constexpr Speed standstill = 3_kmh;
  Reading next{.state = record.state};
  if (record.state.empty()) {
    const std::optional<Speed> speed = speed_of_record(record, on);
    if (!speed) return "it has no speed of all vehicles on a driving lane, and no time for a line";
    if (*speed > traffic::fastest_reading)
      return fmt::format("{:.0f} km/h is an impossible speed", in_kmh(*speed));
    next.speed = *speed < 1_kmh ? standstill : *speed;
  } else if (std::string misfit = why_state_misfits(record.state, on); !misfit.empty()) {
    return misfit;
  }
  const Seconds max_age = intake.max_age;
  const Instant stated = stated_time(record, intake);
  if (!record.other_times.empty() &&
      (stated > intake.now + clocks_differ || intake.now - stated >= max_age)) {
    return fmt::format("its time may be {} or {}, and neither is recent",
                       format_instant(record.time.value_or(stated)),
                       format_instant(record.other_times.back()));
  }
  if (stated > intake.now + clocks_differ)
    return fmt::format("its time, {}, is in the future", format_instant(stated));

  const Instant time = std::min(stated, intake.now);
  next.time = next.same_since = time;
  Reading& held = readings.try_emplace(record.site, next).first->second;
  if (held.time > time) return "a later reading of the site is in force";
  // A road may well stay in one state for hours.
  if (next.state.empty() && held.speed == next.speed)
    next = {time, held.speed, held.same_since, held.repeats + (time > held.time ? 1 : 0)};
  held = next;
  if (held.is_stuck())
    return fmt::format("the detector seems stuck: it has given this speed since {}",
                       format_instant(held.same_since));
  if (intake.now - time < max_age) return {};
  return fmt::format("its time, {}, is too old: a measurement counts for {:g} minutes",
                     format_instant(time), max_age.count() / 60);
}

/// At a point, for the fastest of the vehicles: measurements are of all traffic, and not of trucks.
Speed typical_speed(std::span<const SiteOnMap> on, Instant now) {
  Speed fastest;
  for (const auto& [model, entry] : on) {
    const auto [heading, from, to] = entry->placed.road.front();
    const graph::Edge& edge = model->roads().edges[model->roads().edge_of(heading)];
    const Seconds typical =
        edge.free_flow * model->speeds().pace(edge, from, to, model->speeds().at(now).first);
    fastest = std::max(fastest, edge.length() / typical);
  }
  return fastest;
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
    if (!batch.is_site_table) break;
    if (FoundSite found = find_site(site.id, intake); found.on.empty())
      outcome.skipped.push_back({site.id, std::move(found.misfit)});
  }
  std::vector<double> of_typical;
  const std::string* last_point = nullptr;
  for (const SiteRecord& record : batch.records) {
    const auto [on, misfit] = find_site(record.site, intake);
    std::string reason = on.empty() ? misfit : take_site_record(record, on, intake, readings);
    if (!reason.empty()) {
      outcome.skipped.push_back({record.site, std::move(reason)});
    } else if (record.state.empty() && on.front().entry->site.is_point()) {
      of_typical.push_back(readings.at(record.site).speed / typical_speed(on, intake.now));
      last_point = &record.site;
    }
  }
  if (std::string doubt = doubt_about_unit(std::move(of_typical));
      !doubt.empty() && last_point != nullptr)
    outcome.warnings.push_back({*last_point, std::move(doubt)});
}

}  // namespace edsger::plugin::speeds
