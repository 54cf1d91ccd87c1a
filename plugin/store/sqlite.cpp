#include "plugin/store/sqlite.hpp"

#include <filesystem>

#include <fmt/core.h>
#include <sqlite3.h>

#include "plugin/store/store.hpp"

namespace edsger::plugin::store {

constexpr int busy_timeout_ms = 5000;

Database::Database(std::string path, bool writable)
    : path_(std::move(path)), handle_(nullptr, sqlite3_close) {
  sqlite3* handle = nullptr;
  // SQLite gives other meanings to names such as ":memory:" and "file:...".
  const int status =
      sqlite3_open_v2(std::filesystem::absolute(path_).c_str(), &handle,
                      writable ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY, nullptr);
  handle_.reset(handle);
  check(status);
  sqlite3_busy_timeout(handle, busy_timeout_ms);
}

void Database::run(const std::string& sql) {
  check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

double Database::query(std::string_view sql) {
  Statement row(*this, sql);
  return row.next_row() ? row.number(0) : 0;
}

void Database::copy_to(const std::string& path) {
  const Database copy(path, true);
  sqlite3_backup* backup = sqlite3_backup_init(copy.handle_.get(), "main", handle_.get(), "main");
  const int status = backup != nullptr ? sqlite3_backup_step(backup, -1) : SQLITE_ERROR;
  copy.check(sqlite3_backup_finish(backup));
  if (status != SQLITE_DONE) copy.fail(sqlite3_errstr(status));
}

void Database::leave_files_alone() noexcept {
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

void Database::roll_back() noexcept {
  sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Database::empty_the_log() noexcept {
  sqlite3_busy_timeout(handle_.get(), 0);
  sqlite3_wal_checkpoint_v2(handle_.get(), nullptr, SQLITE_CHECKPOINT_TRUNCATE, nullptr, nullptr);
  sqlite3_busy_timeout(handle_.get(), busy_timeout_ms);
}

void Database::fail(std::string_view cause) const {
  throw Failure(fmt::format("{}: {}", path_, cause));
}

void Database::check(int status) const {
  if (status == SQLITE_OK) return;
  if (status == SQLITE_NOTADB) fail("not a state file of Edsger");
  if (status == SQLITE_IOERR) fail("disk I/O error; the disk may be full");
  fail(sqlite3_errmsg(handle_.get()));
}

Statement::Statement(Database& database, std::string_view sql)
    : database_(database), handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* handle = nullptr;
  database.check(sqlite3_prepare_v2(database.handle_.get(), sql.data(),
                                    static_cast<int>(sql.size()), &handle, nullptr));
  handle_.reset(handle);
}

bool Statement::next_row() {
  const int status = sqlite3_step(handle_.get());
  if (status == SQLITE_ROW) return true;
  if (status != SQLITE_DONE) database_.check(status);
  sqlite3_reset(handle_.get());
  return false;
}

std::string Statement::text(int column) const {
  const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(handle_.get(), column));
  const auto size = static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column));
  return bytes != nullptr ? std::string(bytes, size) : "";
}

double Statement::number(int column) const {
  return sqlite3_column_double(handle_.get(), column);
}

std::optional<double> Statement::number_or_null(int column) const {
  if (sqlite3_column_type(handle_.get(), column) == SQLITE_NULL) return std::nullopt;
  return number(column);
}

std::optional<Instant> Statement::time_or_null(int column) const {
  return number_or_null(column) ? std::optional(time(column)) : std::nullopt;
}

void Statement::bind(int position, std::string_view text) {
  // With no destructor SQLite makes no copy: the text lasts until run() returns.
  database_.check(sqlite3_bind_text(handle_.get(), position, text.empty() ? "" : text.data(),
                                    static_cast<int>(text.size()), nullptr));
}

void Statement::bind(int position, double number) {
  database_.check(sqlite3_bind_double(handle_.get(), position, number));
}

void Statement::bind_null(int position) {
  database_.check(sqlite3_bind_null(handle_.get(), position));
}

}  // namespace edsger::plugin::store
