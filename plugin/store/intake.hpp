#pragma once

#include <unordered_map>

#include "plugin/feeds/interpret.hpp"
#include "plugin/store/outcome.hpp"
#include "plugin/store/transaction.hpp"

namespace edsger::plugin::store {

/// What is known of a source apart from its incidents. Only `stored` outlives the server.
struct Source {
  StoredSource stored;
  /// Why each report of the last publication fitted no road, by its JSON.
  std::unordered_map<std::string, std::string> misfits;
};

/// What became of one record.
struct TakenRecord {
  const feeds::Record* record;
  /// Empty if it was applied.
  std::string why_skipped;
  feeds::Interpretation interpretation;
};

/// Works a publication into a transaction and into its source. `entries` are those that it edits.
/// `observe`, if given, sees each record in turn.
Outcome take_in(const feeds::Publication& publication, const traffic::Model& model,
                const Entries& entries, Source& source, Transaction& transaction, Instant now,
                const std::function<void(const TakenRecord&)>& observe = {});

/// Whether a publication is older than what its source has already told us.
bool is_outdated(const feeds::Publication& publication, const StoredSource& source);

}  // namespace edsger::plugin::store
