#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/speeds/readers.hpp"
#include "src/base/table_cells.hpp"
#include "src/base/times/time_reader.hpp"

// A table with a row for each reading: site,time,speed_kmh, or a place instead of the site, or a
// travel time or a state instead of the speed.

namespace edsger::plugin::speeds {
namespace {

constexpr std::string_view speeds_source = "the publication";

std::string lacks_for_live_speeds(const ColumnLayout& layout) {
  const bool has_site = layout.has(Column::site);
  const bool has_place = traffic::has_place(layout);
  if (!has_site && !has_place) return "the site or its place";
  const bool may_list_sites = has_site && has_place;
  const bool has_value =
      layout.has(Column::speed) || layout.has(Column::travel_time) || layout.has(Column::state);
  return has_value || may_list_sites ? "" : "the speed";
}

/// Tables of sites and of segments may have a date too, such as that of their last change.
bool has_time_of_readings(const ColumnLayout& layout) {
  const std::string name = bare_name(layout.name(Column::time));
  return layout.is_given(Column::time) || name.starts_with("time") || name == "datetime" ||
         name == "measuredat";
}

/// A table of sites may say in which state of a country each lies, or how long it usually takes.
/// Its sites are under `id`.
bool lists_sites(const ColumnLayout& layout) {
  const auto is_measured = [&](Column column) {
    return layout.has(column) &&
           (bare_name(layout.name(Column::site)) == "site" || layout.is_given(column));
  };
  return !layout.has(Column::speed) && layout.has(Column::site) && traffic::has_place(layout) &&
         !has_time_of_readings(layout) && !is_measured(Column::state) &&
         !is_measured(Column::travel_time);
}

/// Old readings must not pass for new ones because their column has an unusual name.
void notice_time_column(NamedTable& named, std::vector<std::string>& notes) {
  constexpr std::size_t sampled_rows = 20;
  ColumnLayout& layout = named.layout;
  const std::vector<Table::Row> rows = named.table.rows();
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < layout.names().size() && !rows.empty(); ++i) {
    const std::string name = bare_name(layout.names()[i]);
    // A number alone is as likely an id.
    const bool may_be_number = name.find("time") != name.npos || name.find("stamp") != name.npos ||
                               name.find("epoch") != name.npos;
    const auto has_time = [&](const Table::Row& row) {
      try {
        const std::string_view cell = row.text({i});
        const auto time = WrittenTime::parse(cell);
        return time && (cell.find(':') != cell.npos || (may_be_number && time->has_offset()));
      } catch (const Error&) {
        return false;
      }
    };
    if (std::ranges::none_of(std::span(rows).first(std::min(rows.size(), sampled_rows)),
                             has_time) ||
        layout.is_taken(i))
      continue;
    if (found) {
      throw Error(
          fmt::format("both '{:.40}' and '{:.40}' may be the time of the readings; say "
                      "which, as in columns=time={}",
                      valid_utf8(layout.names()[*found]), valid_utf8(layout.names()[i]), i + 1));
    }
    found = i;
  }
  if (!found) {
    notes.emplace_back("it has no column 'time', so its speeds are taken to be of now");
    return;
  }
  layout.assign(Column::time, *found);
  notes.push_back(fmt::format("its column '{:.40}' is taken for the time of the readings",
                              valid_utf8(layout.name(Column::time))));
}

std::variant<Speed, Seconds> value_in(const NamedRow& row, std::optional<Speed> unit) {
  if (gives_travel_time(row)) {
    if (const std::optional<Seconds> time = travel_time_in(row)) return *time;
    row.fail(Column::travel_time,
             "it names no unit; call it travel_time_s or travel_time_min, or say so, as in "
             "columns=travel_time_s=NAME");
  }
  if (!unit) row.fail(Column::state, "the cell is empty");
  return *unit * row.number(Column::speed, 0, std::floor(fastest_reading / *unit));
}

/// Rows that place one site in two directions would leave it on the side of whichever comes last.
void skip_sites_with_no_side(Batch& batch, const traffic::CodedDirections& codes) {
  std::map<std::string, std::string> reasons = codes.drop_doubtful(batch.sites);
  std::unordered_map<std::string, Degrees> bearings;
  for (const traffic::Site& site : batch.sites) {
    const std::optional<Degrees> own = bearing_of(site);
    if (own &&
        graph::angle_between(*own, bearings.try_emplace(site.id, *own).first->second) > 135_deg)
      reasons[site.id] =
          "its rows put it on both sides of the road; each direction needs a site of its own";
  }
  for (const SiteRecord& record : batch.records) {
    if (reasons.contains(record.site)) batch.skipped.push_back({record.site, reasons[record.site]});
  }
  std::erase_if(batch.records,
                [&](const SiteRecord& record) { return reasons.contains(record.site); });
  std::erase_if(batch.sites, [&](const traffic::Site& site) { return reasons.contains(site.id); });
}

void read_readings(const NamedTable& named, const TimeZone& zone, Batch& batch,
                   std::vector<std::string>& notes) {
  const ColumnLayout& layout = named.layout;
  const std::optional<Speed> unit = traffic::speed_unit(layout);
  if (!unit && (layout.has(Column::speed) ||
                !(layout.has(Column::state) || layout.has(Column::travel_time)))) {
    throw Error(
        "measured speeds need a column that names their unit: speed_kmh or speed_mph. "
        "Another may be named so, as in columns=speed_kmh=NAME");
  }
  const std::vector<Table::Row> rows = named.table.rows();
  TimeReader times(zone);
  study_times(layout, rows, {Column::time}, times);
  std::string doubt;
  traffic::CodedDirections codes;
  for (const Table::Row& cells : rows) {
    add_or_skip(batch, [&](std::string& id) {
      const NamedRow row(layout, cells);
      traffic::Site own = traffic::read_place(row);
      const bool is_named =
          layout.has(Column::site) && (!row[Column::site].empty() || own.line.empty());
      id = is_named ? read_site_id(row[Column::site]) : id_of_place(own);
      if (const auto exclusion = exclusion_of(row)) exclusion->raise(row);
      if (doubt.empty()) doubt = doubt_about_status(row);
      SiteRecord record{id};
      if (layout.has(Column::time)) {
        record.other_times = times.meanings(row.time(Column::time));
        if (record.other_times.empty()) row.fail_as_time(Column::time);
        record.time = record.other_times.front();
        record.other_times.erase(record.other_times.begin());
      }
      record.state = read_state(row[Column::state], row[Column::speed], row.line());
      if (record.state.empty()) record.channels.push_back({lane_value(row, value_in(row, unit))});
      batch.records.push_back(std::move(record));
      own.id = id;
      codes.add(own, row[Column::direction]);
      if (!own.line.empty()) batch.sites.push_back(std::move(own));
    });
  }
  skip_sites_with_no_side(batch, codes);
  if (!doubt.empty()) notes.push_back(std::move(doubt));
}

}  // namespace

const TableKind& live_speed_table() {
  using enum Column;
  static const TableKind speeds{
      "feed",
      with_lane_columns({site, time, date, speed, travel_time, state, lon, lat, east_west,
                         north_south, bearing, direction, geometry, from_node, to_node}),
      "site,time,speed_kmh", lacks_for_live_speeds, true};
  return speeds;
}

bool is_site_speeds(const feeds::Document& document) {
  constexpr std::size_t enough = 4096;  // bytes, for the titles and the header
  const ColumnNames& given = document.settings.columns;
  if (document.root || given.contains("from_node") || given.contains("to_node")) return false;
  const TableHead head =
      TableHead::find(document.text.substr(0, enough), {}, live_speed_table(), given);
  const ColumnLayout& layout = head.layout;
  const auto names_node = [](const std::string& name) {
    return lower_case(name).starts_with("from");
  };
  const bool has_nodes = std::ranges::any_of(layout.names(), names_node);
  if (has_nodes && !has_time_of_readings(layout) && !layout.is_given(Column::site)) return false;
  if (!layout.has(Column::site) && !traffic::has_place(layout)) return !given.empty() && !has_nodes;
  return lacks_for_live_speeds(layout).empty() || layout.has(Column::time) || !given.empty();
}

feeds::Publication read_site_speeds(const feeds::Document& document) {
  NamedTable named = NamedTable::parse(document.text, std::string(speeds_source),
                                       live_speed_table(), document.settings.columns);
  const auto batch = std::make_shared<Batch>();
  feeds::Publication publication{.format = feeds::Format::speeds,
                                 .scope = feeds::Publication::Scope::records,
                                 .speeds = batch};
  if (!lists_sites(named.layout)) {
    if (!named.layout.has(Column::time)) notice_time_column(named, publication.notes);
    read_readings(named, document.zone, *batch, publication.notes);
    return publication;
  }
  if (named.layout.has(Column::state))
    publication.notes.emplace_back(
        "it is a table of sites, so its column 'state' is not read; for states of traffic, name "
        "the sites' column 'site'");
  if (named.layout.has(Column::travel_time))
    publication.notes.emplace_back(
        "it is a table of sites, so its travel times are not read; if they are measured, add a "
        "column 'time' or name the sites' column 'site'");
  traffic::SiteList list = traffic::read_site_table(named, Column::site, speeds_source);
  *batch = {.sites = std::move(list.sites), .is_site_table = true};
  for (std::string& fault : list.faults) batch->skipped.push_back({"", std::move(fault)});
  return publication;
}

}  // namespace edsger::plugin::speeds
