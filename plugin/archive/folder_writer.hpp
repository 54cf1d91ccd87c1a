#pragma once

#include "plugin/archive/growing_file.hpp"
#include "plugin/archive/recent_readings.hpp"

namespace edsger::plugin::archive {

/// Adds readings to the files of an archive, and keeps those within a size. One thread at a time
/// may use it. Once it has thrown Error, a new one must take its place, which finds out from the
/// files what was written.
class FolderWriter {
 public:
  /// Makes the folder if need be. No other writer may have it.
  FolderWriter(std::filesystem::path folder, std::uint64_t most_bytes);

  /// Writes those that the archive lacks into the files of the day of `now`, and adds their number
  /// to `written`.
  void write(std::span<const speeds::TakenReading> readings, Instant now, std::uint64_t& written);
  /// Of the archive's files, with their spare copies.
  std::uint64_t bytes() const { return bytes_; }

 private:
  struct OpenPart {
    OpenPart(const std::filesystem::path& folder, Part opened)
        : part(std::move(opened)),
          speeds(folder / part.speeds_name()),
          sites(folder / part.sites_name()) {}

    Part part;
    GrowingFile speeds;
    GrowingFile sites;
    std::size_t unpacked = 0;
    std::unordered_map<std::string, std::shared_ptr<const traffic::Site>> listed;
  };

  /// Starts a part, unless the open one is of that day and has room.
  void open_part(Instant now);
  /// Removes the oldest parts until so many more bytes fit.
  void make_room(std::uint64_t wanted);
  /// Appends rows to the open part.
  void append(std::string speed_rows, std::string site_rows);

  std::filesystem::path folder_;
  std::uint64_t most_bytes_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_{nullptr, std::fclose};
  std::uint64_t bytes_ = 0;
  std::optional<RecentReadings> recent_;
  std::optional<OpenPart> open_;
};

}  // namespace edsger::plugin::archive
