#include <fmt/format.h>

#include "plugin/dry_run/words.hpp"
#include "plugin/feeds/check/check.hpp"

namespace edsger::plugin::dry_run {
namespace {

std::string in_minutes(Seconds time) {
  return time < forever ? fmt::format("{:.1f}", time / std::chrono::minutes(1)) : "never";
}

std::string describe_fate(const Outcome& outcome, const DryRun& run) {
  constexpr std::size_t most_roads = 3;
  const Impact& impact = outcome.impact;
  std::string text(fate_names.at(static_cast<std::size_t>(impact.fate)));
  if (impact.fate == Fate::waits) text += fmt::format(" {} min", in_minutes(impact.wait));
  if (impact.fate == Fate::cut_off) {
    text = impact.changed ? fmt::format("cut off for {:.1f} days", impact.wait / longest_wait)
                          : "cut off";
  }
  if (outcome.via.empty()) return text;
  return text + fmt::format(" via {}",
                            fmt::join(via_names(outcome, run.dataset.roads(), most_roads), ", "));
}

TextRow trip_row(const Outcome& outcome, const Summary& summary) {
  const Trip& trip = outcome.trip;
  const Impact& impact = outcome.impact;
  const auto both = [&](auto describe) {
    if (impact.fate == Fate::unaffected) return describe(impact.usual);
    return describe(impact.usual) + " → " + (impact.has_loss() ? describe(*impact.changed) : "-");
  };
  const TimeZone& zone = summary.run.dataset.time_zone();
  std::string leaves = local_minute(trip.departure, zone);
  const std::size_t date_size = leaves.find(' ') + 1;
  if (local_minute(summary.first_departure, zone).substr(0, date_size) ==
      local_minute(summary.last_departure, zone).substr(0, date_size))
    leaves.erase(0, date_size);
  return {
      trip_label(trip),
      leaves,
      vehicle_count(trip.vehicles),
      both([](const Figures& figures) { return in_minutes(figures.duration); }),
      both([](const Figures& figures) { return in_minutes(figures.p90); }),
      both([](const Figures& figures) { return fmt::format("{:.1f}", figures.distance / 1_km); }),
      impact.has_loss() ? fmt::format("{:+.1f}", impact.delay() / std::chrono::minutes(1)) : "",
      impact.has_loss() ? fmt::format("{:+.1f}", impact.extra_distance() / 1_km) : "",
      first_and_count(cause_ids(outcome, summary.run)),
      describe_fate(outcome, summary.run)};
}

std::string describe_hours(const Notice& notice, const TimeZone& zone) {
  const traffic::Incident& incident = *notice.first;
  const auto& start = incident.report.start;
  std::string text = start ? local_minute(*start, zone) + " " : "";
  if (incident.report.end) {
    text += "until " + local_minute(*incident.report.end, zone);
  } else if (const auto& clearance = incident.lifetime.clearance) {
    text += fmt::format("for about {:.0f} min", clearance->mean() / 60);
  } else {
    text += "with no end";
  }
  return notice.recurs ? text + ", recurring" : text;
}

TextRow notice_row(std::size_t position, const Summary& summary) {
  const Notice& notice = summary.run.notices[position];
  return {notice.id,
          std::to_string(summary.by_notice[position].trips),
          vehicle_count(summary.by_notice[position].vehicles),
          feeds::describe_effect(*notice.first),
          feeds::describe_place(*notice.first, summary.run.dataset.roads()),
          describe_hours(notice, summary.run.dataset.time_zone())};
}

std::vector<TextRow> record_remarks(const DryRun& run) {
  std::vector<TextRow> rows;
  for (const Notice& notice : run.notices) {
    if (!notice.warnings.empty())
      rows.push_back({notice.id, fmt::format("applied, but {}", fmt::join(notice.warnings, "; "))});
  }
  for (const Notice& notice : run.notices) {
    if (!notice.applies()) rows.push_back({notice.id, "skipped: " + notice.why_skipped});
  }
  return rows;
}

}  // namespace

std::vector<Listing> listings(const Summary& summary, std::size_t most_trips,
                              std::size_t most_others) {
  std::vector<Listing> all;
  const auto add = [&](Listing listing, const auto& items, std::size_t most, auto row_of) {
    if (items.empty()) return;
    for (const auto& item : std::span(items).first(std::min(items.size(), most)))
      listing.rows.push_back(row_of(item));
    if (items.size() > most)
      listing.notes.push_back(fmt::format("And {} more, which --json lists.", items.size() - most));
    all.push_back(std::move(listing));
  };
  add({"Trips, the worst first",
       "<<>>>>>><<",
       {{"Trip", "Leaves", "Vehicles", "Expected", "p90", "km", "Delay", "+km", "Cause",
         "Outcome"}},
       {"Times are in minutes: usually → with the incidents. Nine times in ten a trip takes at "
        "most p90."}},
      summary.worst_first, most_trips,
      [&](const Outcome* outcome) { return trip_row(*outcome, summary); });
  add({"Roads that gain diverted trips", "<>>>", {{"Road", "Trips", "Vehicles", "Vehicle-km"}}},
      summary.gains, most_others, [](const Gain& gain) {
        return TextRow{gain.road, std::to_string(gain.volume.trips),
                       vehicle_count(gain.volume.vehicles),
                       fmt::format("{:.1f}", gain.driven / 1_km)};
      });
  add({"Incidents", "<>><<<", {{"Incident", "Trips", "Vehicles", "Effect", "Where", "When"}}},
      summary.applied, most_others,
      [&](std::size_t position) { return notice_row(position, summary); });
  add({"Records that were skipped or not wholly used", "<<", {{"Record", "Why"}}},
      record_remarks(summary.run), most_others, std::identity());
  add({"Trips that were skipped", "<", {{"Where and why"}}}, summary.run.skipped, most_others,
      [](const SkippedTrip& trip) { return TextRow{trip.reason}; });
  return all;
}

}  // namespace edsger::plugin::dry_run
