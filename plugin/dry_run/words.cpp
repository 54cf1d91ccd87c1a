#include "plugin/dry_run/words.hpp"

#include <fmt/core.h>

#include "src/base/times/local_time.hpp"

namespace edsger::plugin::dry_run {
namespace {

std::string describe_volume(const Volume& volume) {
  return fmt::format("{} ({} vehicle{})", counted(volume.trips, "trip"),
                     vehicle_count(volume.vehicles), volume.vehicles == 1 ? "" : "s");
}

std::string describe_losses(const Summary& summary) {
  constexpr std::chrono::hours hour(1);
  const auto hours = [&](Seconds time) {
    return fmt::format("{:.{}f}", time / hour, time < hour ? 2 : 1);
  };
  std::string text = fmt::format("Lost: {} vehicle-hours", hours(summary.time_lost));
  if (summary.of(Fate::waits).trips > 0)
    text += fmt::format(" ({} of them in waiting)", hours(summary.time_waited));
  return text + fmt::format(" and {:.1f} vehicle-km{}.", summary.distance_added / 1_km,
                            summary.of(Fate::cut_off).trips > 0
                                ? ", without the trips that are cut off"
                                : "");
}

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string first_and_count(std::span<const std::string> items) {
  if (items.size() > 1) return fmt::format("{} and {} more", items.front(), items.size() - 1);
  return items.empty() ? "" : items.front();
}

std::string vehicle_count(double vehicles) {
  const std::string text = fmt::format("{:.1f}", vehicles);
  return text.ends_with(".0") ? text.substr(0, text.size() - 2) : text;
}

std::string trip_label(const Trip& trip) {
  return trip.name.empty() ? fmt::format("line {}", trip.line) : printable(trip.name);
}

std::string local_minute(Instant time, const TimeZone& zone) {
  return local_date(time, zone) + " " + local_clock(time, zone).substr(0, 5);
}

std::string describe_departures(const Summary& summary) {
  const graph::Dataset& dataset = summary.run.dataset;
  const std::string first = local_minute(summary.first_departure, dataset.time_zone());
  const std::string last = local_minute(summary.last_departure, dataset.time_zone());
  return fmt::format("{} ({})", first == last ? "at " + first : "from " + first + " to " + last,
                     dataset.provenance().time_zone);
}

std::vector<std::string> via_names(const Outcome& outcome, const graph::RoadGraph& roads,
                                   std::size_t most) {
  std::vector<RoadUse> uses = outcome.via;
  while (uses.size() > most) uses.erase(std::ranges::min_element(uses, {}, &RoadUse::length));
  std::vector<std::string> names;
  names.reserve(uses.size());
  for (const RoadUse& use : uses) names.push_back(road_name(roads, use.link));
  return names;
}

std::vector<std::string> cause_ids(const Outcome& outcome, const DryRun& run) {
  std::vector<std::string> ids;
  ids.reserve(outcome.causes.size());
  for (const std::size_t cause : outcome.causes) ids.push_back(run.notices[cause].id);
  return ids;
}

std::vector<std::string> headlines(const Summary& summary) {
  std::vector<std::string> lines{
      fmt::format("Checked: {}, leaving {}.", describe_volume(summary.all),
                  describe_departures(summary)),
      fmt::format("Affected: {}.", describe_volume(summary.affected))};
  for (const Fate fate : {Fate::cut_off, Fate::waits, Fate::diverted, Fate::delayed}) {
    if (summary.of(fate).trips == 0) continue;
    lines.push_back(fmt::format("Of those, {}: {}.", fate_words.at(static_cast<std::size_t>(fate)),
                                describe_volume(summary.of(fate))));
  }
  if (const std::size_t cut_off = summary.of(Fate::cut_off).trips;
      summary.affected.trips > cut_off) {
    const Outcome& worst = *summary.worst_first[cut_off];
    lines.push_back(describe_losses(summary));
    lines.push_back(fmt::format("Longest delay: {:.1f} min, for {}.",
                                worst.impact.delay() / std::chrono::minutes(1),
                                trip_label(worst.trip)));
  }
  const std::size_t records = summary.run.notices.size();
  if (summary.applied.size() < records) {
    lines.push_back(fmt::format("Skipped: {} of {} of incidents.", records - summary.applied.size(),
                                counted(records, "record")));
  }
  if (!summary.run.skipped.empty())
    lines.push_back(fmt::format("Skipped: {}.", counted(summary.run.skipped.size(), "trip")));
  return lines;
}

}  // namespace edsger::plugin::dry_run
