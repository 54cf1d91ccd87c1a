#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <thread>

#include "edsger/graph/block_file.hpp"

namespace edsger::plugin {

/// Keeps a mapped dataset whole if its file is overwritten in place, as `cp` does, which would
/// otherwise end the server with SIGBUS or give wrong routes.
///
/// It holds a lease on the file, so the kernel makes a writer wait while the mapping is moved to a
/// copy in memory. Where no lease can be had, it makes that copy at once.
class OverwriteGuard {
 public:
  /// The dataset must outlive it. A failure is logged, and leaves the dataset as it was.
  explicit OverwriteGuard(const graph::BlockFile& dataset);

 private:
  bool holds_the_mapped_bytes(int file) const;
  void watch(int file, const std::stop_token& stop) const;
  void move_to_memory(std::string_view why) const;

  std::span<const std::byte> mapping_;
  std::string path_;
  std::jthread watcher_;
};

}  // namespace edsger::plugin
