#include <unordered_map>

#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/speeds/readers.hpp"

// The alerts of Waze's partner feed, as JSON. An alert is a point, with the heading of the driver
// who reported it. The line of a closure is in a jam that names the alert.

namespace edsger::plugin::feeds {
namespace {

/// Their lines, by the uuid of the alert that blocks them.
using BlockedJams = std::unordered_multimap<std::string, Report::Place>;

graph::Coordinate read_waze_point(Node point) {
  const std::optional<double> lon = point["x"].number(-180, 180);
  const std::optional<double> lat = point["y"].number(-90, 90);
  if (!lon || !lat) throw Error("its location needs 'x' and 'y'");
  return to_coordinate(*lon, *lat);
}

BlockedJams blocked_jams(Node root) {
  BlockedJams blocked;
  root["jams"].for_each_child([&](Node jam) {
    const Node alert = jam.member("blockingAlertUuid");
    if (!alert) return;
    try {
      Report::Line line;
      jam["line"].for_each_child([&](Node point) { line.push_back(read_waze_point(point)); });
      blocked.emplace(alert.text(), place_along(std::move(line)));
    } catch (const Error&) {  // the alert still has its point
    }
  });
  return blocked;
}

void read_waze_place(Node alert, const BlockedJams& blocked, Record& record) {
  constexpr std::size_t most_lines = 64;
  for (auto [jam, end] = blocked.equal_range(record.id); jam != end; ++jam) {
    if (record.locations.size() == most_lines) throw Error("too many jams name it");
    record.locations.push_back({jam->second});
  }
  if (!record.locations.empty()) return;
  Report::Spot spot{read_waze_point(alert["location"])};
  // It is 0 for what was not reported from a moving car.
  const double heading = alert["magvar"].number(-1, 360).value_or(0);
  if (heading > 0) spot.bearing = Degrees(heading);
  record.locations.push_back({spot});
}

void read_waze_alert(Node alert, const BlockedJams& blocked, const TimeZone& zone, Record& record) {
  static const WordList known =
      "uuid type subtype location magvar pubMillis street "
      // These do not narrow it.
      "id country city roadType reportRating reliability confidence nThumbsUp nComments comments "
      "jamUuid reportDescription reportBy reportByMunicipalityUser reportMood imageUrl nImages";
  record.id = read_record_id(alert.text_of("uuid"));
  record.types = {alert.text_of("subtype"), alert.text_of("type")};
  std::erase(record.types, "");
  if (record.types.empty()) throw Error("it has no type");
  // What a user wrote is not passed on, since anybody may list the incidents.
  record.description = alert.text_of("street");
  record.validity = {read_window(alert.text_of("pubMillis"), "", zone)};
  read_waze_place(alert, blocked, record);
  alert.report_unknown(known, record);
}

}  // namespace

bool is_waze(const Document& document) {
  // A list with nothing in it is left out.
  return document.root.member("endTimeMillis") ||
         document.root.member("jams").is_list_of(
             [](const Value& jam) { return jam.find("line") != nullptr; }) ||
         document.root.member("alerts").is_list_of(
             [](const Value& alert) { return alert.find("uuid") != nullptr; });
}

Publication read_waze(const Document& document) {
  const Node root = document.root;
  Publication publication{Format::waze,
                          parse_feed_time(root.text_of("endTimeMillis"), document.zone)};
  const BlockedJams blocked = blocked_jams(root);
  root["alerts"].for_each_child([&](Node alert) {
    publication.add(
        [&](Record& record) { read_waze_alert(alert, blocked, document.zone, record); });
  });
  publication.speeds = speeds::read_waze_jams(root);
  return publication;
}

}  // namespace edsger::plugin::feeds
