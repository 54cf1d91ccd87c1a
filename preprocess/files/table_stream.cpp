#include "preprocess/files/table_stream.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/base/table_parser.hpp"

namespace edsger::preprocess {
namespace {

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

TableHead find_head(InputStream& file, const TableKind& kind, const ColumnNames& given) {
  refuse_workbook(file.buffer(), file.path());
  return TableHead::find(file.buffer(), file.path(), kind, given);
}

void for_each_table(InputStream& file, const TableHead& head,
                    const std::function<void(Table&&)>& visit) {
  constexpr std::size_t longest_row = 64 << 20;
  head.check();
  file.consume(head.bytes);
  std::size_t lines_read = head.lines;
  for (bool more = true; more;) {
    more = file.read_more();
    const std::string_view text = file.buffer();
    const std::string_view rows = more ? text.substr(0, length_of_whole_rows(text)) : text;
    if (text.size() > longest_row) {
      throw Error(fmt::format("{}:{}: the row is longer than the limit of {} bytes", file.path(),
                              lines_read + 1, longest_row));
    }
    visit(head.parse_rows(rows.ends_with('\x1A') ? rows.substr(0, rows.size() - 1) : rows,
                          lines_read));
    const char line_end = rows.ends_with('\r') ? '\r' : '\n';
    lines_read += static_cast<std::size_t>(std::ranges::count(rows, line_end));
    file.consume(rows.size());
  }
}

}  // namespace edsger::preprocess
