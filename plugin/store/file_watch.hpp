#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "plugin/system/descriptor.hpp"

namespace edsger::plugin::store {

/// Tells whether anything but SQLite has touched the three files of an open database: the main one,
/// its write-ahead log, and that log's index. SQLite itself would write on, to files that no longer
/// have a name or over pages that are no longer its own.
///
/// It must outlive the connection, since closing any descriptor of a file drops SQLite's locks on
/// it.
class FileWatch {
 public:
  enum class Finding : std::uint8_t {
    untouched,
    unlinked,     // a name is gone or means another file, but the connection still reads all
    overwritten,  // the connection must not be used
  };

  /// Makes the file if need be, and keeps other servers off it, as they would not see each other's
  /// incidents. Throws Failure.
  explicit FileWatch(std::string path);
  /// Comes once the connection has opened its log.
  void start();

  /// It comes after each write too, and is cheap unless the main file has changed.
  Finding look();
  /// After a finding. Removes the log and its index if they are still the connection's, so that
  /// SQLite never lays them over another main file.
  void remove_own_log() const;
  /// Whether the path still means the main file, with nothing written over it.
  bool is_in_place() const;
  unsigned permissions() const;

 private:
  /// The start of the index, as in https://sqlite.org/walformat.html.
  struct IndexHeader {
    std::array<std::uint32_t, 34> words{};

    bool operator==(const IndexHeader&) const = default;
    std::uint32_t transactions() const { return words[2]; }
    std::uint32_t page_size() const;
    std::uint32_t frames() const { return words[4]; }
    std::array<std::uint32_t, 2> salt() const { return {words[8], words[9]}; }
    std::uint32_t frames_moved() const { return words[24]; }
    std::uint32_t frames_to_move() const { return words[32]; }
  };

  /// Of the main file.
  struct Version {
    std::int64_t size = -1;
    std::int64_t changed_ns = 0;
    std::size_t hash = 0;
  };

  IndexHeader read_index() const;
  Version read_version() const;
  bool log_agrees_with(const IndexHeader& index) const;

  std::string path_;
  std::string real_path_;  // with no symbolic link; the other two lie beside it
  Descriptor main_;
  Descriptor log_;
  Descriptor index_;
  IndexHeader last_index_;
  Version last_version_;
  bool main_is_overwritten_ = false;
  bool log_is_overwritten_ = false;
};

}  // namespace edsger::plugin::store
