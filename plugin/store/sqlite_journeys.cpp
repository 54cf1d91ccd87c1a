#include "plugin/store/sqlite_journeys.hpp"

namespace edsger::plugin::store {
namespace {

class SqliteJourneys : public JourneyStore {
 public:
  explicit SqliteJourneys(std::shared_ptr<StateFile> file) : file_(std::move(file)) {}

  JourneyUpdates catch_up() override {
    if (std::exchange(loaded_, true)) return JourneyStore::catch_up();
    JourneyRows rows;
    std::vector<StoredEvent> events;
    file_->read([&](Database& database) {
      for (Statement row(database, "SELECT * FROM journeys"); row.next_row();)
        rows[row.text(0)] = row.text(1);
      for (Statement row(database, "SELECT * FROM events ORDER BY id"); row.next_row();)
        events.push_back({static_cast<EventId>(row.number(0)), row.text(1)});
    });
    publish(std::move(events));
    return {std::move(rows), JourneyStore::catch_up().events};
  }

  void commit(const JourneyChange& change) override {
    // A change with no event only moves vehicles on. It outlives a crash of the server without
    // waiting for the disk, and after a power cut the next fix makes up for it.
    const std::string waiting = change.events.empty() ? "NORMAL" : "FULL";
    std::vector<StoredEvent> events = number(change.events);
    file_->write("PRAGMA secure_delete = ON; PRAGMA synchronous = " + waiting,
                 [&](Database& database) { write(database, change, events); });
    publish(std::move(events));
    if (!change.erased_traces.empty()) file_->read(&Database::empty_the_log);
  }

  void read_traces(const std::function<void(const StoredTrace&)>& visit) override {
    file_->read([&](Database& database) {
      for (Statement row(database, "SELECT * FROM traces ORDER BY journey, time"); row.next_row();)
        visit({row.text(0), row.time(1), row.text(2)});
    });
  }

 private:
  static void write(Database& database, const JourneyChange& change,
                    const std::vector<StoredEvent>& events) {
    Statement put(
        database,
        "INSERT INTO journeys VALUES (?,?) ON CONFLICT (key) DO UPDATE SET json = excluded.json");
    for (const auto& [key, json] : change.rows) {
      json.empty() ? Statement(database, "DELETE FROM journeys WHERE key = ?").run(key)
                   : put.run(key, json);
    }
    for (const auto& [id, json] : events)
      Statement(database, "INSERT INTO events VALUES (?,?)").run(static_cast<double>(id), json);
    for (const std::string& journey : change.erased_traces)
      Statement(database, "DELETE FROM traces WHERE journey = ?").run(journey);
    for (const auto& [journey, time, json] : change.traces)
      Statement(database, "INSERT INTO traces VALUES (?,?,?)").run(journey, time, json);
    if (!change.traces_from) return;
    Statement(database, "DELETE FROM traces WHERE time < ?").run(*change.traces_from);
    Statement(database,
              "DELETE FROM events WHERE id < ? OR id <= (SELECT id FROM events ORDER BY id DESC "
              "LIMIT 1 OFFSET ?)")
        .run(static_cast<double>(oldest_event_id()), static_cast<double>(most_events + 1));
  }

  std::shared_ptr<StateFile> file_;
  bool loaded_ = false;
};

}  // namespace

std::unique_ptr<JourneyStore> open_sqlite_journeys(std::shared_ptr<StateFile> file) {
  return std::make_unique<SqliteJourneys>(std::move(file));
}

}  // namespace edsger::plugin::store
