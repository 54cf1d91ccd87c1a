#include "preprocess/history/history.hpp"

#include <set>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "preprocess/files/table_stream.hpp"
#include "preprocess/history/row_reader.hpp"
#include "src/graph/match/point.hpp"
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
  const auto misfit = [&](const graph::PointFit& fit) {
    const graph::Edge& edge = roads.any_edge(fit.heading.link());
    const bool main = edge.section.valid() && !is_slip_road(edge.road_class);
    return fit.distance * (main ? 1 : handicap_of_slip_roads);
  };
  const std::vector<graph::PointFit> fits = match_point(dataset,
                                                        {.location = spot.location,
                                                         .radius = radius,
                                                         .bearing = spot.bearing,
                                                         .tolerance = tolerance,
                                                         .every_segment = true,
                                                         .only_best = true},
                                                        misfit);
  if (fits.empty()) {
    throw Error(fmt::format("no road{} within {} m of longitude {}, latitude {}",
                            spot.bearing ? " with that bearing" : "", radius.count(),
                            spot.location.lon(), spot.location.lat()));
  }
  const graph::PointFit& best = fits.front();
  spot.location = best.location;
  if (!spot.bearing && !roads.edge_of(best.heading.reversed()).valid()) spot.bearing = best.bearing;
}

/// What makes two rows the same.
auto identity(const IncidentReport& report) {
  const auto& spot = std::get<IncidentReport::Spot>(report.place);
  return std::tuple(report.start, report.end, spot.location.x, spot.location.y, spot.bearing,
                    spot.length, report.kind);
}
using Identities = std::set<decltype(identity({}))>;

/// Adds the rows of one file to a history. All arguments must outlive it.
class HistoryFile {
 public:
  HistoryFile(History& history, Identities& seen, const traffic::Model& model,
              const std::string& path, const HistoryFormat& format)
      : history_(history),
        seen_(seen),
        model_(model),
        path_(path),
        format_(format),
        zone_(format.time_zone.empty() ? model.dataset().provenance().time_zone
                                       : format.time_zone) {}

  void read() {
    constexpr std::size_t most_waiting = 200;  // parts of the file
    InputStream file(path_);
    std::vector<Table> waiting;  // for a date that shows the order of day and month
    const TableHead head = find_head(file, history_table(), format_.columns);
    RowReader reader(head.layout, format_, zone_);
    for_each_table(file, head, [&](Table&& table) {
      reader.study_times(table);
      waiting.push_back(std::move(table));
      if (reader.times().is_in_doubt() && waiting.size() <= most_waiting) return;
      reader.times().check(path_);
      for (const Table& part : std::exchange(waiting, {})) {
        for (const Table::Row& row : part.rows()) add(reader, row);
      }
    });
    reader.times().check(path_);
    check_share_of_use();
    check_lengths();
  }

 private:
  void add(RowReader& reader, const Table::Row& row) {
    ++history_.rows;
    ++rows_;
    const std::string line = fmt::format("{}:{}", path_, row.line());
    IncidentReport report;
    try {
      report = reader.read(row);
    } catch (const Error& error) {
      return leave_out("cannot be read", error.what());
    }
    const Instant start = report.start.value_or(never);
    if (report.end <= start)
      return leave_out(report.end == start ? "end when they start" : "end before they start", line);
    auto& spot = std::get<IncidentReport::Spot>(report.place);
    const graph::Box bounds = model_.dataset().snap_index().bounds();
    if (distance(bounds.nearest_to(spot.location), spot.location) > format_.radius) ++elsewhere_;
    try {
      move_to_road(model_.dataset(), spot, format_.radius);
      auto incident =
          std::make_shared<const traffic::Incident>(place_incident(model_, report, start));
      ++usable_;
      if (!seen_.insert(identity(report)).second)
        return count(history_.left_out, "repeat another row", line);
      history_.incidents.push_back(std::move(incident));
    } catch (const Error& error) {
      return leave_out("are off the map", fmt::format("{}: {}", line, error.what()));
    }
    if (spot.length && report.kind != traffic::IncidentKind::closure)
      lengths_.push_back(*spot.length);
    note_doubts(reader, line);
  }

  void leave_out(const std::string& cause, const std::string& example) {
    count(history_.left_out, cause, example);
    count(faults_, cause, example);
  }

  void note_doubts(const RowReader& reader, const std::string& line) {
    if (!reader.unknown_kind().empty()) {
      count(history_.doubts, "have an unknown kind and count as other; see --kind",
            fmt::format("{}: '{:.40}'", line, reader.unknown_kind()));
    }
    if (reader.was_local()) count(history_.doubts, "have no offset and are read in " + zone_, line);
    for (const std::string_view column : reader.missing_columns())
      count(history_.doubts, fmt::format("have no column {}; see --column", column), line);
  }

  /// The few rows that are left of a misread file are no sample of anything. A history of a far
  /// larger region than the map is fine, if much of it is left.
  void check_share_of_use() const {
    constexpr std::size_t plenty = 1000;
    const bool too_few =
        10 * usable_ < rows_ - elsewhere_ || (100 * usable_ < rows_ && usable_ < plenty);
    if (!too_few) return;
    const auto& [cause, remark] =
        *std::ranges::max_element(faults_, {}, [](const auto& fault) { return fault.second.rows; });
    throw Error(usable_ == 0
                    ? fmt::format("{}: none of its rows can be used: they {}, as at {}", path_,
                                  cause, remark.example)
                    : fmt::format("{}: only {} of its {} rows can be used, since {} {}, as at {}",
                                  path_, usable_, rows_, remark.rows, cause, remark.example));
  }

  void check_lengths() {
    constexpr std::size_t enough = 10;
    constexpr Metres shortest_usual_queue = 20_m;
    if (lengths_.size() < enough) return;
    const auto median = lengths_.begin() + std::ssize(lengths_) / 2;
    std::ranges::nth_element(lengths_, median);
    if (*median >= shortest_usual_queue) return;
    throw Error(
        fmt::format("{}: half of its queues are at most {:g} m long, so the lengths are probably "
                    "in miles or kilometres; say so with --column length_mi=NAME or "
                    "length_km=NAME",
                    path_, median->count()));
  }

  History& history_;
  Identities& seen_;
  const traffic::Model& model_;
  const std::string& path_;
  const HistoryFormat& format_;
  std::string zone_;
  std::size_t rows_ = 0;
  std::size_t usable_ = 0;
  std::size_t elsewhere_ = 0;  // outside the bounds of the map
  std::map<std::string, History::Remark> faults_;
  std::vector<Metres> lengths_;
};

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
    HistoryFile(history, seen, model, path, format).read();
  }
  if (history.incidents.empty()) {
    throw Error(fmt::format("{}: there are no rows below the header", fmt::join(paths, ", ")));
  }
  // The whole identity, so that the order of the rows and files does not matter.
  std::ranges::sort(history.incidents, {}, [](const auto& each) { return identity(each->report); });
  return history;
}

}  // namespace edsger::preprocess
