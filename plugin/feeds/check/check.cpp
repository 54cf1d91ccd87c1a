#include "plugin/feeds/check/check.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/directions/road_words.hpp"
#include "plugin/speeds/live_speeds.hpp"
#include "plugin/store/intake.hpp"
#include "src/traffic/vehicle_group_json.hpp"

namespace edsger::plugin::feeds {
namespace {

std::string describe_speed(const traffic::Incident& incident) {
  const Report& report = incident.report;
  if (incident.bars_through_traffic) return "closed to through traffic";
  if (incident.speed == 0_kmh) return "closed";
  // A closure that is unsure of its side, its vehicle or its chance is felt as a delay.
  if (report.speed == 0_kmh)
    return fmt::format("perhaps closed, as {:.2g} km/h", in_kmh(incident.speed));
  if (report.delay) return fmt::format("a delay of {:.0f} s", report.delay->count());
  return fmt::format("{:.0f} km/h", in_kmh(incident.speed));
}

}  // namespace

FeedCheck::FeedCheck(const Publication& taken, const traffic::Model& model,
                     const std::string& source, Instant time, speeds::Sites sites)
    : publication(taken), roads(model.roads()), now(time) {
  const traffic::LiveState state(model);
  const graph::SegmentIndex segments(roads);
  store::Entries entries;
  store::Transaction transaction(state, segments, entries, now);
  store::Source unknown{{source}};
  std::unordered_map<std::string, std::size_t> record_of;  // by the id of an incident
  take_in(publication, model, entries, unknown, transaction, now,
          [&](const store::TakenRecord& one) {
            for (const Report& report : one.interpretation.reports)
              record_of[report.id] = records.size();
            records.push_back({one.record,
                               one.why_skipped,
                               {},
                               one.interpretation.warnings,
                               one.interpretation.notes});
          });
  speeds::LiveSpeeds live(model, segments, std::move(sites));
  speeds::LiveSpeeds::take(std::array{&live}, source, publication, now, measured);
  store::FeedHealth::Counts counts;
  for (auto& incident : transaction.merge_into(entries, counts).placed) {
    if (incident->covers.empty()) continue;
    records.at(record_of.at(incident->report.id)).incidents.push_back(std::move(incident));
  }
}

std::size_t FeedCheck::applied() const {
  return static_cast<std::size_t>(std::ranges::count(records, "", &CheckedRecord::why_skipped));
}

std::string describe_effect(const traffic::Incident& incident) {
  const Report& report = incident.report;
  std::string text = describe_speed(incident);
  if (!report.vehicles.empty()) text += " for " + traffic::describe_vehicle_groups(report.vehicles);
  if (report.probability < 1)
    text += fmt::format(", with a chance of {:.0f}%", 100 * report.probability);
  return text;
}

std::string describe_place(const traffic::Incident& incident, const graph::RoadGraph& roads) {
  const auto first = std::ranges::find(incident.covers, false, &traffic::Cover::spillback);
  const graph::LinkId link = first->stretch.heading.link();
  const std::string_view road = directions::short_label(roads, link);
  const auto lines = incident.lines(roads);
  const double sides = lines.size() == 2 ? 2 : 1;
  constexpr auto compass =
      std::to_array<std::string_view>({"N", "NE", "E", "SE", "S", "SW", "W", "NW"});
  const Degrees bearing = graph::bearing(lines.front().front(), lines.front().back());
  const std::string side =
      incident.side_unsure ? "side unsure"
      : sides == 2
          ? "both ways"
          : fmt::format("heading {}",
                        compass.at(static_cast<std::size_t>(std::lround(bearing / 45_deg)) %
                                   compass.size()));
  return fmt::format("{:.0f} m{}{:.30}, {}", incident.length().count() / sides,
                     road.empty() ? "" : " of ", road, side);
}

}  // namespace edsger::plugin::feeds
