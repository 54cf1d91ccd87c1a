#pragma once

#include "edsger/base/table.hpp"
#include "src/base/row_scanner.hpp"

// The steps of Table::parse(), for a reader that finds the header itself.

namespace edsger {

inline constexpr std::size_t max_table_bytes = 1 << 30;

/// Throws Error if the bytes begin as a workbook or another archive does.
void refuse_workbook(std::string_view bytes, std::string_view source);

/// The text of a table that may be gzipped and in UTF-16. Text in a code page stays as it is: it
/// does no harm in the columns that nobody reads.
std::string unpack_table(std::string_view bytes, std::string_view source);

/// All the rows that the scanner has yet to read.
Table parse_table_rows(const RowScanner& scanner, std::span<const std::string> names);

}  // namespace edsger
