#pragma once

#include <functional>

#include "preprocess/files/input_stream.hpp"
#include "src/base/columns/table_head.hpp"

// A Table holds all its rows, so a long file is read as many short tables with the same head.

namespace edsger::preprocess {

/// Of a file that nothing has been consumed of. Throws Error for a workbook.
TableHead find_head(InputStream& file, const TableKind& kind, const ColumnNames& given);

/// Reads the whole file. Rows have its line numbers. Throws Error if the head has a fault.
void for_each_table(InputStream& file, const TableHead& head,
                    const std::function<void(Table&&)>& visit);

}  // namespace edsger::preprocess
