#include "cli/column_flag.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "edsger/base/text.hpp"

namespace edsger::cli {
namespace {

/// Removes any KIND from the value.
const TableKind& kind_for_column(std::string_view& value,
                                 const std::vector<const TableKind*>& in_use,
                                 const TableKind* first) {
  if (in_use.empty()) throw Error("no table is given that it could be for");
  const std::string_view word = value.substr(0, value.find('='));
  std::vector<std::string_view> names;
  if (const std::size_t dot = word.find('.'); dot != word.npos) {
    value.remove_prefix(dot + 1);
    for (const TableKind* kind : in_use) {
      if (kind->name == word.substr(0, dot)) return *kind;
      names.push_back(kind->name);
    }
    throw Error(fmt::format("no table is given as '{}'; {}", word.substr(0, dot),
                            suggest(word.substr(0, dot), names)));
  }
  const TableKind* found = in_use.front();
  for (const TableKind* kind : in_use) {
    if (!kind->takes(word)) continue;
    if (kind == first) return *kind;
    found = kind;
    names.push_back(kind->name);
  }
  if (names.size() <= 1) return *found;
  throw Error(fmt::format("say whose column it is: {0}.{2} or {1}.{2}", names[0], names[1], value));
}

}  // namespace

Option column_option(std::vector<std::string>& values) {
  return {"--column", &values,
          "A table's name or number for a column: lon=X, lat=4, or time=Day+Clock"};
}

ColumnNames column_names(const std::vector<std::string>& values, const TableKind& kind,
                         const std::vector<const TableKind*>& in_use, const TableKind* first) {
  std::map<const TableKind*, ColumnNames> names;
  for (std::string_view value : values) {
    try {
      const TableKind& meant = kind_for_column(value, in_use, first);
      meant.add_name(names[&meant], value);
    } catch (const Error& error) {
      throw UsageError(fmt::format("--column: {}", error.what()));
    }
  }
  return names[&kind];
}

}  // namespace edsger::cli
