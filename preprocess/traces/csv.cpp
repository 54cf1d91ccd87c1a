#include "edsger/base/error.hpp"
#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/trace_formats.hpp"

namespace edsger::preprocess {
namespace {

std::string lacks_for_traces(const ColumnLayout& layout) {
  using enum Column;
  if (layout.has_point()) return layout.has(time) || layout.has(times) ? "" : "the time";
  // A line may have its times as further coordinates.
  if (layout.has(line)) return layout.names().size() > 1 ? "" : "the time";
  if (layout.has_ends()) {
    if (!layout.has(start)) return "the trip's start";
    return layout.has(end) || layout.has(duration) ? "" : "the trip's end or duration";
  }
  if (layout.has(from_lon) || layout.has(to_lon))
    return layout.first_missing({from_lon, from_lat, to_lon, to_lat});
  return "the position";
}

}  // namespace

const TableKind& trace_table() {
  using enum Column;
  static const TableKind traces{
      "traces",
      {trip,        vehicle, id,    time,       date,     lon,      lat,      east_west,
       north_south, valid,   line,  times,      interval, missing,  from_lon, from_lat,
       to_lon,      to_lat,  start, start_date, end,      end_date, duration},
      "vehicle,time,lon,lat",
      lacks_for_traces};
  return traces;
}

void read_csv_traces(InputStream& file, const TableHead& head, FixIntake& intake) {
  for_each_table(file, head, [&](const Table& table) {
    for (const Table::Row& row : table.rows()) {
      std::optional<NamedRow> named;
      try {
        named.emplace(head.layout, row);
      } catch (const Error&) {
        intake.leave_out(row.line(), "rows with more cells than columns, or not in UTF-8");
        continue;
      }
      intake.add(*named);
    }
  });
}

}  // namespace edsger::preprocess
