#pragma once

#include <map>
#include <unordered_map>

#include "edsger/base/published.hpp"
#include "plugin/journeys/events.hpp"
#include "plugin/journeys/limits.hpp"
#include "plugin/journeys/tally.hpp"
#include "plugin/runtime/host.hpp"

namespace edsger::plugin::journeys {

/// A change to one journey, which was worked out under no lock.
struct Edit {
  /// The version that it was made from, and the next. Null stands for none.
  FollowedPointer before;
  std::shared_ptr<Followed> after;
  routing::JourneyNews news;
  /// The id of a journey whose stored fixes go, if any.
  std::string erases_traces;

  /// One that is yet to change anything.
  static Edit of(const FollowedPointer& journey) {
    return {journey, std::make_shared<Followed>(*journey)};
  }
  bool changes_anything() const;
};

/// Holds the newest version of every journey, and is the one way to change them: each change is
/// stored with its events before anybody sees it. Any thread may call any function, and those that
/// only read wait for no store.
class Registry {
 public:
  /// A journey that a secret opens, and the position of that secret among its links.
  struct Link {
    FollowedPointer journey;
    std::size_t stop;
  };

  Registry(const Host& host, const Limits& limits) : host_(host), limits_(limits) {}

  /// Restores what a store holds, and keeps all further changes there. It comes before the first
  /// change; without it nothing is kept.
  void attach(std::unique_ptr<store::JourneyStore> store);
  bool is_shared() const { return is_shared_; }
  /// Takes in what other servers have written. Returns false if the store cannot be used. Unless
  /// it is to `retry`, it does not wait for one that has just failed.
  bool catch_up(bool retry = false);
  /// Whether the last attempt at that succeeded.
  bool is_connected() const { return !failure_.get(); }
  /// Throws Unavailable if not.
  void check_store() const;

  // These lay a journey on the newest dataset, if it is still on an older one.

  /// Null if there is none.
  FollowedPointer find(std::string_view id);
  std::vector<FollowedPointer> of_vehicle(std::string_view vehicle);
  std::optional<Link> open(std::string_view secret);

  /// In order of id, and as they are.
  std::vector<FollowedPointer> all() const;
  std::size_t size() const;
  bool is_on_old_map(const Followed& journey) const;

  /// Whether no other change has come since it was made.
  bool is_current(const Edit& edit) const;
  /// Stores all the edits, or returns false if one of them is no longer current. Throws Failure.
  bool commit(std::span<Edit* const> edits);
  /// Forgets the fixes that are too old, and old events.
  void prune();

  EventLog events;
  Tally tally;

 private:
  template <class Value>
  using ByName = std::map<std::string, Value, std::less<>>;

  FollowedPointer find_as_is(std::string_view id) const;
  /// Returns false if `is_wanted` does, after other servers' changes have come in.
  bool write(const store::JourneyChange& change, const std::function<bool()>& is_wanted);
  void fetch();
  void install(const std::string& id, FollowedPointer journey);

  const Host& host_;
  const Limits& limits_;
  bool is_shared_ = false;
  /// Why a shared store cannot be used. Null while it can.
  Published<std::string> failure_;

  std::mutex writing_;  // guards the store, and changes to the rest
  std::unique_ptr<store::JourneyStore> store_ = std::make_unique<store::JourneyStore>();

  mutable std::mutex reading_;  // guards the rest, and covers no work
  ByName<FollowedPointer> journeys_;
  ByName<std::vector<std::string>> ids_by_vehicle_;
  /// By a hash of each secret, so that the time of a look-up tells nothing of any.
  std::unordered_map<std::size_t, const Booking*> links_;
};

}  // namespace edsger::plugin::journeys
