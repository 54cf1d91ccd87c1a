#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "edsger/base/error.hpp"
#include "edsger/traffic/profile.hpp"
#include "plugin/feeds/version.hpp"
#include "plugin/store/journey_store.hpp"

// What outlives a server. Nothing here refers to a dataset or a traffic profile.

namespace edsger::plugin::speeds {
struct SourceSpeeds;
}

namespace edsger::plugin::store {

struct Schedules;

/// Where an incident lay, in the terms of the history: a head, and a length upstream of it.
struct Queue {
  graph::Coordinate head;
  Degrees bearing;
  Metres length;
  std::string road;
};

struct PastIncident {
  Instant start;
  Instant end;
  traffic::IncidentKind kind;
  Queue queue;
};

/// The record of a feed that an incident comes from. All is empty for one that was posted.
struct Origin {
  std::string source;
  std::string record;
  std::string situation;
  feeds::Version version;

  bool operator==(const Origin&) const = default;
};

struct StoredIncident {
  std::string id;
  /// As JSON, in the form that POST /incidents takes.
  std::string report;
  Origin origin;
  Instant first_reported;
  /// Its source's `confirmed` counts too, if that is later.
  Instant confirmed;
  /// Empty if it is not to enter the history.
  std::optional<Queue> queue;
};

/// An incident that a client has removed, with all that it takes to bring it back.
struct Removal {
  /// For one of a feed, `confirmed` is its source's.
  StoredIncident incident;
  Instant time;
};

struct StoredSource {
  struct Ended {
    feeds::Version version;
    Instant when;
  };

  std::string name;
  std::string format;
  /// By our clock: when it last showed that its incidents still hold. Each publication changes it.
  Instant confirmed;
  /// By the publisher's: of its newest publication, and its newest snapshot.
  std::optional<Instant> published;
  std::optional<Instant> snapshot;
  /// The records that deltas have ended, so that a late one does not bring them back. Only a shared
  /// store keeps them, since there the late one may reach another server.
  std::map<std::string, Ended> ended;
  /// Null if it has measured none.
  std::shared_ptr<const speeds::SourceSpeeds> speeds;
  /// Null if it was last written by a release that kept none.
  std::shared_ptr<const Schedules> schedules;
};

struct StoredConditions {
  /// The name of a global state. Empty if none is set.
  std::string state;
  /// It lies ahead if the state is announced for later.
  Instant since;
  Instant end = never;
};

struct Contents {
  std::vector<StoredIncident> incidents;
  std::vector<StoredSource> sources;
  std::optional<StoredConditions> conditions;
};

struct Change {
  bool empty() const {
    return put.incidents.empty() && put.sources.empty() && !put.conditions &&
           erased_incidents.empty() && erased_sources.empty() && !history_from;
  }

  /// These go first.
  std::vector<std::string> erased_incidents;
  std::vector<std::string> erased_sources;
  /// Each in place of its namesake.
  Contents put;
  std::vector<PastIncident> history;
  /// Forgets what ended before this time.
  std::optional<Instant> history_from;
  /// Leaves the history, if it is there, since it has not ended after all.
  std::optional<PastIncident> recalled;
};

/// The store could not be read or written.
class Failure : public Error {
 public:
  using Error::Error;
};

/// A shared store cannot be used for now. A write whose answer was lost may have happened.
class Unavailable : public Failure {
 public:
  using Failure::Failure;
};

/// Another server has written first. The change is to be worked out again after catch_up.
class Conflict : public Unavailable {
 public:
  using Unavailable::Unavailable;
};

/// What a server has in memory of its store: all but the history, the events and the traces.
struct Remembered {
  Contents contents;
  JourneyRows journeys;
};

/// One thread at a time may use a store. Every function throws Failure.
class Store {
 public:
  virtual ~Store() = default;

  virtual Contents load() = 0;
  /// All of it is durable when this returns, and none of it has happened if this throws.
  virtual void commit(const Change& change) = 0;
  /// In order of start.
  virtual void read_history(const std::function<void(const PastIncident&)>& visit) = 0;

  /// Whether other servers write to it too.
  virtual bool shared() const { return false; }
  /// What they have changed since the last call, or since load.
  virtual Change catch_up() { return {}; }

  // Any thread may call these two at any time, and they do not throw.

  /// Mends a file that was removed or overwritten, if need be from what the server remembers.
  virtual void look_after(const std::function<Remembered()>& /*remembered*/) {}
  /// Why a file takes no writes. Empty if it does.
  virtual std::string trouble() const { return {}; }

  /// The journeys that are kept in the same place. Another thread may use them.
  virtual std::unique_ptr<JourneyStore> open_journeys() { return std::make_unique<JourneyStore>(); }
};

enum class Access : std::uint8_t { read, write };

/// Opens what --state names: a redis:// URL, or else a file.
std::unique_ptr<Store> open_store(const std::string& location, Access access);
/// For writing, the file is made if need be, and no other writer may have it.
std::unique_ptr<Store> open_sqlite_store(const std::string& path, Access access);
/// For writing, it opens as an empty store while Redis is unavailable.
std::unique_ptr<Store> open_redis_store(std::string_view url, Access access);

}  // namespace edsger::plugin::store
