#include "plugin/runtime/overwrite_guard.hpp"

#include <array>
#include <condition_variable>
#include <csignal>
#include <cstring>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "plugin/log/log.hpp"

namespace edsger::plugin {

OverwriteGuard::OverwriteGuard(const graph::BlockFile& dataset)
    : mapping_(dataset.bytes()), path_(dataset.path()) {
  // The holder of a lease gets a signal, and this one is ignored by default.
  const int file = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (file >= 0 && fcntl(file, F_SETSIG, SIGURG) == 0 && fcntl(file, F_SETLEASE, F_RDLCK) == 0 &&
      holds_the_mapped_bytes(file)) {
    watcher_ = std::jthread([this, file](const std::stop_token& stop) { watch(file, stop); });
    return;
  }
  if (file >= 0) close(file);
  move_to_memory("The dataset is copied to memory, as the server cannot take a lease on its file");
}

/// The path may have come to name another file since it was mapped. A dataset ends in its checksum.
bool OverwriteGuard::holds_the_mapped_bytes(int file) const {
  std::array<std::byte, 8> end{};
  const auto offset = static_cast<off_t>(mapping_.size() - end.size());
  return pread(file, end.data(), end.size(), offset) == std::ssize(end) &&
         std::ranges::equal(end, mapping_.last(end.size()));
}

void OverwriteGuard::watch(int file, const std::stop_token& stop) const {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  const auto writer_waits = [file] { return fcntl(file, F_GETLEASE) != F_RDLCK; };
  std::condition_variable_any alarm;
  while (!stop.stop_requested()) {
    if (!alarm.wait_for(lock, stop, std::chrono::milliseconds(200), writer_waits)) continue;
    move_to_memory("The dataset is copied to memory, as its file is about to be overwritten");
    break;
  }
  close(file);  // and so lets the writer go on
}

void OverwriteGuard::move_to_memory(std::string_view why) const {
  const int copy = memfd_create("edsger-dataset", MFD_CLOEXEC);
  std::span<const std::byte> left = mapping_;
  for (ssize_t written = 0;
       !left.empty() && (written = write(copy, left.data(), left.size())) > 0;) {
    left = left.subspan(static_cast<std::size_t>(written));
  }
  // This replaces the mapping in one step, under the threads that are reading it.
  if (left.empty() && mmap(const_cast<std::byte*>(mapping_.data()), mapping_.size(), PROT_READ,
                           MAP_SHARED | MAP_FIXED, copy, 0) != MAP_FAILED) {
    log_info(why, {{"dataset", path_}});
  } else {
    log_warning("The dataset could not be copied to memory: its file must not be overwritten",
                {{"dataset", path_}, {"error", std::strerror(errno)}});
  }
  if (copy >= 0) close(copy);
}

}  // namespace edsger::plugin
