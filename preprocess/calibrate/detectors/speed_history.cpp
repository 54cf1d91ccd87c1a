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

    const std::vector<Table::Row> rows = named.table.rows();
    TimeReader times(TimeZone(zone_), {format_.date_order});
    study_times(layout, rows, {Column::time}, times);
    times.check(file);
    for (const Table::Row& row : rows) read_row(layout, row, times, file);
    check_unit(file, named_unit || format_.unit);
  }

  Speed free_flow(std::size_t site) const { return free_flow_[site]; }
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
  /// Letter case and the kind of hyphen matter only where they tell two sites apart.
  std::optional<std::size_t> position_of(const std::string& site) const {
    if (const auto exact = positions_.find(site); exact != positions_.end()) return exact->second;
    const auto folded = by_folded_id_.find(folded_site_id(site));
    return folded != by_folded_id_.end() ? folded->second : std::nullopt;
  }

  /// Whether the names are those of sites. A row of readings may name one too, but it has a time.
  bool is_wide(const ColumnLayout& layout) const {
    if (layout.has(Column::site) && layout.has(Column::speed)) return false;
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
    layout.drop(Column::site);
    layout.drop(Column::speed);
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
    if (layout.has(Column::site))
      return add(cells, std::string((*row)[Column::site]), {layout.position(Column::speed)}, *time,
                 where);
    for (std::size_t column = 0; column < layout.names().size(); ++column) {
      if (column != layout.position(Column::time) &&
          std::ranges::count(layout.parts(Column::date), column) == 0)
        add(cells, layout.names()[column], {column}, *time, where);
    }
  }

  template <class Where>
  void leave_out(const std::string& cause, const Where& where) {
    auto& [count, first] = history_.left_out[cause];
    if (count++ == 0) first = where();
  }

  template <class Where>
  void add(const Table::Row& row, const std::string& site, Table::Column column, Instant time,
           const Where& where) {
    const auto drop = [&](const std::string& cause) {
      leave_out(cause, [&] { return fmt::format("{}, site '{:.60}'", where(), valid_utf8(site)); });
    };
    const auto position = position_of(site);
    if (!position) return drop("readings of unknown sites");
    if (const std::string& misfit = placed_[*position].misfit; !misfit.empty()) {
      return leave_out("readings of sites that fit no road",
                       [&] { return fmt::format("site '{}': {}", site, misfit); });
    }
    Speed speed;
    try {
      if (row.text(column).empty()) return drop("blank speeds");
      speed = unit_ * read_quantity(row, column, Column::speed, unit_.count(), -infinity, infinity);
    } catch (const Error&) {
      return drop("speeds that are no number");
    }
    if (speed < 0_kmh) return drop("negative speeds");
    if (speed == 0_kmh) return drop("speeds of 0, which archives write for a gap");
    if (speed > traffic::fastest_reading) return drop("impossible speeds");

    constexpr std::size_t most_cells = 400'000'000;  // 3 GB
    auto& sums =
        sums_[static_cast<SpeedHistory::Step>(std::floor(time.time_since_epoch() / Fading::step))];
    if (sums_.size() * placed_.size() > most_cells) {
      throw Error(fmt::format("{}: more than the limit of {} sites times steps of 5 minutes",
                              where(), most_cells));
    }
    sums.resize(placed_.size());
    of_free_flow_.push_back(static_cast<float>(std::max(speed, 1_kmh) / free_flow_[*position]));
    sums[*position].first += of_free_flow_.back();
    ++sums[*position].second;
    ++history_.readings;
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
      "speeds", {site, time, date, speed}, "site,time,speed_kmh", [](const ColumnLayout& layout) {
        return layout.first_missing({site, speed, time});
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
    if (std::ranges::all_of(paces, [&](const auto& row) { return std::isnan(row.second[site]); }))
      continue;
    kept.push_back(site);
    sites.push_back(std::move(list.sites[site]));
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
  for (const auto& [cause, found] : left_out) {
    lines.push_back(fmt::format("Left out {} {}{}", found.first, cause,
                                found.second.empty() ? "" : "; the first: " + found.second));
  }
  return lines;
}

}  // namespace edsger::preprocess
