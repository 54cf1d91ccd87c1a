#include "preprocess/history/history.hpp"

#include <set>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "preprocess/history/row_reader.hpp"
#include "src/graph/slip_road.hpp"

namespace edsger::preprocess {
namespace {

using traffic::IncidentReport;

void count(std::map<std::string, History::Remark>& remarks, const std::string& cause,
           const std::string& example) {
  if (History::Remark& remark = remarks[cause]; remark.rows++ == 0) remark.example = example;
}

/// Moves a point onto the road that it most likely means. Throws Error if none is near.
void move_to_road(const graph::Dataset& dataset, IncidentReport::Spot& spot, Metres radius) {
  constexpr Degrees tolerance = 60_deg;
  constexpr double handicap_of_slip_roads = 5;  // a rough point beside one rarely means it
  const graph::RoadGraph& roads = dataset.roads();
  std::optional<graph::Snap> best;
  Metres least(infinity);
  dataset.snap_index().for_each_near(spot.location, radius, [&](const graph::Snap& snap) {
    for (const graph::Heading heading : {graph::Heading(snap.link, false), {snap.link, true}}) {
      if (!roads.edge_of(heading).valid()) continue;
      if (spot.bearing && graph::angle_between(*spot.bearing, snap.bearing_of(heading)) > tolerance)
        continue;
      const graph::Edge& edge = roads.any_edge(snap.link);
      const bool main = edge.section.valid() && !is_slip_road(edge.road_class);
      const Metres cost = snap.distance * (main ? 1 : handicap_of_slip_roads);
      if (cost < least) std::tie(least, best) = std::pair(cost, snap);
    }
    return snap.distance < least;
  });
  if (!best) {
    throw Error(fmt::format("no road{} within {} m of longitude {}, latitude {}",
                            spot.bearing ? " with that bearing" : "", radius.count(),
                            spot.location.lon(), spot.location.lat()));
  }
  spot.location = best->location;
  const graph::Heading way = roads.any_edge(best->link).heading;
  if (!spot.bearing && !roads.edge_of(way.reversed()).valid()) spot.bearing = best->bearing_of(way);
}

/// What makes two rows the same.
auto identity(const IncidentReport& report) {
  const auto& spot = std::get<IncidentReport::Spot>(report.place);
  return std::tuple(report.start, report.end, spot.location.x, spot.location.y, spot.bearing,
                    spot.length, report.kind);
}
using Identities = std::set<decltype(identity({}))>;

void add_file(History& history, Identities& seen, const traffic::Model& model,
              const std::string& path, const HistoryFormat& format) {
  const std::string zone =
      format.time_zone.empty() ? model.dataset().provenance().time_zone : format.time_zone;
  const Table table = read_history_table(path, format);
  RowReader reader(table, format, zone);
  const auto missing = reader.missing_columns();
  std::size_t usable = 0;
  std::string first_fault;
  for (const Table::Row& row : table.rows()) {
    ++history.rows;
    const std::string line = fmt::format("{}:{}", path, row.line());
    const auto leave_out = [&](const std::string& cause, const std::string& example) {
      count(history.left_out, cause, example);
      if (first_fault.empty()) first_fault = fmt::format("they {}, as at {}", cause, example);
    };
    IncidentReport report;
    try {
      report = reader.read(row);
    } catch (const Error& error) {
      leave_out("cannot be read", error.what());
      continue;
    }
    const Instant start = report.start.value_or(never);
    if (report.end <= start) {
      leave_out(report.end == start ? "end when they start" : "end before they start", line);
      continue;
    }
    try {
      move_to_road(model.dataset(), std::get<IncidentReport::Spot>(report.place), format.radius);
      auto incident =
          std::make_shared<const traffic::Incident>(place_incident(model, report, start));
      ++usable;
      if (!seen.insert(identity(report)).second) {
        leave_out("repeat another row", line);
        continue;
      }
      history.incidents.push_back(std::move(incident));
    } catch (const Error& error) {
      leave_out("are off the map", fmt::format("{}: {}", line, error.what()));
      continue;
    }
    if (!reader.kind(row)) {
      count(history.doubts, "have an unknown kind and count as other; see --kind",
            fmt::format("{}: '{:.40}'", line, reader.kind_word(row)));
    }
    if (reader.was_local()) count(history.doubts, "have no offset and are read in " + zone, line);
    for (const std::string_view column : missing) {
      count(history.doubts, fmt::format("have no column {}; see --column", column), line);
    }
  }
  if (usable == 0 && !first_fault.empty()) {
    throw Error(fmt::format("{}: none of its rows can be used: {}", path, first_fault));
  }
}

}  // namespace

std::vector<std::string> History::summary() const {
  std::vector<std::string> lines{fmt::format("{} of {} rows are used", incidents.size(), rows)};
  for (const auto& [cause, remark] : left_out) {
    lines.push_back(fmt::format("Left out: {} that {} ({})", remark.rows, cause, remark.example));
  }
  for (const auto& [cause, remark] : doubts) {
    lines.push_back(fmt::format("Used: {} that {} ({})", remark.rows, cause, remark.example));
  }
  return lines;
}

History read_history(const traffic::Model& model, std::span<const std::string> paths,
                     const HistoryFormat& format, const Progress& progress) {
  History history;
  Identities seen;
  for (const std::string& path : paths) {
    progress("Reading " + path, 0);
    add_file(history, seen, model, path, format);
  }
  if (history.incidents.empty()) {
    throw Error(fmt::format("{}: there are no rows below the header", fmt::join(paths, ", ")));
  }
  // The whole identity, so that the order of the rows and files does not matter.
  std::ranges::sort(history.incidents, {}, [](const auto& each) { return identity(each->report); });
  return history;
}

}  // namespace edsger::preprocess
