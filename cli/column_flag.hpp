#pragma once

#include "cli/command.hpp"
#include "src/base/columns/layout.hpp"

namespace edsger::cli {

/// --column, whose values are OURS=THEIRS, or KIND.OURS=THEIRS for one kind of table.
Option column_option(std::vector<std::string>& values);

/// The names that those values give for tables of one `kind`. A command reads the kinds that are
/// `in_use`, and a value with no KIND is for the only one of them that has the column, or else for
/// the `first` if that has it. Throws UsageError if any value is wrong.
ColumnNames column_names(const std::vector<std::string>& values, const TableKind& kind,
                         const std::vector<const TableKind*>& in_use,
                         const TableKind* first = nullptr);

/// For a command that reads one kind.
inline ColumnNames column_names(const std::vector<std::string>& values, const TableKind& kind) {
  return column_names(values, kind, {&kind});
}

}  // namespace edsger::cli
