#include "preprocess/calibrate/detectors/speed_tables.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

// A file of speeds as a whole: its layout and its unit.

namespace edsger::preprocess {
namespace {

/// The same for "A1-4" and "a1 4".
std::string folded_site_id(std::string_view id) {
  std::string folded = lower_case(id);
  std::ranges::replace_if(
      folded, [](char c) { return c == ' ' || c == '_'; }, '-');
  return folded;
}

}  // namespace

Speed free_flow_along(const graph::RoadGraph& roads, const traffic::PlacedSite& site) {
  return site.link.length / (Seconds(1e-3) + site.free_flow(roads));
}

SpeedTables::SpeedTables(const graph::Dataset& dataset, std::span<const traffic::Site> sites,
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

void SpeedTables::read(const std::string& file) {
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

SpeedHistory::Paces SpeedTables::take_paces() {
  SpeedHistory::Paces paces;
  while (!sums_.empty()) {
    const auto row = sums_.extract(sums_.begin());
    for (const auto& [sum, count] : row.mapped())
      paces[row.key()].push_back(count > 0 ? count / sum : no_reading);
  }
  return paces;
}

std::optional<std::size_t> SpeedTables::position_of(const std::string& site) const {
  if (const auto exact = positions_.find(site); exact != positions_.end()) return exact->second;
  const auto folded = by_folded_id_.find(folded_site_id(site));
  return folded != by_folded_id_.end() ? folded->second : std::nullopt;
}

bool SpeedTables::is_wide(const ColumnLayout& layout) const {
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

void SpeedTables::keep_only_time(ColumnLayout& layout) const {
  for (const Column column : speed_table().columns) {
    if (column != Column::time && column != Column::date) layout.drop(column);
  }
  for (const Column column : {Column::time, Column::date}) {
    if (!layout.is_given(column) && position_of(std::string(layout.name(column))))
      layout.drop(column);
  }
  if (!layout.has(Column::time)) layout.assign(Column::time, 0);
}

void SpeedTables::check_unit(const std::string& file, bool is_stated) {
  if (of_free_flow_.empty()) return;
  const auto fast = of_free_flow_.begin() + std::ssize(of_free_flow_) * 85 / 100;
  std::ranges::nth_element(of_free_flow_, fast);
  if (unit_ == one_mph ? *fast < 1.45 : *fast > 0.75) return;
  const std::string doubt =
      fmt::format("{}: its faster readings are {:.0f}% of free flow, so the unit is probably {}",
                  file, 100 * *fast, unit_ == one_mph ? "km/h" : "mph");
  if (!is_stated) throw Error(doubt + "; give --speed-unit mph, or kmh if the roads are that slow");
  history_.warnings.push_back(doubt);
}

}  // namespace edsger::preprocess
