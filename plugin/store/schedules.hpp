#pragma once

#include "plugin/feeds/schedule.hpp"
#include "plugin/store/transaction.hpp"

namespace edsger::plugin::store {

/// The records of one source that have windows beyond those that are incidents by now. They are
/// stored with the source, so that they go on without their publisher.
struct Schedules {
  struct OfRecord {
    Origin origin;
    /// It has no places if its incidents were stored by a release that kept no schedules.
    feeds::Schedule schedule;
  };

  /// Reads what text() has written; docs/state.md has the format. Throws Error if it is wrong.
  static Schedules parse(std::string_view text, const std::string& source);
  std::string text() const;
  /// For a source that has none stored: when each of its records with several windows runs out.
  static Schedules lost_by(const std::string& source, const Entries& entries);

  bool is_due(Instant now) const;
  /// Puts the further incidents of those that are due. Earlier ones stay as they are, unconfirmed.
  Schedules laid_out_further(const traffic::Model& model, const Entries& entries,
                             Transaction& transaction, Instant now) const;
  /// Empty unless a trip that leaves at `latest` could miss one.
  std::string warning(Instant latest) const;

  std::map<std::string, std::shared_ptr<const OfRecord>> by_record;
};

}  // namespace edsger::plugin::store
