#pragma once

#include <unordered_map>

#include "plugin/feeds/publication.hpp"
#include "plugin/store/outcome.hpp"
#include "plugin/store/transaction.hpp"

namespace edsger::plugin::store {

/// What is known of a source apart from its incidents. Only `stored` outlives the server.
struct Source {
  StoredSource stored;
  /// Why each report of the last publication fitted no road, by its JSON.
  std::unordered_map<std::string, std::string> misfits;
};

/// Works a publication into a transaction and into its source. `entries` are those that it edits.
Outcome take_in(const feeds::Publication& publication, const traffic::Model& model,
                const Entries& entries, Source& source, Transaction& transaction, Instant now);

/// Whether a publication is older than what its source has already told us.
bool is_outdated(const feeds::Publication& publication, const StoredSource& source);

}  // namespace edsger::plugin::store
