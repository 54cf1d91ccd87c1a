#pragma once

#include <map>

#include "edsger/base/json_writer.hpp"
#include "edsger/base/value.hpp"
#include "plugin/store/store.hpp"

// A shared store as rows of text: one for each incident and source, and one for the conditions.
// docs/state.md describes them.

namespace edsger::plugin::store {

/// Orders the writes to a shared store: microseconds by its clock, and each later than the last.
using Stamp = std::int64_t;

struct Row {
  Stamp stamp = 0;
  /// Empty if the row is erased. It then stays for a while, to outrank its older versions.
  std::string json;

  bool erased() const { return json.empty(); }
};

/// By key, such as "incident:a2-42".
using Rows = std::map<std::string, Row>;

/// All that one party knows.
struct Copy {
  Rows rows;
  /// No row is later.
  Stamp head = 0;
  /// Erased rows up to here are forgotten. So a row of that age that is missing was erased.
  Stamp horizon = 0;
};

/// The rows of `ours` that are news to `theirs`, and erased rows for what only they still hold.
Rows rows_ahead(const Copy& ours, const Copy& theirs);

/// Without stamps, and without the history.
Rows rows_of(const Change& change);
/// The reverse, for one row. Throws Error if it cannot be read.
void add_row(Change& change, std::string_view key, const Row& row);

/// As an object: the incident's row, with its id and the time. A client holds it, so the reader
/// trusts nothing, and throws Error for what is wrong or lies after `latest`.
void write_removal(JsonWriter& json, const Removal& removal);
Removal read_removal(const Value& table, Instant latest);

/// `serial` tells apart incidents that are alike in all else.
std::string to_json(const PastIncident& past, std::string_view serial);
PastIncident read_past_incident(std::string_view json);

}  // namespace edsger::plugin::store
