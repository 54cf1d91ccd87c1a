#pragma once

#include <vector>

#include "edsger/traffic/incident_report.hpp"

namespace edsger::plugin::store {

/// What became of the records of a write: each was applied or else skipped.
struct Outcome {
  std::size_t records = 0;
  std::vector<traffic::Skipped> skipped;
  /// Of records of a feed that were applied, and not wholly understood.
  std::vector<traffic::Skipped> warnings;
  /// Of a publication as a whole. If it is partial, the last says so.
  std::vector<std::string> notes;
  bool is_partial = false;

  std::size_t applied() const { return records - skipped.size(); }
};

}  // namespace edsger::plugin::store
