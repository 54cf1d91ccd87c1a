#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/calibrate/detectors/speed_tables.hpp"

// The rows of a file of speeds.

namespace edsger::preprocess {

using traffic::Fading;

void SpeedTables::read_row(const ColumnLayout& layout, const Table::Row& cells, TimeReader& times,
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

std::nullopt_t SpeedTables::drop(const std::string& cause, const Cell& cell) {
  leave_out(cause, [&] {
    return fmt::format("{}:{}, site '{:.60}'", cell.file, cell.line, valid_utf8(cell.site));
  });
  return std::nullopt;
}

std::optional<std::size_t> SpeedTables::find_site(const Cell& cell) {
  const auto position = position_of(std::string(cell.site));
  if (!position) return drop("readings of unknown sites", cell);
  if (is_on_map(*position)) return position;
  leave_out("readings of sites that fit no road",
            [&] { return fmt::format("site '{}': {}", cell.site, placed_[*position].misfit); });
  return std::nullopt;
}

std::optional<Speed> SpeedTables::read_speed(const Table::Row& row, Table::Column column,
                                             const Cell& cell) {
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

std::optional<Seconds> SpeedTables::read_travel_time(const NamedRow& row, const Cell& cell) {
  try {
    if (const std::optional<Seconds> time = travel_time_in(row)) return time;
    return drop("travel times with no unit, which --column travel_time_s=NAME gives", cell);
  } catch (const Error&) {
    return drop("travel times that are blank, or no time above 0", cell);
  }
}

void SpeedTables::read_lane(const NamedRow& row, const Table::Row& cells, Instant time,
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

void SpeedTables::combine_rows(const std::string& file) {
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
    if (const auto speed = combine_lanes(values, timed_length(own, placed_[site]), bearing_of(own)))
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

void SpeedTables::add(std::size_t site, Instant time, Speed speed, const Cell& cell) {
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

}  // namespace edsger::preprocess
