#include "src/base/columns/table_head.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/row_scanner.hpp"
#include "src/base/table_parser.hpp"

namespace edsger {
namespace {

using HeadCells = RowScanner::Cells;

/// A row that may be the header, or the first row of a table that has none.
struct HeadRow {
  ColumnLayout layout;
  RowScanner before;
  RowScanner after;
  /// What the table could then not do without.
  std::string lacking;
};

std::vector<HeadCells> sample_of_rows(RowScanner scanner) {
  constexpr std::size_t most = 50;
  std::vector<HeadCells> rows;
  for (HeadCells cells; rows.size() < most && scanner.next(cells);) rows.push_back(cells);
  return rows;
}

bool is_figure(std::string_view cell) {
  return WrittenDegrees::parse(cell) || WrittenTime::parse(cell);
}

/// Whether the row has figures in the columns that are given, where a header would have names.
bool holds_values(const ColumnLayout& layout, const HeadCells& cells) {
  using enum Column;
  const NamedCells row(layout, cells, 0);
  bool any = false;
  for (const Column column :
       {time, start, times, lon, lat, from_lon, from_lat, line, geometry, speed, travel_time}) {
    const std::string_view cell = row[column];
    if (!layout.is_given(column) || cell.empty()) continue;
    const bool is_list = column == line || column == times;
    // Decimal commas have been taken for the separator.
    if (!is_list && cell.find_first_of(";|\t") != cell.npos) return false;
    const auto digits = std::ranges::count_if(cell, [](char c) { return c >= '0' && c <= '9'; });
    const bool is_value = digits >= 3 || is_figure(cell);
    // An encoded line has no digits, and a speed may be missing.
    if (!is_value && column != line && column != speed && column != travel_time) return false;
    any = any || is_value;
  }
  return any;
}

/// Spaces part the words of any title, so figures must show that they part columns.
bool bears_out_spaces(const HeadRow& row) {
  const std::span<const std::string> names = row.layout.names();
  if (!row.lacking.empty())
    return std::ranges::count_if(
               names, [](const auto& name) { return parse_number(name).has_value(); }) >= 3;
  HeadCells next;
  RowScanner(row.after).next(next);
  return std::ranges::count_if(next, is_figure) >= 2 && next.size() <= names.size();
}

class HeadSearch {
 public:
  HeadSearch(const TableKind& kind, const ColumnNames& given) : kind_(kind), given_(given) {}

  /// Of the rows that will do and come before the figures, the first that has most of the columns.
  std::optional<HeadRow> run(std::string_view text, std::string_view source) {
    constexpr std::size_t most_titles = 100;
    std::vector<RowScanner> scanners;
    for (const char separator : {',', ';', '\t', '|', ' '})
      scanners.push_back({text, separator, source});
    above_.resize(scanners.size());
    for (std::size_t row = 0; row <= most_titles; ++row) {
      for (std::size_t i = 0; i < scanners.size(); ++i) {
        const RowScanner before = scanners[i];
        HeadCells cells;
        if (!scanners[i].next(cells)) continue;
        HeadRow candidate = judge(cells, before, scanners[i]);
        if (candidate.layout.is_numbered() && holds_values(candidate.layout, cells)) {
          const std::optional<HeadRow>& above = above_[i];
          if (above && above->lacking.empty() && above->layout.names().size() >= cells.size())
            return above;
          if (HeadRow first = without_header(before); first.lacking.empty()) return first;
        }
        if (has_header() && best_->after.separator == before.separator &&
            best_->after.line <= before.line && std::ranges::count_if(cells, is_figure) >= 2)
          return best_;
        if (is_better(candidate)) best_ = candidate;
        above_[i] = std::move(candidate);
      }
    }
    return best_;
  }

 private:
  HeadRow judge(HeadCells names, const RowScanner& before, const RowScanner& after) const {
    HeadRow row{ColumnLayout(std::move(names), kind_.columns, given_), before, after};
    const std::string& absent = row.layout.absent();
    row.lacking =
        absent.empty() ? kind_.lacks(row.layout) : fmt::format("'{:.60}'", valid_utf8(absent));
    return row;
  }

  HeadRow without_header(const RowScanner& first) const {
    // Empty cells at the end of the first row show columns too.
    const std::string_view line =
        trim(first.rest).substr(0, trim(first.rest).find_first_of("\r\n"));
    std::size_t width =
        first.separator == ' '
            ? 0
            : static_cast<std::size_t>(std::ranges::count(line, first.separator)) + 1;
    for (const HeadCells& cells : sample_of_rows(first)) width = std::max(width, cells.size());
    HeadCells names;
    for (std::size_t i = 1; i <= width; ++i) names.push_back(fmt::format("column {}", i));
    return judge(std::move(names), first, first);
  }

  /// Numbers fit any title, so only the values below them tell a header.
  bool has_header() const {
    return best_ && best_->lacking.empty() && !best_->layout.is_numbered();
  }

  bool is_better(const HeadRow& row) const {
    if (row.after.separator == ' ' && !bears_out_spaces(row)) return false;
    const auto merit = [](const HeadRow& one) {
      const std::size_t count = one.layout.count();
      return std::tuple(one.lacking.empty(), count, count == 0 ? one.layout.names().size() : 0);
    };
    return !best_ || merit(row) > merit(*best_);
  }

  const TableKind& kind_;
  const ColumnNames& given_;
  std::optional<HeadRow> best_;
  /// For each separator, the row before the one at hand.
  std::vector<std::optional<HeadRow>> above_;
};

/// Loggers put the letters of the hemispheres after the figures, under any name or none.
void notice_hemispheres(ColumnLayout& layout, std::span<const HeadCells> rows) {
  if (!layout.has_point() || layout.has(Column::east_west) || layout.has(Column::north_south))
    return;
  const std::size_t east = layout.position(Column::lon) + 1;
  const std::size_t north = layout.position(Column::lat) + 1;
  if (std::max(east, north) >= layout.names().size() || layout.is_taken(east) ||
      layout.is_taken(north))
    return;
  const auto shows = [&](const HeadCells& cells) {
    if (std::max(east, north) >= cells.size()) return false;
    const std::string letters{hemisphere_of(cells[north]), hemisphere_of(cells[east])};
    return letters == "ne" || letters == "nw" || letters == "se" || letters == "sw";
  };
  if (std::ranges::none_of(rows, shows)) return;
  layout.assign(Column::east_west, east);
  layout.assign(Column::north_south, north);
}

/// Drops a column such as "x" or "heading" if it holds something else, and is not needed.
void drop_false_friends(ColumnLayout& layout, const TableKind& kind,
                        std::span<const HeadCells> rows) {
  for (const Column column : {Column::lon, Column::lat, Column::bearing}) {
    if (!layout.has(column) || layout.is_given(column) || !is_vague_name(layout.name(column)))
      continue;
    bool is_filled = false;
    const auto fits = [&](const HeadCells& cells) {
      const std::string_view cell = NamedCells(layout, cells, 0)[column];
      is_filled = is_filled || !cell.empty();
      const auto degrees = WrittenDegrees::parse(cell);
      return degrees ? std::abs(degrees->value) <= 360 : bearing_of_word(cell).has_value();
    };
    if (std::ranges::any_of(rows, fits) || !is_filled) continue;
    ColumnLayout without = layout;
    without.drop(column);
    if (kind.lacks(without).empty()) layout = std::move(without);
  }
}

std::string how_to_name_columns(const TableKind& kind) {
  std::vector<std::string> pairs;
  for (const std::string_view word : split(kind.example, ','))
    pairs.push_back(fmt::format("{}={}", word, pairs.size() + 1));
  return kind.is_live ? fmt::format("columns={}", fmt::join(pairs, ","))
                      : fmt::format("--column {}", fmt::join(pairs, " "));
}

std::string describe_lack(const HeadRow& row, const TableKind& kind) {
  constexpr std::size_t most_shown = 20;
  const std::span<const std::string> names = row.layout.names();
  std::vector<std::string> cells;
  for (const std::string& name : names.first(std::min(names.size(), most_shown)))
    cells.push_back(fmt::format("{} '{:.30}'", cells.size() + 1, valid_utf8(name)));
  const std::string listed =
      fmt::format("{}{}", fmt::join(cells, ", "), names.size() > most_shown ? " and more" : "");
  if (row.layout.absent().empty() && std::ranges::count_if(names, is_figure) >= 2) {
    return fmt::format(
        "there is no header such as {}, and so no column for {}; name the columns "
        "by number, as in {}. They are {}",
        kind.example, row.lacking, how_to_name_columns(kind), listed);
  }
  return fmt::format(
      "there is no column for {} among {}; expected a header such as {}, or name "
      "the columns by name or number, as in {}",
      row.lacking, listed, kind.example, how_to_name_columns(kind));
}

/// Empty unless a column that is read has the name of another.
std::string find_namesake(const ColumnLayout& layout, const TableKind& kind) {
  for (const Column column : kind.columns) {
    if (!layout.has(column) || (layout.is_given(column) && layout.is_numbered())) continue;
    if (std::ranges::count(layout.names(), column_key(layout.name(column)), column_key) > 1)
      return fmt::format("two columns are named '{}'", valid_utf8(layout.name(column)));
  }
  return {};
}

}  // namespace

TableHead TableHead::find(std::string_view text, std::string source, const TableKind& kind,
                          const ColumnNames& given) {
  constexpr std::size_t most_bytes = 1 << 20;
  text = text.substr(0, most_bytes);
  std::optional<HeadRow> row = HeadSearch(kind, given).run(text, source);
  TableHead head{.source = source};
  if (!row) {
    head.fault = fmt::format("{}: it is empty; expected a header such as {}", source, kind.example);
    return head;
  }
  const std::string cause =
      row->lacking.empty() ? find_namesake(row->layout, kind) : describe_lack(*row, kind);
  if (!cause.empty()) head.fault = fmt::format("{}:{}: {}", source, row->after.row_line, cause);
  head.layout = std::move(row->layout);
  head.separator = row->after.separator;
  head.bytes = text.size() - row->after.rest.size();
  head.lines = row->after.line - 1;
  if (head.fault.empty()) {
    const std::vector<HeadCells> rows = sample_of_rows(row->after);
    notice_hemispheres(head.layout, rows);
    drop_false_friends(head.layout, kind, rows);
  }
  return head;
}

void TableHead::check() const {
  if (!fault.empty()) throw Error(fault);
}

Table TableHead::parse_rows(std::string_view rows, std::size_t lines_before) const {
  Table table = parse_table_rows(RowScanner{rows, separator, source}, layout.names());
  table.renumber(lines, lines_before);
  return table;
}

NamedTable NamedTable::parse(std::string_view bytes, std::string source, const TableKind& kind,
                             const ColumnNames& given) {
  const std::string text = unpack_table(bytes, source);
  const TableHead head = TableHead::find(text, std::move(source), kind, given);
  head.check();
  return {head.layout, head.parse_rows(std::string_view(text).substr(head.bytes), head.lines)};
}

NamedTable NamedTable::read(const std::filesystem::path& path, const TableKind& kind,
                            const ColumnNames& given) {
  return parse(read_file(path, max_table_bytes), path.string(), kind, given);
}

}  // namespace edsger
