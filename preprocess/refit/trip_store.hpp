#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <set>

#include "preprocess/traces/matched_file.hpp"

namespace edsger::preprocess {

/// A folder with a matched file for each file of records that it was ever given, so that none is
/// matched twice and the records may be deleted. Files are known by their content.
///
/// New ones are pending until commit(). So a spoilt file that stops a run leaves nothing behind
/// once it is taken away. Every function throws Error if a file cannot be read or written.
class TripStore {
 public:
  /// Makes the folder if it is missing. Throws Error if another process has it open.
  TripStore(const graph::Dataset& dataset, std::filesystem::path folder);

  /// Matches the records that it lacks, and again what it has for another map. Returns what it did,
  /// in a few lines. Call it once.
  std::vector<std::string> update(std::span<const std::string> records, const TraceOptions& options,
                                  const Progress& progress);
  /// The matched files, with those that are pending.
  std::vector<std::string> files() const;
  void commit();

 private:
  /// A file's name is that of its records, and the two hashes.
  struct Entry {
    std::string records;
    std::string content;
    /// Of the options that the records were read with.
    std::string reading;
    bool pending = false;

    auto operator<=>(const Entry&) const = default;
  };

  std::string path_of(const Entry& entry) const;
  TraceCounts match(const std::string& source, const Entry& entry, const TraceOptions& options,
                    const Progress& progress) const;
  /// When each of its trips starts, in order.
  std::vector<Instant> starts_of(const Entry& entry) const;
  void drop_outdated(const std::set<Entry>& given, std::vector<std::string>& lines);

  const graph::Dataset& dataset_;
  MatchedFileReader reader_;
  std::filesystem::path folder_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_{nullptr, std::fclose};
  std::set<Entry> entries_;
  /// Files that commit() deletes.
  std::vector<std::string> outdated_;
};

}  // namespace edsger::preprocess
