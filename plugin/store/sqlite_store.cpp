#include <filesystem>

#include <fmt/core.h>

#include "plugin/speeds/source_speeds.hpp"
#include "plugin/store/schedules.hpp"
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

/// Earlier releases leave it alone, so a row counts only with the `confirmed` of its source.
constexpr std::string_view schedules_table =
    "CREATE TABLE IF NOT EXISTS schedules (source TEXT PRIMARY KEY, confirmed REAL NOT NULL, "
    "schedules TEXT NOT NULL);";

/// From five columns, of which this is the first.
Queue read_queue(const Statement& row, int column) {
  return {graph::Coordinate::from_degrees(row.number(column), row.number(column + 1))
              .value_or(graph::Coordinate()),
          Degrees(row.number(column + 2)), Metres(row.number(column + 3)), row.text(column + 4)};
}

/// Refuses what is no state of this version or an older one. For a writer, it brings that up to
/// date.
void prepare_state(Database& database, bool writable) {
  const bool blank = database.query("SELECT count(*) FROM sqlite_schema") == 0;
  if (blank ? !writable : database.query("PRAGMA application_id") != application_id) {
    database.fail("not a state file of Edsger");
  }
  if (database.query("PRAGMA user_version") > format_version) {
    database.fail(
        fmt::format("written by a newer Edsger; this one reads up to version {}", format_version));
  }
  if (!writable) return;
  // FULL waits for the disk at each commit. The log lets the history be read meanwhile.
  database.run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
  if (database.query("PRAGMA user_version") == format_version)
    return database.run(std::string(schedules_table));
  // An older server would never forget the fixes in the file, so the new version keeps it out.
  database.run(
      fmt::format("BEGIN; {} {} {} {} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                  blank ? schema : "", speeds_table, schedules_table, journey_tables,
                  application_id, format_version));
}

class SqliteStore : public Store {
 public:
  SqliteStore(const std::string& path, bool writable)
      : file_(std::make_shared<StateFile>(path, writable, [writable](Database& database) {
          prepare_state(database, writable);
        })) {}

  std::unique_ptr<JourneyStore> open_journeys() override {
    bool has_tables = false;
    file_->read(
        [&](Database& database) { has_tables = database.query("PRAGMA user_version") >= 2; });
    return has_tables ? open_sqlite_journeys(file_) : Store::open_journeys();
  }

  Contents load() override {
    Contents contents;
    file_->read([&](Database& database) { contents = load(database); });
    return contents;
  }

  void commit(const Change& change) override {
    file_->write("PRAGMA synchronous = FULL", [&](Database& database) {
      erase(database, change);
      put(database, change.put);
      keep_history(database, change);
    });
  }

  void read_history(const std::function<void(const PastIncident&)>& visit) override {
    file_->read([&](Database& database) { read_history(database, visit); });
  }

  void look_after(const std::function<Remembered()>& remembered) override {
    file_->look_after([&](const std::string& path) {
      Remembered all = remembered();
      SqliteStore copy(path, true);
      copy.commit({.put = std::move(all.contents)});
      copy.open_journeys()->commit({.rows = std::move(all.journeys)});
    });
  }

  std::string trouble() const override { return file_->trouble(); }

 private:
  static Contents load(Database& database) {
    Contents contents;
    for (Statement row(database, "SELECT * FROM incidents"); row.next_row();) {
      contents.incidents.push_back(
          {.id = row.text(0),
           .report = row.text(1),
           .origin = {row.text(4), row.text(5), row.text(6),
                      feeds::Version{row.number_or_null(7), row.time_or_null(8)}},
           .first_reported = row.time(2),
           .confirmed = row.time(3),
           .queue = row.number_or_null(9) ? std::optional(read_queue(row, 9)) : std::nullopt});
    }
    for (Statement row(database, "SELECT * FROM sources"); row.next_row();) {
      contents.sources.push_back(
          {row.text(0), row.text(1), row.time(2), row.time_or_null(3), row.time_or_null(4)});
    }
    for (Statement row(database, "SELECT * FROM conditions"); row.next_row();) {
      contents.conditions = {row.text(0), row.time(1), row.time_or_null(2).value_or(never)};
    }
    load_speeds(database, contents.sources);
    load_schedules(database, contents.sources);
    return contents;
  }

  static void read_history(Database& database,
                           const std::function<void(const PastIncident&)>& visit) {
    for (Statement row(database, "SELECT * FROM history ORDER BY started"); row.next_row();) {
      const auto& kinds = traffic::incident_kind_names;
      const auto kind = std::ranges::find(kinds, row.text(2));
      if (kind == kinds.end()) database.fail("the history has an unknown kind of incident");
      visit({row.time(0), row.time(1), static_cast<traffic::IncidentKind>(kind - kinds.begin()),
             read_queue(row, 3)});
    }
  }

  static void load_speeds(Database& database, std::vector<StoredSource>& sources) {
    if (database.query("SELECT count(*) FROM sqlite_schema WHERE name = 'speeds'") == 0) return;
    for (Statement row(database, "SELECT * FROM speeds"); row.next_row();) {
      const auto source = std::ranges::find(sources, row.text(0), &StoredSource::name);
      if (source == sources.end()) continue;
      try {
        source->speeds =
            std::make_shared<const speeds::SourceSpeeds>(speeds::SourceSpeeds::parse(row.text(1)));
      } catch (const Error& error) {
        database.fail(error.what());
      }
    }
  }

  static void load_schedules(Database& database, std::vector<StoredSource>& sources) {
    if (database.query("SELECT count(*) FROM sqlite_schema WHERE name = 'schedules'") == 0) return;
    for (Statement row(database, "SELECT * FROM schedules"); row.next_row();) {
      const auto source = std::ranges::find(sources, row.text(0), &StoredSource::name);
      if (source == sources.end() || source->confirmed != row.time(1)) continue;
      try {
        source->schedules =
            std::make_shared<const Schedules>(Schedules::parse(row.text(2), source->name));
      } catch (const Error& error) {
        database.fail(error.what());
      }
    }
  }

  static void erase(Database& database, const Change& change) {
    Statement incident(database, "DELETE FROM incidents WHERE id = ?");
    for (const std::string& id : change.erased_incidents) incident.run(id);
    Statement source(database, "DELETE FROM sources WHERE name = ?");
    Statement measured(database, "DELETE FROM speeds WHERE source = ?");
    for (const std::string& name : change.erased_sources) {
      source.run(name);
      measured.run(name);
      Statement(database, "DELETE FROM schedules WHERE source = ?").run(name);
    }
    for (const StoredSource& replaced : change.put.sources) measured.run(replaced.name);
  }

  static void put(Database& database, const Contents& contents) {
    Statement incident(database, "REPLACE INTO incidents VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?)");
    for (const auto& [id, report, origin, first_reported, confirmed, queue] : contents.incidents) {
      const Queue lay = queue.value_or(Queue());
      incident.run(id, report, first_reported, confirmed, origin.source, origin.record,
                   origin.situation, origin.version.number, origin.version.time,
                   queue ? std::optional(lay.head.lon()) : std::nullopt, lay.head.lat(),
                   lay.bearing.count(), lay.length.count(), lay.road);
    }
    Statement source(database, "REPLACE INTO sources VALUES (?,?,?,?,?)");
    for (const auto& [name, format, confirmed, published, snapshot, ended, measured, schedules] :
         contents.sources) {
      source.run(name, format, confirmed, published, snapshot);
      if (measured)
        Statement(database, "INSERT INTO speeds VALUES (?,?)").run(name, measured->text());
      if (schedules)
        Statement(database, "REPLACE INTO schedules VALUES (?,?,?)")
            .run(name, confirmed, schedules->text());
    }
    if (const auto& conditions = contents.conditions) {
      database.run("DELETE FROM conditions");
      Statement(database, "INSERT INTO conditions VALUES (?,?,?)")
          .run(conditions->state, conditions->since,
               conditions->end < never ? std::optional(conditions->end) : std::nullopt);
    }
  }

  static void keep_history(Database& database, const Change& change) {
    Statement past(database, "INSERT INTO history VALUES (?,?,?,?,?,?,?,?)");
    for (const auto& [start, end, kind, queue] : change.history) {
      past.run(start, end, traffic::incident_kind_names.at(static_cast<std::size_t>(kind)),
               queue.head.lon(), queue.head.lat(), queue.bearing.count(), queue.length.count(),
               queue.road);
    }
    if (change.recalled) {
      const auto& [start, end, kind, queue] = *change.recalled;
      Statement(database,
                "DELETE FROM history WHERE rowid = (SELECT rowid FROM history WHERE started = ? "
                "AND ended = ? AND kind = ? AND lon = ? AND lat = ? AND length_m = ?)")
          .run(start, end, traffic::incident_kind_names.at(static_cast<std::size_t>(kind)),
               queue.head.lon(), queue.head.lat(), queue.length.count());
    }
    if (change.history_from) {
      Statement(database, "DELETE FROM history WHERE ended < ?").run(*change.history_from);
    }
  }

  std::shared_ptr<StateFile> file_;
};

}  // namespace

std::unique_ptr<Store> open_sqlite_store(const std::string& path, Access access) {
  if (access == Access::read && !std::filesystem::exists(path)) {
    throw Failure(fmt::format("{}: no such file", path));
  }
  return std::make_unique<SqliteStore>(path, access == Access::write);
}

}  // namespace edsger::plugin::store
