#include "preprocess/calibrate/detectors/speed_history.hpp"

#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::preprocess {

using traffic::Fading;

namespace {

constexpr float no_reading = std::numeric_limits<float>::quiet_NaN();

Speed free_flow_along(const graph::RoadGraph& roads, const traffic::PlacedSite& site) {
  Seconds time(1e-3);
  for (const graph::Stretch& stretch : site.road)
    time += traffic::free_flow_time(roads.edges[roads.edge_of(stretch.heading)], stretch.length());
  return site.link.length / time;
}

/// The same for "A1-4" and "a1 4".
std::string folded_site_id(std::string_view id) {
  std::string folded = lower_case(id);
  std::ranges::replace_if(
      folded, [](char c) { return c == ' ' || c == '_'; }, '-');
  return folded;
}

class SpeedTables {
 public:
  SpeedTables(const graph::Dataset& dataset, std::span<const traffic::Site> sites,
              const SpeedFormat& format, SpeedHistory& history)
      : format_(format),
        zone_(format.time_zone.empty() ? dataset.provenance().time_zone : format.time_zone),
        history_(history),
        sites_(sites),
        placed_(place_sites(dataset, sites)) {
    for (const traffic::Site& site : sites) {
      free_flow_.push_back(free_flow_along(dataset.roads(), placed_[free_flow_.size()]));
      positions_.emplace(site.id, free_flow_.size() - 1);
      const auto [folded, is_new] =
          by_folded_id_.emplace(folded_site_id(site.id), free_flow_.size() - 1);
      if (!is_new) folded->second = std::nullopt;
    }
  }

  void read(const std::string& file) {
    TableKind kind = speed_table();
    kind.lacks = [&](const ColumnLayout& layout) {
      return is_wide(layout) ? "" : speed_table().lacks(layout);
    };
    NamedTable named = NamedTable::read(file, kind, format_.columns);
    ColumnLayout& layout = named.layout;
    const bool wide = is_wide(layout);
    if (wide) keep_only_time(layout);
    std::optional<Speed> named_unit;
    try {
      named_unit = traffic::speed_unit(layout);
    } catch (const Error& error) {
      throw Error(fmt::format("{}: {}", file, error.what()));
    }
    if (named_unit && format_.unit && named_unit != format_.unit) {
      throw Error(fmt::format("{}: the column '{}' names another unit than --speed-unit", file,
                              layout.name(Column::speed)));
    }
    unit_ = named_unit.value_or(format_.unit.value_or(1_kmh));
    of_free_flow_.clear();
    has_doubted_status_ = false;

    const std::vector<Table::Row> rows = named.table.rows();
    TimeReader times(TimeZone(zone_), {format_.date_order});
    study_times(layout, rows, {Column::time}, times);
    times.check(file);
    for (const Table::Row& row : rows) read_row(layout, row, times, file);
    combine_rows(file);
    if (layout.has(Column::speed) || wide) check_unit(file, named_unit || format_.unit);
  }

  Speed free_flow(std::size_t site) const { return free_flow_[site]; }
  bool is_on_map(std::size_t site) const { return placed_[site].misfit.empty(); }
  /// By step, for every site of the list.
  SpeedHistory::Paces take_paces() {
    SpeedHistory::Paces paces;
    while (!sums_.empty()) {
      const auto row = sums_.extract(sums_.begin());
      for (const auto& [sum, count] : row.mapped())
        paces[row.key()].push_back(count > 0 ? count / sum : no_reading);
    }
    return paces;
  }

 private:
  /// Where a value stands, for messages.
  struct Cell {
    std::string_view file;
    std::size_t line;
    std::string_view site;
  };
  /// A row that waits for the others of its site and time.
  struct LaneRow {
    std::pair<Instant, std::size_t> time_and_site;
    std::size_t line;
    LaneValue value;
  };

  /// Letter case and the kind of hyphen matter only where they tell two sites apart.
  std::optional<std::size_t> position_of(const std::string& site) const {
    if (const auto exact = positions_.find(site); exact != positions_.end()) return exact->second;
    const auto folded = by_folded_id_.find(folded_site_id(site));
    return folded != by_folded_id_.end() ? folded->second : std::nullopt;
  }

  /// Whether the names are those of sites. A row of readings may name one too, but it has a time.
  bool is_wide(const ColumnLayout& layout) const {
    if (layout.has(Column::site) && (layout.has(Column::speed) || layout.has(Column::travel_time)))
      return false;
    std::size_t sites = 0;
    bool has_number = false;
    for (const std::string& name : layout.names()) {
      if (position_of(name)) {
        ++sites;
      } else if (WrittenTime::parse(name)) {
        // The id of a site that is not listed may look like a number of seconds or days.
        if (!parse_number(name)) return false;
        has_number = true;
      }
    }
    return sites > (has_number && !layout.has(Column::time) ? 1 : 0) && layout.names().size() > 1;
  }

  /// A site may have any name, also a usual one of a column.
  void keep_only_time(ColumnLayout& layout) const {
    for (const Column column : speed_table().columns) {
      if (column != Column::time && column != Column::date) layout.drop(column);
    }
    for (const Column column : {Column::time, Column::date}) {
      if (!layout.is_given(column) && position_of(std::string(layout.name(column))))
        layout.drop(column);
    }
    if (!layout.has(Column::time)) layout.assign(Column::time, 0);
  }

  void read_row(const ColumnLayout& layout, const Table::Row& cells, TimeReader& times,
                const std::string& file) {
    const auto where = [&] { return fmt::format("{}:{}", file, cells.line()); };
    std::optional<NamedRow> row;
    try {
      row.emplace(layout, cells);
    } catch (const Error&) {
      return leave_out("rows with more cells than columns, or not in UTF-8", where);
    }
    const std::optional<Instant> time = times.read_next(row->time(Column::time));
    if (!time) return leave_out("rows whose time cannot be read", where);
    if (*time > now_ + std::chrono::days(1))
      return leave_out("rows with a time in the future", where);
    if (layout.has(Column::site)) return read_lane(*row, cells, *time, file);
    for (std::size_t column = 0; column < layout.names().size(); ++column) {
      if (column == layout.position(Column::time) ||
          std::ranges::count(layout.parts(Column::date), column) > 0)
        continue;
      const Cell cell{file, cells.line(), layout.names()[column]};
      const std::optional<std::size_t> site = find_site(cell);
      if (const auto speed = site ? read_speed(cells, {column}, cell) : std::nullopt) {
        add(site.value_or(0), *time, *speed, cell);
        ++history_.readings;
      }
    }
  }

  template <class Where>
  void leave_out(const std::string& cause, const Where& where) {
    auto& [count, first] = history_.left_out[cause];
    if (count++ == 0) first = where();
  }

  std::nullopt_t drop(const std::string& cause, const Cell& cell) {
    leave_out(cause, [&] {
      return fmt::format("{}:{}, site '{:.60}'", cell.file, cell.line, valid_utf8(cell.site));
    });
    return std::nullopt;
  }

  std::optional<std::size_t> find_site(const Cell& cell) {
    const auto position = position_of(std::string(cell.site));
    if (!position) return drop("readings of unknown sites", cell);
    if (is_on_map(*position)) return position;
    leave_out("readings of sites that fit no road",
              [&] { return fmt::format("site '{}': {}", cell.site, placed_[*position].misfit); });
    return std::nullopt;
  }

  std::optional<Speed> read_speed(const Table::Row& row, Table::Column column, const Cell& cell) {
    Speed speed;
    try {
      if (row.text(column).empty()) return drop("blank speeds", cell);
      speed = unit_ * read_quantity(row, column, Column::speed, unit_.count(), -infinity, infinity);
    } catch (const Error&) {
      return drop("speeds that are no number", cell);
    }
    if (speed < 0_kmh) return drop("negative speeds", cell);
    if (speed == 0_kmh) return drop("speeds of 0, which archives write for a gap", cell);
    if (speed > fastest_reading) return drop("impossible speeds", cell);
    return speed;
  }

  std::optional<Seconds> read_travel_time(const NamedRow& row, const Cell& cell) {
    try {
      if (const std::optional<Seconds> time = travel_time_in(row)) return time;
      return drop("travel times with no unit, which --column travel_time_s=NAME gives", cell);
    } catch (const Error&) {
      return drop("travel times that are blank, or no time above 0", cell);
    }
  }

  void read_lane(const NamedRow& row, const Table::Row& cells, Instant time,
                 const std::string& file) {
    const Cell cell{file, row.line(), row[Column::site]};
    const std::optional<std::size_t> site = find_site(cell);
    if (!site) return;
    if (const auto exclusion = exclusion_of(row)) {
      drop(fmt::format("rows that mark {}", exclusion->mark), cell);
      return;
    }
    if (const std::string doubt = has_doubted_status_ ? "" : doubt_about_status(row);
        !doubt.empty()) {
      history_.warnings.push_back(fmt::format("{}: {}", file, doubt));
      has_doubted_status_ = true;
    }
    const auto keep = [&](const auto& value) {
      if (value) lanes_.push_back({{time, *site}, row.line(), lane_value(row, *value)});
    };
    if (gives_travel_time(row)) return keep(read_travel_time(row, cell));
    keep(read_speed(cells, {row.layout().position(Column::speed)}, cell));
  }

  void combine_rows(const std::string& file) {
    std::vector<LaneRow> rows = std::exchange(lanes_, {});
    std::ranges::sort(rows, {},
                      [](const LaneRow& row) { return std::pair(row.time_and_site, row.line); });
    std::vector<LaneValue> values;
    for (std::size_t first = 0; first < rows.size(); first += values.size()) {
      const auto [time, site] = rows[first].time_and_site;
      values.clear();
      for (std::size_t i = first; i < rows.size() && rows[i].time_and_site == std::pair(time, site);
           ++i)
        values.push_back(std::move(rows[i].value));
      const traffic::Site& own = sites_[site];
      if (const auto speed =
              combine_lanes(values, timed_length(own, placed_[site]), bearing_of(own)))
        add(site, time, *speed, {file, rows[first].line});
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (values[i].misfit.empty()) {
          ++history_.readings;
        } else {
          drop(fmt::format("rows that give {}", values[i].misfit),
               {file, rows[first + i].line, own.id});
        }
      }
    }
  }

  void add(std::size_t site, Instant time, Speed speed, const Cell& cell) {
    constexpr std::size_t most_cells = 400'000'000;  // 3 GB
    auto& sums =
        sums_[static_cast<SpeedHistory::Step>(std::floor(time.time_since_epoch() / Fading::step))];
    if (sums_.size() * placed_.size() > most_cells) {
      throw Error(fmt::format("{}:{}: more than the limit of {} sites times steps of 5 minutes",
                              cell.file, cell.line, most_cells));
    }
    sums.resize(placed_.size());
    of_free_flow_.push_back(static_cast<float>(std::max(speed, 1_kmh) / free_flow_[site]));
    sums[site].first += of_free_flow_.back();
    ++sums[site].second;
  }

  /// Most roads flow freely for a good part of the day. A mile is 1.6 km, so the limits lie about
  /// halfway to that.
  void check_unit(const std::string& file, bool is_stated) {
    if (of_free_flow_.empty()) return;
    const auto fast = of_free_flow_.begin() + std::ssize(of_free_flow_) * 85 / 100;
    std::ranges::nth_element(of_free_flow_, fast);
    if (unit_ == one_mph ? *fast < 1.45 : *fast > 0.75) return;
    const std::string doubt =
        fmt::format("{}: its faster readings are {:.0f}% of free flow, so the unit is probably {}",
                    file, 100 * *fast, unit_ == one_mph ? "km/h" : "mph");
    if (!is_stated)
      throw Error(doubt + "; give --speed-unit mph, or kmh if the roads are that slow");
    history_.warnings.push_back(doubt);
  }

  const SpeedFormat& format_;
  std::string zone_;
  SpeedHistory& history_;
  std::span<const traffic::Site> sites_;
  Instant now_ = Clock().now();
  std::vector<traffic::PlacedSite> placed_;
  std::vector<Speed> free_flow_;
  std::unordered_map<std::string, std::size_t> positions_;
  std::unordered_map<std::string, std::optional<std::size_t>> by_folded_id_;
  /// By step and site: the sum of the speeds over free flow, and their number.
  std::map<SpeedHistory::Step, std::vector<std::pair<float, float>>> sums_;
  /// Of the file at hand.
  Speed unit_;
  std::vector<float> of_free_flow_;
  std::vector<LaneRow> lanes_;
  bool has_doubted_status_ = false;
};

/// Drops what a detector repeats for more than two hours. Returns how many readings that is. If
/// most readings repeat the one before, the table is rounded or made up, and it drops none.
std::size_t drop_stuck_readings(SpeedHistory::Paces& paces) {
  constexpr SpeedHistory::Step longest_run = 24;
  std::vector<std::pair<float, SpeedHistory::Step>> runs(paces.begin()->second.size());
  std::vector<float*> stuck;
  std::ptrdiff_t surplus_of_repeats = 0;
  for (auto& [step, row] : paces) {
    for (std::size_t site = 0; site < row.size(); ++site) {
      if (std::isnan(row[site])) continue;
      surplus_of_repeats += row[site] == runs[site].first ? 1 : -1;
      if (row[site] != runs[site].first) runs[site] = {row[site], step};
      if (step - runs[site].second > longest_run) stuck.push_back(&row[site]);
    }
  }
  if (surplus_of_repeats > 0) return 0;
  for (float* pace : stuck) *pace = no_reading;
  return stuck.size();
}

/// A table that has a row for every quarter or whole hour holds each row until the next.
void hold_between_rows(SpeedHistory::Paces& paces) {
  constexpr SpeedHistory::Step longest = 12;
  std::vector<SpeedHistory::Step> gaps;
  for (auto row = std::next(paces.begin()); row != paces.end(); ++row)
    gaps.push_back(row->first - std::prev(row)->first);
  if (gaps.empty()) return;
  std::ranges::sort(gaps);
  const SpeedHistory::Step usual = std::min(gaps[gaps.size() / 2], longest);
  SpeedHistory::Paces held;
  for (const auto& [step, row] : paces) {
    for (SpeedHistory::Step later = step + 1; later < step + usual; ++later) held[later] = row;
  }
  paces.merge(held);
}

}  // namespace

const TableKind& speed_table() {
  using enum Column;
  static const TableKind speeds{
      "speeds", with_lane_columns({site, time, date, speed, travel_time, direction}),
      "site,time,speed_kmh", [](const ColumnLayout& layout) {
        return layout.first_missing({site, layout.has(travel_time) ? travel_time : speed, time});
      }};
  return speeds;
}

SpeedHistory::SpeedHistory(const graph::Dataset& dataset, traffic::SiteList list,
                           std::span<const std::string> files, const SpeedFormat& format) {
  if (!list.faults.empty())
    left_out["rows of the table of sites"] = {list.faults.size(), list.faults.front()};
  SpeedTables tables(dataset, list.sites, format, *this);
  for (const std::string& file : files) tables.read(file);
  paces = tables.take_paces();
  if (paces.empty()) {
    std::string message = "no speed is usable";
    for (const std::string& line : summary()) message += "\n" + line;
    throw Error(message);
  }
  if (const std::size_t stuck = drop_stuck_readings(paces); stuck > 0) {
    left_out["readings of detectors that were stuck at one speed"].first = stuck;
    readings -= stuck;
  }
  hold_between_rows(paces);

  // The sites that never spoke leave their road to their neighbours.
  std::vector<std::size_t> kept;
  for (std::size_t site = 0; site < list.sites.size(); ++site) {
    traffic::Site& one = list.sites[site];
    one.version.reset();  // a profile outlives the versions of a table
    one.silent =
        std::ranges::all_of(paces, [&](const auto& row) { return std::isnan(row.second[site]); });
    if (!one.silent) kept.push_back(site);
    if (tables.is_on_map(site)) (one.silent ? silent_sites : sites).push_back(std::move(one));
  }
  placed = place_sites(dataset, sites);
  for (const traffic::PlacedSite& site : placed)
    free_flow.push_back(free_flow_along(dataset.roads(), site));
  for (auto& [step, row] : paces) {
    for (std::size_t i = 0; i < kept.size(); ++i)
      row[i] = static_cast<float>(row[kept[i]] * (free_flow[i] / tables.free_flow(kept[i])));
    row.resize(kept.size());
  }
}

std::vector<std::string> SpeedHistory::summary() const {
  std::vector<std::string> lines = warnings;
  if (!paces.empty()) {
    lines.push_back(fmt::format("Read {} speeds of {} sites, from {} to {}", readings, sites.size(),
                                format_instant(time_of(paces.begin()->first)),
                                format_instant(time_of(paces.rbegin()->first))));
  }
  if (!silent_sites.empty()) {
    lines.push_back(fmt::format("{} sites have no usable reading; the first: '{}'",
                                silent_sites.size(), silent_sites.front().id));
  }
  for (const auto& [cause, found] : left_out) {
    lines.push_back(fmt::format("Left out {} {}{}", found.first, cause,
                                found.second.empty() ? "" : "; the first: " + found.second));
  }
  return lines;
}

}  // namespace edsger::preprocess
