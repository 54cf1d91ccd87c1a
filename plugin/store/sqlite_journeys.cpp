#include "plugin/store/sqlite_journeys.hpp"

#include "plugin/store/sqlite.hpp"

namespace edsger::plugin::store {
namespace {

class SqliteJourneys : public JourneyStore {
 public:
  SqliteJourneys(const std::string& path, std::shared_ptr<const void> lock)
      : lock_(std::move(lock)), database_(path, lock_ != nullptr) {
    database_.run("PRAGMA secure_delete = ON");
  }

  JourneyUpdates catch_up() override {
    if (std::exchange(loaded_, true)) return JourneyStore::catch_up();
    JourneyRows rows;
    for (Statement row(database_, "SELECT * FROM journeys"); row.next_row();)
      rows[row.text(0)] = row.text(1);
    std::vector<StoredEvent> events;
    for (Statement row(database_, "SELECT * FROM events ORDER BY id"); row.next_row();)
      events.push_back({static_cast<EventId>(row.number(0)), row.text(1)});
    publish(std::move(events));
    return {std::move(rows), JourneyStore::catch_up().events};
  }

  void commit(const JourneyChange& change) override {
    // A change with no event only moves vehicles on. It outlives a crash of the server without
    // waiting for the disk, and after a power cut the next fix makes up for it.
    database_.run(change.events.empty() ? "PRAGMA synchronous = NORMAL"
                                        : "PRAGMA synchronous = FULL");
    std::vector<StoredEvent> events = number(change.events);
    try {
      database_.run("BEGIN IMMEDIATE");
      write(change, events);
      database_.run("COMMIT");
    } catch (...) {
      database_.roll_back();
      throw;
    }
    publish(std::move(events));
    if (!change.erased_traces.empty()) database_.empty_the_log();
  }

  void read_traces(const std::function<void(const StoredTrace&)>& visit) override {
    for (Statement row(database_, "SELECT * FROM traces ORDER BY journey, time"); row.next_row();)
      visit({row.text(0), row.time(1), row.text(2)});
  }

 private:
  void write(const JourneyChange& change, const std::vector<StoredEvent>& events) {
    Statement put(
        database_,
        "INSERT INTO journeys VALUES (?,?) ON CONFLICT (key) DO UPDATE SET json = excluded.json");
    for (const auto& [key, json] : change.rows) {
      json.empty() ? Statement(database_, "DELETE FROM journeys WHERE key = ?").run(key)
                   : put.run(key, json);
    }
    for (const auto& [id, json] : events)
      Statement(database_, "INSERT INTO events VALUES (?,?)").run(static_cast<double>(id), json);
    for (const std::string& journey : change.erased_traces)
      Statement(database_, "DELETE FROM traces WHERE journey = ?").run(journey);
    for (const auto& [journey, time, json] : change.traces)
      Statement(database_, "INSERT INTO traces VALUES (?,?,?)").run(journey, time, json);
    if (!change.traces_from) return;
    Statement(database_, "DELETE FROM traces WHERE time < ?").run(*change.traces_from);
    Statement(database_,
              "DELETE FROM events WHERE id < ? OR id <= (SELECT id FROM events ORDER BY id DESC "
              "LIMIT 1 OFFSET ?)")
        .run(static_cast<double>(oldest_event_id()), static_cast<double>(most_events + 1));
  }

  std::shared_ptr<const void> lock_;
  Database database_;
  bool loaded_ = false;
};

}  // namespace

std::unique_ptr<JourneyStore> open_sqlite_journeys(const std::string& path,
                                                   std::shared_ptr<const void> lock) {
  return std::make_unique<SqliteJourneys>(path, std::move(lock));
}

}  // namespace edsger::plugin::store
