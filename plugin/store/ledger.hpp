#pragma once

#include <mutex>

#include "plugin/store/intake.hpp"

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

/// How a server stands with a store that it shares with others.
struct Sharing {
  /// When it last knew all that they had written. Empty if it never has.
  std::optional<Instant> caught_up;
  /// Why it cannot use the store. Empty while it can.
  std::string error;
};

/// The one way in for writes. Each is matched to the map, stored, and only then made live; if the
/// store throws Failure, nothing has changed. Any thread may call any function. Those that only
/// read wait for no write.
class Ledger {
 public:
  explicit Ledger(traffic::LiveState& state);

  /// Restores what a store holds and keeps all further writes there, with the incidents that ended
  /// within `retention` as history. It comes before the first write; without it nothing is kept.
  void attach(std::shared_ptr<Store> store, Seconds retention, Instant now);

  /// Makes live what other servers have written to a shared store. A failure shows in sharing().
  void catch_up(Instant now);
  /// Null unless the store is shared.
  std::shared_ptr<const Sharing> sharing() const { return sharing_.get(); }

  /// Matches all that it holds to the map of another state, which is empty, and writes there from
  /// now on. It calls `moved` before it takes another write. If it throws, nothing has changed.
  void move_to(traffic::LiveState& state, Instant now, const std::function<void()>& moved);

  Outcome post(traffic::IncidentBatch batch, Instant now);
  /// Returns false if there is no such incident.
  bool remove(const std::string& id, Instant now);

  /// `name` is the source's.
  Outcome take(const std::string& name, const feeds::Publication& publication, Instant now);
  /// Ends a source's incidents and forgets it. Returns false if there is none.
  bool drop(const std::string& source, Instant now);
  /// Lists a source that has yet to publish. With an error, also notes that an attempt has failed.
  void note(const std::string& source, const std::string& error = {});
  std::shared_ptr<const FeedStatuses> feeds() const { return feeds_.get(); }

  /// The state is one of the profile's. After the end, the first of them holds again.
  void set_conditions(const StoredConditions& conditions);
  StoredConditions conditions() const { return *conditions_.get(); }

  /// Moves what is over to the history, and forgets history that is past its retention.
  void expire(Instant now);

 private:
  Draft draft(Instant now) const { return {state_->model(), *segments_, entries_, now}; }
  /// Runs an edit under the lock, on all that the store knows, and again if that was out of date.
  template <class Edit>
  auto write(Instant now, const Edit& edit);
  Outcome take_once(const std::string& name, const feeds::Publication& publication, Instant now);
  void expire_once(Instant now);
  void end_conditions(Instant now);
  void change_conditions(const StoredConditions& next, traffic::LiveState::Update& update);
  void commit(Draft& draft, Change change = {});
  void publish_status(FeedStatuses statuses);
  std::optional<std::size_t> index_of(const StoredConditions& conditions) const;

  // These are in absorb.cpp.
  void absorb_news(Instant now);
  void absorb(Change news, Instant now);
  void absorb(StoredIncident stored, Instant now, traffic::LiveState::Update& update);
  void absorb_confirmations(Instant now, traffic::LiveState::Update& update);
  /// `placed`, if not null, is the same report on this map.
  Entry restore(StoredIncident stored, const traffic::Incident* placed = nullptr) const;
  Instant last_confirmed(const StoredIncident& stored, const traffic::IncidentReport& report) const;

  Published<FeedStatuses> feeds_;
  Published<StoredConditions> conditions_;
  Published<Sharing> sharing_;

  std::mutex writing_;  // guards the rest
  traffic::LiveState* state_;
  std::unique_ptr<const graph::SegmentIndex> segments_;
  std::shared_ptr<Store> store_;
  Seconds retention_{0};
  Instant history_pruned_;
  Instant rejoined_;  // when a shared store last came within reach
  Entries entries_;
  std::map<std::string, Source> sources_;
};

}  // namespace edsger::plugin::store
