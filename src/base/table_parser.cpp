#include "src/base/table_parser.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {
namespace {

constexpr std::size_t most_title_rows = 50;

using Cells = RowScanner::Cells;

}  // namespace

void refuse_workbook(std::string_view bytes, std::string_view source) {
  if (!bytes.starts_with("PK\3\4") && !bytes.starts_with("\xD0\xCF\x11\xE0")) return;
  throw Error(fmt::format(
      "{}: this is a workbook or an archive; unpack it, or save the sheet as CSV", source));
}

std::string unpack_table(std::string_view bytes, std::string_view source) {
  std::string text = is_gzip(bytes) ? gunzip(bytes, source, max_table_bytes) : std::string(bytes);
  refuse_workbook(text, source);
  if (is_utf16(text)) text = decode_text(text, source);
  if (text.starts_with("\uFEFF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();
  return text;
}

class TableParser {
 public:
  explicit TableParser(Table& table, std::span<const std::string_view> required = {})
      : table_(table), required_(required) {}

  void parse(std::string_view text) {
    const RowScanner scanner = find_header(text);
    table_.header_line_ = scanner.row_line;
    read_rows(scanner);
  }

  void parse_rows(const RowScanner& scanner, std::span<const std::string> names) {
    table_.source_ = scanner.source;
    table_.names_.assign(names.begin(), names.end());
    read_rows(scanner);
  }

 private:
  void read_rows(RowScanner scanner) {
    // A row takes some 30 bytes beside its text, and no real table has rows as short as this.
    const std::size_t most_rows = 1'000'000 + scanner.rest.size() / 8;
    for (Cells cells; scanner.next(cells);) {
      cancellation_point(scanner.line);
      if (table_.records_.size() == most_rows) {
        throw Error(fmt::format("{}: more than {} rows, the limit for its size", table_.source_,
                                most_rows));
      }
      if (cells != table_.names_) add_row(cells, scanner.row_line);
    }
    choose_decimal_mark(scanner.separator);
  }

  std::vector<std::string_view> missing_from(const Cells& cells) const {
    std::vector<std::string_view> missing(required_.begin(), required_.end());
    for (const std::string& cell : cells) {
      std::erase_if(missing, [&](auto name) { return column_key(name) == column_key(cell); });
    }
    return missing;
  }

  /// Higher for a row that is more likely the header, and 0 for one that cannot be.
  std::size_t merit(const Cells& cells, RowScanner after) const {
    if (!required_.empty()) return required_.size() - missing_from(cells).size();
    Cells next;
    return after.next(next) && next.size() <= cells.size() ? cells.size() : 0;
  }

  /// Returns a scanner that has just read it.
  RowScanner find_header(std::string_view text) {
    RowScanner best{};
    std::size_t best_merit = 0;
    for (const char separator : {',', ';', '\t', '|'}) {
      RowScanner scanner{text, separator, table_.source_};
      Cells cells;
      for (std::size_t row = 0; row <= most_title_rows && scanner.next(cells); ++row) {
        if (const std::size_t own = merit(cells, scanner); own > best_merit) {
          best_merit = own;
          best = scanner;
          table_.names_ = cells;
        }
      }
    }
    if (best_merit == 0) {
      throw Error(required_.empty()
                      ? fmt::format("{}: expected a row of names and rows below it", table_.source_)
                      : fmt::format("{}: expected a row with the column names {}", table_.source_,
                                    fmt::join(required_, ", ")));
    }
    if (const auto missing = missing_from(table_.names_); !missing.empty()) {
      throw Error(fmt::format("{}:{}: there is no column {}; the columns are {:.200}",
                              table_.source_, best.row_line, fmt::join(missing, ", "),
                              valid_utf8(fmt::to_string(fmt::join(table_.names_, ", ")))));
    }
    return best;
  }

  void add_row(const Cells& cells, std::size_t line) {
    table_.records_.push_back({static_cast<std::uint32_t>(line),
                               static_cast<std::uint32_t>(table_.cell_ends_.size() - 1),
                               static_cast<std::uint32_t>(cells.size())});
    for (const std::string& cell : cells) {
      table_.text_ += cell;
      table_.cell_ends_.push_back(static_cast<std::uint32_t>(table_.text_.size()));
      if (cell.find_first_of(".,") == std::string::npos) continue;
      const bool point = parse_cell_number(cell, '.').has_value();
      const bool comma = parse_cell_number(cell, ',').has_value();
      if (point != comma) ++(point ? points_ : commas_);
      if (point && comma)
        doubtful_commas_ = doubtful_commas_ || cell.find(',') != std::string::npos;
    }
  }

  /// By the numbers that can be read in one way only. Failing those, a file with commas between
  /// its cells and none in its numbers is plain CSV.
  void choose_decimal_mark(char separator) {
    if (points_ != commas_) {
      table_.decimal_mark_ = points_ > commas_ ? '.' : ',';
    } else if (separator == ',' && !doubtful_commas_) {
      table_.decimal_mark_ = '.';
    }
  }

  Table& table_;
  std::span<const std::string_view> required_;
  std::size_t points_ = 0;
  std::size_t commas_ = 0;
  bool doubtful_commas_ = false;
};

Table parse_table_rows(const RowScanner& scanner, std::span<const std::string> names) {
  Table table;
  TableParser(table).parse_rows(scanner, names);
  return table;
}

Table Table::read(const std::filesystem::path& path,
                  const std::vector<std::string_view>& required) {
  return parse(read_file(path, max_table_bytes), path.string(), required);
}

Table Table::parse(std::string_view bytes, std::string source,
                   const std::vector<std::string_view>& required) {
  Table table;
  table.source_ = std::move(source);
  TableParser(table, required).parse(unpack_table(bytes, table.source_));
  return table;
}

}  // namespace edsger
