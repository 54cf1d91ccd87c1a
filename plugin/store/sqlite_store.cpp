#include <cstring>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include "plugin/speeds/source_speeds.hpp"
#include "plugin/store/sqlite.hpp"
#include "plugin/store/sqlite_journeys.hpp"
#include "plugin/store/store.hpp"

// docs/state.md describes the file.

namespace edsger::plugin::store {
namespace {

constexpr int application_id = 0x45647367;  // "Edsg"
constexpr int format_version = 2;
/// That of version 1.
constexpr std::string_view schema = R"(
  CREATE TABLE incidents (
    id TEXT PRIMARY KEY, report TEXT NOT NULL, first_reported REAL NOT NULL,
    confirmed REAL NOT NULL, source TEXT NOT NULL, record TEXT NOT NULL, situation TEXT NOT NULL,
    version REAL, version_time REAL, lon REAL, lat REAL, bearing REAL, length_m REAL, road TEXT);
  CREATE TABLE sources (
    name TEXT PRIMARY KEY, format TEXT NOT NULL, confirmed REAL NOT NULL, published REAL,
    snapshot REAL);
  CREATE TABLE conditions (state TEXT NOT NULL, since REAL NOT NULL, until REAL);
  CREATE TABLE history (
    started REAL NOT NULL, ended REAL NOT NULL, kind TEXT NOT NULL, lon REAL NOT NULL,
    lat REAL NOT NULL, bearing REAL NOT NULL, length_m REAL NOT NULL, road TEXT NOT NULL);
  CREATE INDEX history_by_end ON history (ended);
)";

/// A file of version 1 lacks it if release 0.1 wrote it.
constexpr std::string_view speeds_table =
    "CREATE TABLE IF NOT EXISTS speeds (source TEXT PRIMARY KEY, speeds TEXT NOT NULL);";

/// Makes the file if need be, and keeps other servers off it. They would not see each other's
/// incidents.
class WriterLock {
 public:
  explicit WriterLock(const std::string& path)
      : descriptor_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644)) {
    if (descriptor_ < 0) {
      throw Failure(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
    }
    if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return;
    close(descriptor_);
    throw Failure(fmt::format("{}: another server is using this state file", path));
  }
  ~WriterLock() { close(descriptor_); }
  WriterLock(const WriterLock&) = delete;
  WriterLock& operator=(const WriterLock&) = delete;

 private:
  int descriptor_;
};

/// From five columns, of which this is the first.
Queue read_queue(const Statement& row, int column) {
  return {graph::Coordinate::from_degrees(row.number(column), row.number(column + 1))
              .value_or(graph::Coordinate()),
          Degrees(row.number(column + 2)), Metres(row.number(column + 3)), row.text(column + 4)};
}

class SqliteStore : public Store {
 public:
  SqliteStore(const std::string& path, bool writable)
      : path_(path),
        lock_(writable ? std::make_shared<WriterLock>(path) : nullptr),
        database_(path, writable) {
    const bool blank = query("SELECT count(*) FROM sqlite_schema") == 0;
    if (blank ? !writable : query("PRAGMA application_id") != application_id) {
      database_.fail("not a state file of Edsger");
    }
    if (query("PRAGMA user_version") > format_version) {
      database_.fail(fmt::format("written by a newer Edsger; this one reads up to version {}",
                                 format_version));
    }
    if (!writable) return;
    // FULL waits for the disk at each commit. The log lets the history be read meanwhile.
    database_.run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
    if (query("PRAGMA user_version") == format_version) return;
    // An older server would never forget the fixes in the file, so the new version keeps it out.
    database_.run(fmt::format(
        "BEGIN; {} {} {} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
        blank ? schema : "", speeds_table, journey_tables, application_id, format_version));
  }

  std::unique_ptr<JourneyStore> open_journeys() override {
    return query("PRAGMA user_version") < 2 ? Store::open_journeys()
                                            : open_sqlite_journeys(path_, lock_);
  }

  Contents load() override {
    Contents contents;
    for (Statement row(database_, "SELECT * FROM incidents"); row.next_row();) {
      contents.incidents.push_back(
          {.id = row.text(0),
           .report = row.text(1),
           .origin = {row.text(4), row.text(5), row.text(6),
                      feeds::Version{row.number_or_null(7), row.time_or_null(8)}},
           .first_reported = row.time(2),
           .confirmed = row.time(3),
           .queue = row.number_or_null(9) ? std::optional(read_queue(row, 9)) : std::nullopt});
    }
    for (Statement row(database_, "SELECT * FROM sources"); row.next_row();) {
      contents.sources.push_back(
          {row.text(0), row.text(1), row.time(2), row.time_or_null(3), row.time_or_null(4)});
    }
    for (Statement row(database_, "SELECT * FROM conditions"); row.next_row();) {
      contents.conditions = {row.text(0), row.time(1), row.time_or_null(2).value_or(never)};
    }
    load_speeds(contents.sources);
    return contents;
  }

  void commit(const Change& change) override {
    try {
      database_.run("BEGIN IMMEDIATE");
      erase(change);
      put(change.put);
      keep_history(change);
      database_.run("COMMIT");
    } catch (...) {
      database_.roll_back();
      throw;
    }
  }

  void read_history(const std::function<void(const PastIncident&)>& visit) override {
    for (Statement row(database_, "SELECT * FROM history ORDER BY started"); row.next_row();) {
      const auto& kinds = traffic::incident_kind_names;
      const auto kind = std::ranges::find(kinds, row.text(2));
      if (kind == kinds.end()) database_.fail("the history has an unknown kind of incident");
      visit({row.time(0), row.time(1), static_cast<traffic::IncidentKind>(kind - kinds.begin()),
             read_queue(row, 3)});
    }
  }

 private:
  double query(std::string_view sql) {
    Statement row(database_, sql);
    return row.next_row() ? row.number(0) : 0;
  }

  void load_speeds(std::vector<StoredSource>& sources) {
    if (query("SELECT count(*) FROM sqlite_schema WHERE name = 'speeds'") == 0) return;
    for (Statement row(database_, "SELECT * FROM speeds"); row.next_row();) {
      const auto source = std::ranges::find(sources, row.text(0), &StoredSource::name);
      if (source == sources.end()) continue;
      try {
        source->speeds =
            std::make_shared<const speeds::SourceSpeeds>(speeds::SourceSpeeds::parse(row.text(1)));
      } catch (const Error& error) {
        database_.fail(error.what());
      }
    }
  }

  void erase(const Change& change) {
    Statement incident(database_, "DELETE FROM incidents WHERE id = ?");
    for (const std::string& id : change.erased_incidents) incident.run(id);
    Statement source(database_, "DELETE FROM sources WHERE name = ?");
    Statement measured(database_, "DELETE FROM speeds WHERE source = ?");
    for (const std::string& name : change.erased_sources) {
      source.run(name);
      measured.run(name);
    }
    for (const StoredSource& replaced : change.put.sources) measured.run(replaced.name);
  }

  void put(const Contents& contents) {
    Statement incident(database_, "REPLACE INTO incidents VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?)");
    for (const auto& [id, report, origin, first_reported, confirmed, queue] : contents.incidents) {
      const Queue lay = queue.value_or(Queue());
      incident.run(id, report, first_reported, confirmed, origin.source, origin.record,
                   origin.situation, origin.version.number, origin.version.time,
                   queue ? std::optional(lay.head.lon()) : std::nullopt, lay.head.lat(),
                   lay.bearing.count(), lay.length.count(), lay.road);
    }
    Statement source(database_, "REPLACE INTO sources VALUES (?,?,?,?,?)");
    for (const auto& [name, format, confirmed, published, snapshot, ended, measured] :
         contents.sources) {
      source.run(name, format, confirmed, published, snapshot);
      if (measured)
        Statement(database_, "INSERT INTO speeds VALUES (?,?)").run(name, measured->text());
    }
    if (const auto& conditions = contents.conditions) {
      database_.run("DELETE FROM conditions");
      Statement(database_, "INSERT INTO conditions VALUES (?,?,?)")
          .run(conditions->state, conditions->since,
               conditions->end < never ? std::optional(conditions->end) : std::nullopt);
    }
  }

  void keep_history(const Change& change) {
    Statement past(database_, "INSERT INTO history VALUES (?,?,?,?,?,?,?,?)");
    for (const auto& [start, end, kind, queue] : change.history) {
      past.run(start, end, traffic::incident_kind_names.at(static_cast<std::size_t>(kind)),
               queue.head.lon(), queue.head.lat(), queue.bearing.count(), queue.length.count(),
               queue.road);
    }
    if (change.recalled) {
      const auto& [start, end, kind, queue] = *change.recalled;
      Statement(database_,
                "DELETE FROM history WHERE rowid = (SELECT rowid FROM history WHERE started = ? "
                "AND ended = ? AND kind = ? AND lon = ? AND lat = ? AND length_m = ?)")
          .run(start, end, traffic::incident_kind_names.at(static_cast<std::size_t>(kind)),
               queue.head.lon(), queue.head.lat(), queue.length.count());
    }
    if (change.history_from) {
      Statement(database_, "DELETE FROM history WHERE ended < ?").run(*change.history_from);
    }
  }

  std::string path_;
  // The lock outlives the database: closing any descriptor of a file drops SQLite's locks on it.
  std::shared_ptr<WriterLock> lock_;
  Database database_;
};

}  // namespace

std::unique_ptr<Store> open_sqlite_store(const std::string& path, Access access) {
  if (access == Access::read && !std::filesystem::exists(path)) {
    throw Failure(fmt::format("{}: no such file", path));
  }
  return std::make_unique<SqliteStore>(path, access == Access::write);
}

}  // namespace edsger::plugin::store
