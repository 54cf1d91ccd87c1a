#pragma once

#include <functional>
#include <mutex>
#include <optional>

#include "edsger/base/published.hpp"
#include "plugin/store/file_watch.hpp"
#include "plugin/store/sqlite.hpp"

namespace edsger::plugin::store {

/// The connection to a state file, which the stores of incidents and of journeys share. A write
/// counts only if a restart would find it. A file that was removed is written again; one that
/// somebody has put in its place is left as it is, and writes fail. Any thread may call any
/// function.
class StateFile {
 public:
  using Work = std::function<void(Database&)>;
  /// Writes all that the server remembers to the empty file at a path.
  using Refill = std::function<void(const std::string& path)>;

  /// `prepare` gets each new connection, and leaves a writable one with a write-ahead log. Throws
  /// Failure, as do read() and write().
  StateFile(const std::string& path, bool writable, Work prepare);
  ~StateFile();

  void read(const Work& work);
  /// In one transaction, after the statements of `settings`.
  void write(const std::string& settings, const Work& work);
  /// Finds what no write has, and mends what no write can. `refill` runs with no lock held.
  void look_after(const Refill& refill);
  /// Why the last write or look failed. Empty if it did not. It waits for no write.
  std::string trouble() const { return *trouble_.get(); }

 private:
  void connect();
  void disconnect();
  /// Leaves a connection to the file at the path, or throws Failure.
  void mend();
  void set_aside(FileWatch::Finding finding);
  void take_path_back();
  /// Makes an empty file beside the state file.
  std::string new_copy() const;
  void note(const std::string& trouble);

  const std::string path_;
  const bool writable_;
  const Work prepare_;
  Published<std::string> trouble_;

  std::mutex mutex_;  // guards the rest
  std::optional<FileWatch> watch_;
  std::optional<Database> database_;
  unsigned permissions_ = 0;
  /// While there is no connection: the file that has all that was accepted. It may be empty.
  std::string copy_;
};

}  // namespace edsger::plugin::store
