#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/speeds/readers.hpp"
#include "src/base/times/date_order_guess.hpp"

// A table with a row for each reading: site,time,speed_kmh, or a place instead of the site, or a
// state instead of the speed.

namespace edsger::plugin::speeds {
namespace {

/// The header is the row that names a speed with its unit, or else a state. So it is found also if
/// no row follows, or a broken one does.
Table table_of_speeds(std::string_view text) {
  constexpr int most_cells = 200;  // of the titles and the header
  std::vector<std::string_view> required;
  bool has_state = false;
  std::size_t start = 0;
  for (int cell = 0; cell < most_cells && start < text.size() && required.empty(); ++cell) {
    const std::size_t end = std::min(text.find_first_of(",;\t|\r\n\"", start), text.size());
    const std::string_view name = trim(text.substr(start, end - start));
    const bool is_prose = std::ranges::count(name, ' ') > 1;  // as a title is
    if (!is_prose && traffic::names_speed(name) && traffic::unit_in_name(name))
      required.push_back(name);
    has_state = has_state || names_state(name);
    start = end + 1;
  }
  if (required.empty() && has_state) required.emplace_back("state");
  return Table::parse(text, "the publication", required);
}

/// Empty unless the table's dates show it.
std::optional<DateOrder> date_order_of(const Table& table, Table::Column column) {
  DateOrderGuess dates;
  for (const Table::Row& row : table.rows()) {
    try {
      const std::string_view text = row.text(column);
      if (const auto time = WrittenTime::parse(text)) dates.study(*time, text);
    } catch (const Error&) {  // the row is skipped when it is read
    }
  }
  return dates.order();
}

/// Gives a record every time that the cell may mean.
void read_times(const Table::Row& row, Table::Column column, std::optional<DateOrder> order,
                const TimeZone& zone, SiteRecord& record) {
  const auto add = [&](std::optional<Instant> time) {
    if (!record.time) record.time = time;
    if (time && time != record.time && std::ranges::count(record.other_times, *time) == 0)
      record.other_times.push_back(*time);
  };
  const auto written = WrittenTime::parse(row.text(column));
  for (const DateOrder one : {DateOrder::day_first, DateOrder::month_first}) {
    if (!written || order.value_or(one) != one) continue;
    add(written->instant(one, zone));
    add(written->instant(one, zone, never));
  }
  if (record.time) return;
  row.fail(column,
           fmt::format("'{:.40}' is not a time: expected ISO 8601, Unix seconds or a date and a "
                       "clock, such as 21.06.2026 17:30",
                       row.text(column)));
}

}  // namespace

bool is_site_speeds(const feeds::Document& document) {
  constexpr std::size_t enough = 4096;  // bytes, for the titles and the header
  if (document.root) return false;
  try {
    const std::string_view head = document.text.substr(0, enough);
    const Table table =
        table_of_speeds(head.size() < enough ? head : head.substr(0, head.find_last_of("\r\n")));
    const auto names_node = [](const std::string& name) {
      return lower_case(name).starts_with("from");
    };
    return (traffic::find_site_column(table) || traffic::PlaceColumns(table)) &&
           (traffic::find_time_column(table) || std::ranges::none_of(table.names(), names_node));
  } catch (const Error&) {
    return false;
  }
}

feeds::Publication read_site_speeds(const feeds::Document& document) {
  const Table table = table_of_speeds(document.text);
  const auto site = traffic::find_site_column(table);
  const auto time = traffic::find_time_column(table);
  const auto speed = traffic::find_speed_column(table.names());
  const auto state = table.find("state");
  const traffic::PlaceColumns place(table);
  const auto batch = std::make_shared<Batch>();
  feeds::Publication publication{.format = feeds::Format::speeds,
                                 .scope = feeds::Publication::Scope::records,
                                 .speeds = batch};
  // A table of sites may say in which state of a country each lies. Its sites are under `id`.
  if (!speed && site && place && !time && (!state || !table.find("site"))) {
    if (state)
      publication.notes.emplace_back(
          "it is a table of sites, so its column 'state' is not read; for states of traffic, name "
          "the sites' column 'site'");
    traffic::SiteList list = traffic::read_site_table(table, "the publication");
    *batch = {.sites = std::move(list.sites), .is_site_table = true};
    for (std::string& fault : list.faults) batch->skipped.push_back({"", std::move(fault)});
    return publication;
  }
  const std::optional<Speed> unit =
      speed ? traffic::unit_in_name(table.names()[speed->index]) : std::nullopt;
  if (!unit && (speed || !state))
    throw Error("measured speeds need a column that names their unit: speed_kmh or speed_mph");
  if (!time)
    publication.notes.emplace_back("it has no column 'time', so its speeds are taken to be of now");

  const std::optional<DateOrder> order = time ? date_order_of(table, *time) : std::nullopt;
  for (const Table::Row& row : table.rows()) {
    add_or_skip(*batch, [&](std::string& id) {
      traffic::Site own = place.read(row);
      id = site && (!row.text(*site).empty() || own.line.empty()) ? read_site_id(row.text(*site))
                                                                  : id_of_place(own);
      SiteRecord record{id};
      if (time) read_times(row, *time, order, document.zone, record);
      if (state)
        record.state = read_state(row.text(*state), speed ? row.text(*speed) : "", row.line());
      if (record.state.empty()) {
        if (!speed || !unit) row.fail(state.value(), "the cell is empty");
        const double highest = std::floor(traffic::fastest_reading / *unit);
        record.channels.push_back({.value = *unit * row.number(*speed, 0, highest)});
      }
      batch->records.push_back(std::move(record));
      own.id = id;
      if (!own.line.empty()) batch->sites.push_back(std::move(own));
    });
  }
  return publication;
}

}  // namespace edsger::plugin::speeds
