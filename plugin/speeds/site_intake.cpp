#include "plugin/speeds/site_intake.hpp"

#include <fmt/core.h>

#include "edsger/base/time.hpp"
#include "plugin/speeds/seen_states.hpp"
#include "plugin/speeds/site_values.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::plugin::speeds {
namespace {

using Reading = SourceSpeeds::Reading;

/// A reading may be dated this far ahead.
constexpr std::chrono::minutes clocks_differ(5);

/// The records of one site and time. One with a state stands alone.
struct SiteAtTime {
  FoundSite found;
  Instant time;
  std::size_t last_record = 0;
  std::vector<LaneValue> values;
  /// The record that gives each value.
  std::vector<std::size_t> records;
};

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

/// In order of time. `misfits` gets the reason for each record that speaks of no site.
std::vector<SiteAtTime> gather_records(const Batch& batch, const SiteIntake& intake,
                                       std::vector<std::string>& misfits) {
  std::vector<SiteAtTime> all;
  std::map<std::pair<std::string_view, Instant>, std::size_t> positions;
  for (std::size_t i = 0; i < batch.records.size(); ++i) {
    const SiteRecord& record = batch.records[i];
    const Instant time = stated_time(record, intake);
    std::string misfit;
    std::vector<SiteValues> sites = values_by_site(record, intake, misfit);
    if (sites.empty()) misfits[i] = std::move(misfit);
    for (auto& [found, values] : sites) {
      const std::size_t at =
          record.state.empty()
              ? positions.try_emplace({found.site->id, time}, all.size()).first->second
              : all.size();
      if (at == all.size()) all.push_back({std::move(found), time});
      all[at].last_record = i;
      std::ranges::move(values, std::back_inserter(all[at].values));
      all[at].records.resize(all[at].values.size(), i);
    }
  }
  std::ranges::stable_sort(
      all, {}, [](const SiteAtTime& one) { return std::pair(one.time, one.last_record); });
  return all;
}

/// Returns why the site's values or state do not count, or nothing.
std::string take_reading(SiteAtTime& one, const SiteRecord& record, const SiteIntake& intake,
                         std::map<std::string, Reading>& readings) {
  // Standing traffic still creeps, and a speed of 0 would close the road.
  constexpr Speed standstill = 3_kmh;
  const traffic::Site& site = *one.found.site;
  Reading next{.state = record.state};
  if (record.state.empty()) {
    const std::optional<Speed> speed =
        combine_lanes(one.values, one.found.length, bearing_of(site));
    if (!speed) return "it has no usable value";
    next.speed = *speed < 1_kmh ? standstill : *speed;
  } else if (std::string misfit = why_state_misfits(record.state, one.found.on); !misfit.empty()) {
    return misfit;
  }
  const Seconds max_age = intake.max_age;
  const Instant stated = one.time;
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
  Reading& held = readings.try_emplace(site.id, next).first->second;
  if (held.time > time) return "a later reading of the site is in force";
  // A road may well stay in one state for hours.
  if (next.state.empty() && held.speed == next.speed)
    next = {time, held.speed, held.same_since, held.repeats + (time > held.time ? 1 : 0)};
  if (next.state.empty()) next.earlier = earlier_after(held, time);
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
  std::vector<std::string> misfits(batch.records.size());
  std::vector<bool> counts(batch.records.size());
  std::vector<double> of_typical;
  const std::string* last_point = nullptr;
  for (SiteAtTime& one : gather_records(batch, intake, misfits)) {
    const SiteRecord& record = batch.records[one.last_record];
    const std::string reason = take_reading(one, record, intake, readings);
    const auto tell = [&](std::size_t of_record, std::string_view misfit) {
      misfits[of_record] = misfit.empty() ? reason : fmt::format("it gives {}", misfit);
      if (misfits[of_record].empty()) counts[of_record] = true;
    };
    if (one.values.empty()) tell(one.last_record, {});
    for (std::size_t i = 0; i < one.values.size(); ++i) tell(one.records[i], one.values[i].misfit);
    if (reason.empty() && intake.on_applied)
      intake.on_applied(one.found.site->id, one.time, readings.at(one.found.site->id));
    if (reason.empty() && record.state.empty() && one.found.site->is_point()) {
      last_point = &one.found.site->id;
      of_typical.push_back(readings.at(*last_point).speed /
                           typical_speed(one.found.on, intake.now));
    }
  }
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (!counts[i]) outcome.skipped.push_back({batch.records[i].site, std::move(misfits[i])});
  }
  if (std::string doubt = doubt_about_unit(std::move(of_typical));
      !doubt.empty() && last_point != nullptr)
    outcome.warnings.push_back({*last_point, std::move(doubt)});
}

}  // namespace edsger::plugin::speeds
