#pragma once

#include <mutex>

#include "plugin/store/feed_health.hpp"
#include "plugin/store/intake.hpp"
#include "plugin/store/other_map.hpp"
#include "plugin/store/owners.hpp"
#include "plugin/store/replica_link.hpp"
#include "plugin/store/unplaced.hpp"

namespace edsger::traffic {
struct Site;
}

namespace edsger::plugin::speeds {
class LiveSpeeds;
struct KnownSites;
struct TakenReading;
}  // namespace edsger::plugin::speeds

namespace edsger::plugin::store {

/// The one way in for writes. Each is matched to the map, stored, and only then handed to the live
/// state, which holds the incidents; if the store throws Failure, nothing has changed. Any thread
/// may call any function. Those that only read wait for no write.
class Repository {
 public:
  explicit Repository(traffic::LiveState& state);
  ~Repository();

  /// Makes sites known beside those of the profile. It comes before attach() and the first write.
  void list_sites(std::shared_ptr<const std::vector<traffic::Site>> sites);
  /// One for each dataset, in the order in which they were given. Only the first call after a start
  /// or a move may wait for a write.
  std::shared_ptr<const std::vector<speeds::KnownSites>> known_sites();
  using ReadingListener = std::function<void(std::vector<speeds::TakenReading>, Instant now)>;
  /// It hears of the readings that each write to this server has applied, once they are stored. It
  /// must not wait or throw. This comes before the first write.
  void tell_readings(ReadingListener listener) { reading_listener_ = std::move(listener); }

  /// Restores what a store holds and keeps all further writes there, with the incidents that ended
  /// within `retention` as history. It comes before the first write; without it nothing is kept.
  void attach(std::shared_ptr<Store> store, Seconds retention, Instant now);

  /// Makes live what other servers have written to a shared store. A failure shows in sharing().
  void catch_up(Instant now);
  /// Null unless the store is shared.
  std::shared_ptr<const Sharing> sharing() const { return link_.status(); }

  /// As Store::look_after. `journeys` gives the rows of all that the server has.
  void look_after_store(const std::function<JourneyRows()>& journeys);
  /// Why the store takes no writes. Empty if it does, or if there is none.
  std::string store_trouble() const;

  /// Matches all that is stored to the map of another state, which is empty, and writes there from
  /// now on. It calls `moved` before it takes another write. If it throws, nothing has changed.
  void move_to(traffic::LiveState& state, Instant now, const std::function<void()>& moved,
               std::span<traffic::LiveState* const> others = {});
  /// From now on also shows all incidents and speeds in the empty state of a further dataset.
  /// `move_to` replaces these by its `others`.
  void share_with(traffic::LiveState& state, Instant now);

  /// Never null.
  std::shared_ptr<const UnplacedIncidents> unplaced() const { return unplaced_.incidents(); }

  Outcome post(traffic::IncidentBatch batch, Instant now);
  /// Empty if there is no such incident.
  std::optional<Removal> take_out(const std::string& id, Instant now);
  bool remove(const std::string& id, Instant now) { return take_out(id, now).has_value(); }
  /// Brings an incident back as it was. It is skipped if there has been news of it since.
  Outcome put_back(const Removal& removal, Instant now);

  /// `name` is the source's.
  Outcome take(const std::string& name, const feeds::Publication& publication, Instant now);
  /// Ends a source's incidents and forgets it. Returns false if there is none.
  bool drop(const std::string& source, Instant now);
  /// Lists a source that has yet to publish. With an error, also notes that an attempt has failed.
  void note(const std::string& source, const std::string& error = {});
  std::shared_ptr<const FeedStatuses> feeds() const { return health_.statuses(); }
  /// The name of the feed that an incident belongs to. Empty if it was posted.
  std::string source_of(const std::string& id) const { return owners_.of(id); }

  /// The state holds, until its end, for each dataset whose profile has one of that name.
  void set_conditions(const StoredConditions& conditions, Instant now);
  StoredConditions conditions() const { return *conditions_.get(); }

  /// Moves what the live state has ended to the history, and forgets history past its retention.
  /// It also lays out more of what recurs.
  void expire(Instant now);

 private:
  /// Gives `edit` a transaction, under the lock and on all that the store knows. It does so again
  /// if another server has written first.
  template <class Edit>
  auto write(Instant now, const Edit& edit);
  /// Stores a transaction with the rest of its change, and then applies them.
  void commit(Transaction& transaction, Change change = {});
  /// Adds the sources whose schedules it lays out further to the change.
  void lay_out_schedules(Transaction& transaction, Change& change, Instant now, Instant due_by);
  /// Makes live what the store has already.
  void apply(Transaction& transaction, const Change& change);
  void replay(const Change& stored, Instant now);
  Instant last_publication(const std::string& source) const;
  /// One for each dataset.
  std::vector<speeds::LiveSpeeds*> all_speeds() const;
  void publish_sites();

  FeedHealth health_;
  Owners owners_;
  Unplaced unplaced_;
  ReplicaLink link_;
  Published<StoredConditions> conditions_;
  /// Null until they are asked for, or a write has matched them anyway.
  Published<std::vector<speeds::KnownSites>> known_sites_;
  ReadingListener reading_listener_;
  /// It is set before any other thread uses the repository.
  std::shared_ptr<Store> store_;

  std::mutex writing_;  // guards the rest, and changes to those above
  traffic::LiveState* state_;
  std::unique_ptr<const graph::SegmentIndex> segments_;
  std::unique_ptr<speeds::LiveSpeeds> speeds_;
  Seconds retention_{0};
  Instant history_pruned_;
  Entries entries_;
  std::vector<OtherMap> other_maps_;
  std::map<std::string, Source> sources_;
};

}  // namespace edsger::plugin::store
