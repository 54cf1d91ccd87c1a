#pragma once

#include <functional>
#include <optional>

#include "edsger/base/table.hpp"
#include "preprocess/files/input_stream.hpp"

// A Table holds all its rows, so a long file is read as many short tables with the same header.

namespace edsger::preprocess {

struct TableHeader {
  std::string text;  // with its line end
  std::size_t line;
  /// The names that make it the header.
  std::vector<std::string> required;
};

/// Is given a line and its cells by one separator. Returns the names among them that make it the
/// header, or none.
using HeaderTest = std::function<std::vector<std::string>(std::string_view line,
                                                          std::span<const std::string> names)>;

/// Consumes the file up to the end of its header. Empty if none of its first lines is one. Throws
/// Error for a workbook.
std::optional<TableHeader> take_header(InputStream& file, const HeaderTest& test);

/// Reads the rest of the file. Rows have the line numbers of the file.
void for_each_table(InputStream& file, const TableHeader& header,
                    const std::function<void(Table&&)>& visit);

}  // namespace edsger::preprocess
