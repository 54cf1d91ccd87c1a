#include "preprocess/files/table_stream.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/row_scanner.hpp"

namespace edsger::preprocess {
namespace {

/// Removes the first line and its end from the text, and returns it.
std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

std::vector<std::string> names_in(std::string_view line, char separator) {
  std::vector<std::string> names;
  RowScanner{line, separator}.next(names);
  return names;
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

}  // namespace

std::optional<TableHeader> take_header(InputStream& file, const HeaderTest& test) {
  constexpr std::size_t most_title_lines = 100;
  std::string_view rest = file.buffer();
  if (rest.starts_with("PK\3\4") || rest.starts_with("\xD0\xCF\x11\xE0")) {
    throw Error(fmt::format("{}: this is a workbook or an archive; unpack it, or save it as CSV",
                            file.path()));
  }
  for (std::size_t number = 1; number <= most_title_lines && !rest.empty(); ++number) {
    const std::string_view line = take_line(rest);
    for (const char separator : {',', ';', '\t', '|'}) {
      std::vector<std::string> required = test(line, names_in(line.substr(0, 1 << 14), separator));
      if (required.empty()) continue;
      file.consume(file.buffer().size() - rest.size());
      return TableHeader{std::string(line) + "\n", number, std::move(required)};
    }
  }
  return std::nullopt;
}

void for_each_table(InputStream& file, const TableHeader& header,
                    const std::function<void(Table&&)>& visit) {
  constexpr std::size_t longest_row = 64 << 20;
  const std::vector<std::string_view> required(header.required.begin(), header.required.end());
  std::size_t lines_read = header.line;
  for (bool more = true; more;) {
    more = file.read_more();
    const std::string_view text = file.buffer();
    const std::string_view rows = more ? text.substr(0, length_of_whole_rows(text)) : text;
    if (text.size() > longest_row) {
      throw Error(fmt::format("{}:{}: the row is longer than the limit of {} bytes", file.path(),
                              lines_read + 1, longest_row));
    }
    Table table = Table::parse(header.text + std::string(rows), file.path(), required);
    table.renumber(header.line, lines_read - 1);
    for (const std::string_view name : required) table.column(name);  // refuses two of one name
    visit(std::move(table));
    const char line_end = rows.ends_with('\r') ? '\r' : '\n';
    lines_read += static_cast<std::size_t>(std::ranges::count(rows, line_end));
    file.consume(rows.size());
  }
}

}  // namespace edsger::preprocess
