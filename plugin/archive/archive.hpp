#pragma once

#include <condition_variable>
#include <deque>
#include <filesystem>
#include <thread>

#include "plugin/speeds/taken_reading.hpp"

namespace edsger::plugin::archive {

class FolderWriter;

/// Keeps the readings that a server applies in a folder. A thread of its own does the writing, so
/// no request waits for the disk or fails with it. Any thread may call any function.
class Archive {
 public:
  struct Limits {
    std::uint64_t bytes = std::uint64_t{1} << 30;
    /// Readings that may wait for the disk. Those beyond are lost.
    std::size_t waiting = 1'000'000;
  };
  struct Status {
    std::uint64_t bytes = 0;
    std::uint64_t limit_bytes = 0;
    /// These three count readings, since the server started.
    std::uint64_t written = 0;
    std::uint64_t waiting = 0;
    std::uint64_t lost = 0;
    /// Why readings are not being written. Empty if they are.
    std::string warning;
  };

  /// Throws Error if the folder cannot be made, is another server's, or is of a newer release.
  Archive(std::filesystem::path folder, Limits limits);
  /// Writes what is waiting.
  ~Archive();

  /// `now` is when they came.
  void add(std::vector<speeds::TakenReading> readings, Instant now);
  /// Writes what is waiting, on this thread. Returns false if that failed.
  bool flush();
  Status status() const;

 private:
  struct Arrival {
    std::vector<speeds::TakenReading> readings;
    /// Of the first. All came on one day.
    Instant time;
  };

  void run(const std::stop_token& stop);

  const std::filesystem::path folder_;
  const Limits limits_;

  std::mutex writing_;  // guards the next two
  std::unique_ptr<FolderWriter> writer_;
  std::deque<Arrival> in_hand_;

  mutable std::mutex queue_;  // guards the next two, and covers no work on files
  std::deque<Arrival> arrivals_;
  Status status_;
  std::condition_variable_any arrived_;

  std::jthread thread_;
};

}  // namespace edsger::plugin::archive
