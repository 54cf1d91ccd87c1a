#pragma once

#include "src/base/columns/named_cells.hpp"

namespace edsger {

/// What stands above the rows of a table: any titles, and a header or none.
struct TableHead {
  /// Looks among the first hundred rows of a text in UTF-8. If none will do, it is the likeliest,
  /// with a `fault`. `source` names the text in messages.
  static TableHead find(std::string_view text, std::string source, const TableKind& kind,
                        const ColumnNames& given);

  /// Throws Error if there is a fault.
  void check() const;
  /// Of whole rows that follow so many lines of the text.
  Table parse_rows(std::string_view rows, std::size_t lines_before) const;

  std::string source;
  ColumnLayout layout;
  char separator = ',';
  /// Before the first row.
  std::size_t bytes = 0;
  std::size_t lines = 0;
  /// The whole message, which says how to name columns.
  std::string fault;
};

/// A whole table, and what its columns hold.
struct NamedTable {
  /// The bytes may be gzipped, and in UTF-16. Throws Error if they are no table of that kind.
  static NamedTable parse(std::string_view bytes, std::string source, const TableKind& kind,
                          const ColumnNames& given);
  static NamedTable read(const std::filesystem::path& path, const TableKind& kind,
                         const ColumnNames& given);

  ColumnLayout layout;
  Table table;
};

}  // namespace edsger
