#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "edsger/base/progress.hpp"
#include "edsger/traffic/incident.hpp"
#include "src/base/columns/layout.hpp"
#include "src/base/times/written_time.hpp"

namespace edsger::preprocess {

const TableKind& history_table();

/// How to read files that differ from the standard form.
struct HistoryFormat {
  /// Those of history_table() that do not have a usual name.
  ColumnNames columns;
  /// A file's words for the kinds, in lower case.
  std::map<std::string, traffic::IncidentKind> kinds;
  /// If empty, each file's dates must show it.
  std::optional<DateOrder> date_order;
  /// Of times with no offset. If empty, the dataset's.
  std::string time_zone;
  /// How far a point may lie from its road. Agencies derive them from kilometre posts.
  Metres radius = 600_m;
};

/// Incidents of the past, placed on a map.
struct History {
  /// Rows that were left out, or read with a doubt, for one cause.
  struct Remark {
    std::size_t rows = 0;
    std::string example;
  };

  /// In order of start, and not empty. Each lasts exactly from its start to its end.
  std::vector<std::shared_ptr<const traffic::Incident>> incidents;
  std::size_t rows = 0;
  std::map<std::string, Remark> left_out;
  std::map<std::string, Remark> doubts;

  /// One line of counts, and one for each remark.
  std::vector<std::string> summary() const;
};

/// Places the rows as the server would, by the model's defaults. A wrong row is left out. Throws
/// Error for a file that is wrong as a whole, has ambiguous dates, has hardly a row of use, or has
/// lengths that cannot be metres.
History read_history(const traffic::Model& model, std::span<const std::string> paths,
                     const HistoryFormat& format, const Progress& progress = no_progress);

}  // namespace edsger::preprocess
