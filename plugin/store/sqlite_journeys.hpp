#pragma once

#include <memory>

#include "plugin/store/journey_store.hpp"
#include "plugin/store/state_file.hpp"

namespace edsger::plugin::store {

/// The tables that version 2 of the state file has beyond those of version 1.
inline constexpr std::string_view journey_tables = R"(
  CREATE TABLE journeys (key TEXT PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE events (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE traces (journey TEXT NOT NULL, time REAL NOT NULL, json TEXT NOT NULL);
  CREATE INDEX traces_by_journey ON traces (journey, time);
  CREATE INDEX traces_by_time ON traces (time);
)";

/// The file has those tables.
std::unique_ptr<JourneyStore> open_sqlite_journeys(std::shared_ptr<StateFile> file);

}  // namespace edsger::plugin::store
