#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/table.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/fix_intake.hpp"
#include "src/base/table_cells.hpp"

// A Table holds all its rows, so a long file is read as many short tables with the same header.

namespace edsger::preprocess {
namespace {

struct CsvHeader {
  std::string text;  // with its line end
  std::size_t line;
  /// The names that make it a header of traces.
  std::vector<std::string> required;
};

/// Removes the first line and its end from the text, and returns it.
std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

std::vector<std::string> names_in(std::string_view line, char separator) {
  std::vector<std::string> names;
  for (const std::string_view cell : split(line, separator)) {
    std::string name(cell);
    std::erase(name, '"');
    names.emplace_back(trim_cell(name));
  }
  return names;
}

/// Consumes the file up to the end of its header. Empty if there is nothing in it.
std::optional<CsvHeader> take_csv_header(InputStream& file, const TraceOptions& options) {
  constexpr std::size_t most_title_lines = 100;
  std::string_view rest = file.buffer();
  if (trim(rest).empty()) return std::nullopt;
  if (rest.starts_with("PK\3\4") || rest.starts_with("\xD0\xCF\x11\xE0")) {
    throw Error(fmt::format("{}: this is a workbook or an archive; unpack it, or save it as CSV",
                            file.path()));
  }
  std::string_view likeliest = trim(rest).substr(0, trim(rest).find_first_of("\r\n"));
  std::string lacking = "the position and the time";
  std::ptrdiff_t most_found = 0;
  for (std::size_t number = 1; number <= most_title_lines && !rest.empty(); ++number) {
    const std::string_view line = take_line(rest);
    for (const char separator : {',', ';', '\t', '|'}) {
      const std::vector<std::string> names = names_in(line.substr(0, 1 << 14), separator);
      const TraceLayout layout(names, options.columns);
      const bool placed = layout.has_points() || layout.has(TraceColumn::line);
      const bool timed = layout.has(TraceColumn::time) || layout.has(TraceColumn::times) ||
                         (!layout.has_points() && placed && names.size() > 1);
      std::vector<std::string> found;
      for (const auto& position : layout.positions.values) {
        if (position) found.push_back(names[*position]);
      }
      if (placed && timed && layout.absent.empty()) {
        file.consume(file.buffer().size() - rest.size());
        return CsvHeader{std::string(line) + "\n", number, found};
      }
      if (std::ssize(found) <= most_found) continue;
      most_found = std::ssize(found);
      likeliest = line;
      lacking = placed ? "the time" : "the longitude and latitude, or for a line";
      if (!layout.absent.empty()) lacking = fmt::format("'{}'", layout.absent);
    }
  }
  throw Error(fmt::format(
      "{}: there is no column for {} in '{}'; expected a header such as trip,time,lon,lat, or name "
      "the columns as in --trace-column time=Zeit",
      file.path(), lacking, valid_utf8(likeliest.substr(0, 200))));
}

/// The length of the whole rows that the text begins with. A line end between quotes ends no row.
std::size_t length_of_whole_rows(std::string_view text) {
  std::size_t outside_quotes = 0;
  std::size_t anywhere = 0;
  bool quoted = false;
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i] == '"') quoted = !quoted;
    if (text[i] != '\n' && (text[i] != '\r' || text[i + 1] == '\n')) continue;
    anywhere = i + 1;
    if (!quoted) outside_quotes = anywhere;
  }
  // A quote that is still open after so much text is a stray one.
  constexpr std::size_t longest_quotation = 1 << 20;
  return outside_quotes == 0 && text.size() > longest_quotation ? anywhere : outside_quotes;
}

/// `lines_before` turns the table's line numbers into those of the file.
void add_csv_rows(const Table& table, const TraceLayout& layout, std::size_t lines_before,
                  FixIntake& intake) {
  for (const Table::Row& row : table.rows()) {
    TraceRecord record{&layout, lines_before + row.line()};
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
  constexpr std::size_t longest_row = 64 << 20;
  const std::optional<CsvHeader> header = take_csv_header(file, intake.options());
  if (!header) return;
  const std::vector<std::string_view> required(header->required.begin(), header->required.end());
  std::optional<TraceLayout> layout;
  std::size_t lines_read = header->line;
  for (bool more = true; more;) {
    more = file.read_more();
    const std::string_view text = file.buffer();
    const std::string_view rows = more ? text.substr(0, length_of_whole_rows(text)) : text;
    if (text.size() > longest_row) {
      throw Error(fmt::format("{}:{}: the row is longer than the limit of {} bytes", file.path(),
                              lines_read + 1, longest_row));
    }
    const Table table = Table::parse(header->text + std::string(rows), file.path(), required);
    if (!layout) {
      for (const std::string_view name : required) table.column(name);  // refuses two of one name
      layout.emplace(table.names(), intake.options().columns);
    }
    add_csv_rows(table, *layout, lines_read - 1, intake);
    const char line_end = rows.ends_with('\r') ? '\r' : '\n';
    lines_read += static_cast<std::size_t>(std::ranges::count(rows, line_end));
    file.consume(rows.size());
  }
}

}  // namespace edsger::preprocess
