#pragma once

#include "edsger/base/published.hpp"
#include "edsger/base/text.hpp"
#include "plugin/store/outcome.hpp"
#include "plugin/store/store.hpp"

namespace edsger::plugin::store {

/// How a feed is doing.
struct FeedStatus {
  /// Empty until a publication has been taken.
  std::optional<StoredSource> source;
  /// Of the last publication since the server started.
  std::shared_ptr<const Outcome> outcome;
  std::size_t incidents = 0;
  /// Since the last success, and the cause of the latest.
  int failures = 0;
  std::string error;
};

using FeedStatuses = std::map<std::string, FeedStatus>;

/// The status of every feed. One writer at a time edits it, and readers see what was published.
class FeedHealth {
 public:
  /// How many incidents of each source lie on the map.
  using Counts = std::map<std::string, std::size_t>;

  FeedHealth() { publish(); }

  std::shared_ptr<const FeedStatuses> statuses() const { return published_.get(); }

  /// Notes an attempt to read a feed. It has succeeded if there is no error.
  void note(const std::string& source, const std::string& error) {
    FeedStatus& status = feeds[source];
    status.error = valid_utf8(error);
    status.failures = error.empty() ? 0 : status.failures + 1;
  }
  void publish() {
    for (auto& [source, status] : feeds) status.incidents = incidents[source];
    published_.set(std::make_shared<const FeedStatuses>(feeds));
  }

  FeedStatuses feeds;
  Counts incidents;

 private:
  Published<FeedStatuses> published_;
};

}  // namespace edsger::plugin::store
