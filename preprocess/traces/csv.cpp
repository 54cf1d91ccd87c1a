#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/files/table_stream.hpp"
#include "preprocess/traces/fix_intake.hpp"

namespace edsger::preprocess {
namespace {

TableHeader take_trace_header(InputStream& file, const TraceOptions& options) {
  const std::string_view text = trim(file.buffer());
  std::string_view likeliest = text.substr(0, text.find_first_of("\r\n"));
  std::string lacking = "the position and the time";
  std::size_t most_found = 0;
  const auto test = [&](std::string_view line, std::span<const std::string> names) {
    const TraceLayout layout(names, options.columns);
    const bool placed = layout.has_points() || layout.has(TraceColumn::line) || layout.has_ends();
    const bool timed = layout.has_ends()
                           ? layout.has(TraceColumn::time) &&
                                 (layout.has(TraceColumn::end) || layout.has(TraceColumn::duration))
                           : layout.has(TraceColumn::time) || layout.has(TraceColumn::times) ||
                                 (!layout.has_points() && placed && names.size() > 1);
    std::vector<std::string> found;
    for (const auto& position : layout.positions.values) {
      if (position) found.push_back(names[*position]);
    }
    if (placed && timed && layout.absent.empty()) return found;
    if (found.size() > most_found) {
      most_found = found.size();
      likeliest = line;
      lacking = placed ? "the time" : "the longitude and latitude, or for a line";
      if (!layout.absent.empty()) lacking = fmt::format("'{}'", layout.absent);
    }
    return std::vector<std::string>();
  };
  if (std::optional<TableHeader> header = take_header(file, test)) return std::move(*header);
  throw Error(fmt::format(
      "{}: there is no column for {} in '{}'; expected a header such as trip,time,lon,lat, or name "
      "the columns as in --trace-column time=Zeit",
      file.path(), lacking, valid_utf8(likeliest.substr(0, 200))));
}

void add_csv_rows(const Table& table, const TraceLayout& layout, FixIntake& intake) {
  for (const Table::Row& row : table.rows()) {
    TraceRecord record{&layout, row.line()};
    try {
      for (std::size_t i = 0; i < trace_columns.size(); ++i) {
        if (const auto position = layout.positions.values[i]) {
          record.cells.values[i] = row.text({*position});
        }
      }
    } catch (const Error&) {
      intake.leave_out(record.line, "rows with more cells than columns, or not in UTF-8");
      continue;
    }
    intake.add(record);
  }
}

}  // namespace

void read_csv_traces(InputStream& file, FixIntake& intake) {
  if (trim(file.buffer()).empty()) return;
  std::optional<TraceLayout> layout;
  for_each_table(file, take_trace_header(file, intake.options()), [&](const Table& table) {
    if (!layout) layout.emplace(table.names(), intake.options().columns);
    add_csv_rows(table, *layout, intake);
  });
}

}  // namespace edsger::preprocess
