#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "edsger/base/units.hpp"

struct sqlite3;
struct sqlite3_stmt;

// As much of SQLite as the store needs. Every function throws Failure, naming the file.

namespace edsger::plugin::store {

class Database {
 public:
  Database(std::string path, bool writable);

  /// One statement or several, without parameters.
  void run(const std::string& sql);
  /// The first column of the first row, or 0.
  double query(std::string_view sql);
  /// Undoes the open transaction, if there is one.
  void roll_back() noexcept;
  /// Clears the write-ahead log of what has been deleted, unless a reader is using it.
  void empty_the_log() noexcept;
  /// Writes all that it holds to a file that is empty.
  void copy_to(const std::string& path);
  /// From now on, closing it neither writes to its files nor removes any.
  void leave_files_alone() noexcept;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class Statement;
  void check(int status) const;

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

class Statement {
 public:
  Statement(Database& database, std::string_view sql);

  /// Runs it with these parameters, to its end.
  template <class... Values>
  void run(const Values&... values) {
    int position = 0;
    (bind(++position, values), ...);
    while (next_row()) continue;
  }

  /// False after the last, and then it may run again.
  bool next_row();
  std::string text(int column) const;
  double number(int column) const;
  std::optional<double> number_or_null(int column) const;
  Instant time(int column) const { return Instant(Seconds(number(column))); }
  std::optional<Instant> time_or_null(int column) const;

 private:
  void bind(int position, std::string_view text);
  void bind(int position, double number);
  void bind(int position, Instant time) { bind(position, time.time_since_epoch().count()); }
  void bind_null(int position);
  template <class Value>
  void bind(int position, const std::optional<Value>& value) {
    value ? bind(position, *value) : bind_null(position);
  }

  Database& database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

}  // namespace edsger::plugin::store
